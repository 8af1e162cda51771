import { describe, expect, it, vi } from 'vitest';
import { all, bind, Container, contribute, defineScope, lazy, token, value, wrap } from 'tenon-di';
import { failure, fault, raise, service } from './support.js';

const Text = token<any>('Text');
const text = bind(Text).toValue('x');
const around = (name: string) => wrap(Text, [], (inner) => `${name}(${inner})`);
const boxing = (key: any = Text) => wrap(key, [], (inner) => ({ inner }));

describe('wrap', () => {
  it('has the first listed innermost, wherever the binding stands', () => {
    expect(new Container([around('a'), text, around('b')]).get(Text)).toBe('b(a(x))');
  });

  it('gets the inner service and then its own dependencies', () => {
    const app = new Container([text, bind('y').toValue('y'), wrap(Text, ['y', value('z')], (...args) => args)]);
    expect(app.get(Text)).toEqual(['x', 'y', 'z']);
  });

  it('is seen by consumers, aliases and handles', () => {
    const app = new Container([text, around('a'), bind('alias').toAlias(Text)]);
    const [direct, alias, handle] = app.get(service('Reader', 'transient', [Text, 'alias', lazy(Text)])).args;
    expect([direct, alias, handle.get()]).toEqual(['a(x)', 'a(x)', 'a(x)']);
  });

  const Job = defineScope('job');
  it.each([
    ['transient', 4],
    ['scoped', 3],
    [Job, 2],
    ['singleton', 1],
  ] as const)('is cached as its service is (%#), also when that is behind an alias', (lifetime, count) => {
    for (const binding of [
      bind(Text).toFactory([], () => ({}), { lifetime }),
      bind(Text).toClass(service('Impl', lifetime)),
    ]) {
      const app = new Container([Job, binding, boxing()]);
      const job = app.createScope(Job);
      const results = [job, job, job.createScope(), app.createScope(Job)].map((asked) => asked.get(Text));
      expect([new Set(results).size, new Set(results.map((each) => each.inner)).size]).toEqual([count, count]);
    }
  });

  it('runs once for a supplied value', () => {
    const app = new Container([text, boxing()]);
    expect(app.createScope().get(Text)).toBe(app.get(Text));
  });

  it('applies to an @Injectable class that is not listed', () => {
    const Db = service('Db', 'singleton');
    const app = new Container([boxing(Db)]);
    expect((app.get(Db) as any).inner).toBeInstanceOf(Db);
    expect(app.get(Db)).toBe(app.get(Db));
  });

  it('of an alias leaves the class under its own key bare', () => {
    const Impl = service('Impl', 'singleton');
    const app = new Container([bind(Text).toClass(Impl), boxing()]);
    expect(app.get(Text).inner).toBe(app.get(Impl));
  });

  it('applies to each contribution', () => {
    const app = new Container([contribute(Text).toValue(1), contribute(Text).toValue(2), around('a')]);
    expect(app.get(all(Text))).toEqual(['a(1)', 'a(2)']);
  });

  it("of a parent applies to a child's binding, inside the child's own", () => {
    const app = new Container([text, around('parent')]);
    expect(app.createChild([bind(Text).toValue('y'), around('child')]).get(Text)).toBe('child(parent(y))');
    expect(app.get(Text)).toBe('parent(x)');
  });

  it("of a child applies to a parent's transient, in that child only", () => {
    const app = new Container([bind(Text).toFactory([], () => 'x')]);
    expect([app.createChild([around('child')]).get(Text), app.get(Text)]).toEqual(['child(x)', 'x']);
  });

  it("of a child decorates a parent's singleton without changing it for the parent", () => {
    const Db = service('Db', 'singleton');
    const app = new Container();
    const child = app.createChild([boxing(Db)]);
    expect((child.get(Db) as any).inner).toBe(app.get(Db));
    expect(child.createScope().get(Db)).toBe(child.get(Db));
    expect(app.get(Db)).toBeInstanceOf(Db);
  });

  it('gets an async service only when it is ready', async () => {
    const init = async (list: string[]) => void (await null, list.push('ready'));
    const app = new Container([
      bind(Text).toAsyncFactory([], async () => [], { lifetime: 'singleton', init }),
      around('a'),
    ]);
    expect(fault(() => app.get(Text))).toBe('ASYNC_REQUIRED Text');
    expect([await app.getAsync(Text), app.get(Text)]).toEqual(['a(ready)', 'a(ready)']);
  });

  it('that throws is a failed creation, and the cached inner service is not built again', () => {
    const make = vi.fn(() => 'x');
    let attempts = 0;
    const flaky = wrap(Text, [], (inner) => (attempts++ ? inner : raise('no')));
    const app = new Container([bind(Text).toFactory([], make, { lifetime: 'singleton' }), flaky]);
    expect([fault(() => app.get(Text)), app.get(Text), make.mock.calls.length]).toEqual([
      'CREATION_FAILED Text',
      'x',
      1,
    ]);
  });

  it('is refused with nothing to wrap, when the container is made', () => {
    expect(fault(() => new Container([around('a')]))).toBe('MISSING_BINDING Text');
    expect(fault(() => new Container().createChild([around('a')]))).toBe('MISSING_BINDING Text');
  });

  it('is refused with more parameters than the service and its dependencies', () => {
    const outer: any = (_inner: unknown, _extra: unknown) => 0;
    expect(failure(() => wrap(Text, [], outer)).code).toBe('INVALID_ARGUMENT');
  });
});
