import { describe, expect, it } from 'vitest';
import { all, asyncFactory, bind, byName, Container, ContainerError, contribute, defineAspect } from 'tenon-di';
import { defineScope, factory, Inject, Injectable, intercept, lazy, lazyProxy, named, optional, owned } from 'tenon-di';
import { provider, token, wrap, type Dep } from 'tenon-di';
import { failure, fault, journal, problems, service } from './support.js';

const [A, B, C, Missing] = ['A', 'B', 'C', 'Missing'].map((name) => token<any>(name));
const Broken = service('Broken', 'transient', [Missing]);

describe('verify', () => {
  it('builds nothing and changes nothing', () => {
    const { built, resource } = journal();
    const Db = resource('Db', 'singleton');
    const app = new Container([
      bind(A).toFactory([Db], () => built.push('A')),
      bind(B).toAsyncFactory([], async () => built.push('B')),
    ]);
    const before = app.graph();
    expect(app.verify(resource('Root', 'transient', [A, B]))).toBeUndefined();
    problems(app, Broken);
    app.verify();
    expect([built, app.graph()]).toEqual([[], before]);
  });

  it('lists every problem in one error, each as a ContainerError', () => {
    class Undescribed {
      constructor(readonly what: unknown) {}
    }
    const Cache = service('Cache', 'singleton', [service('Work', 'scoped')]);
    const app = new Container([Broken, bind(A).toAlias(B), bind(B).toAlias(A), Cache, Undescribed]);
    const error = failure(() => app.verify());
    expect([error.code, error.path]).toEqual(['INVALID_GRAPH', []]);
    for (const each of error.errors) expect(each).toBeInstanceOf(ContainerError);
    expect(problems(app).sort()).toEqual([
      'CAPTIVE_DEPENDENCY Cache > Work',
      'CYCLE A > B > A',
      'MISSING_BINDING Broken > Missing',
      'MISSING_METADATA Undescribed',
    ]);
  });

  it('lists several problems of one service', () => {
    expect(problems(new Container(), service('Top', 'transient', [A, B]))).toEqual([
      'MISSING_BINDING Top > A',
      'MISSING_BINDING Top > B',
    ]);
  });

  it('lists a problem once, however many paths and lifetimes lead to it', () => {
    const users = (['transient', 'singleton', 'scoped'] as const).map((lifetime) =>
      service(lifetime, lifetime, [Broken, lazy(Broken)]),
    );
    expect(problems(new Container([...users, Broken]), Broken, ...users)).toHaveLength(1);
  });

  it('lists a missing key once, however many services need it', () => {
    expect(problems(new Container([Broken, bind(A).toAlias(Missing)]))).toHaveLength(1);
  });

  it('lists two missing keys of the same name, two loops and two captors apart', () => {
    expect(problems(new Container(), token('Twin'), token('Twin'))).toHaveLength(2);
    expect(problems(new Container([bind(A).toAlias(A), bind(B).toAlias(B)]))).toEqual(['CYCLE A > A', 'CYCLE B > B']);
    const Helper = service('Helper', 'transient', [service('Work', 'scoped')]);
    expect(problems(new Container(['One', 'Two'].map((name) => service(name, 'singleton', [Helper]))))).toEqual([
      'CAPTIVE_DEPENDENCY One > Helper > Work',
      'CAPTIVE_DEPENDENCY Two > Helper > Work',
    ]);
  });

  it('checks unlisted classes only if they are given as roots or reached', () => {
    const app = new Container([bind(A).toAlias(B)]);
    expect(problems(app)).toEqual(['MISSING_BINDING A > B']);
    expect(problems(app, Broken, lazy(C)).sort()).toEqual([
      'MISSING_BINDING A > B',
      'MISSING_BINDING Broken > Missing',
      'MISSING_BINDING C',
    ]);
  });

  it('gives the same answer again, and leaves get its own error', () => {
    const app = new Container([Broken, bind(A).toValue(1)]);
    expect(problems(app)).toEqual(problems(app));
    expect([fault(() => app.get(Broken)), app.get(A)]).toEqual(['MISSING_BINDING Broken > Missing', 1]);
  });

  it('assumes a fitting scope at the root, without making get lenient', () => {
    const Session = defineScope('session', { a: A });
    const Request = defineScope('request', { b: B }, { within: Session });
    const Top = service('Top', 'transient', [service('Work', 'scoped', [A, B]), service('Reply', Request, [A, B])]);
    const app = new Container([Session, Request, Top]);
    app.verify();
    app.createScope().verify();
    expect(fault(() => app.get(Top))).toBe('NO_SCOPE Top > Reply');
  });

  it("finds problems inside a kind's service, and a kind that nobody declared", () => {
    const Job = defineScope('job');
    expect(problems(new Container([Job, service('Task', Job, [Missing])]))).toEqual(['MISSING_BINDING Task > Missing']);
    expect(problems(new Container([service('Task', Job)]))).toEqual(['NO_SCOPE Task']);
  });

  it("checks a parent's bindings as the child sees them", () => {
    const app = new Container([Broken, bind(A).toAlias(B), bind(B).toValue(1)]);
    app.createChild([bind(Missing).toValue(1)]).verify();
    expect(problems(app.createChild([bind(Missing).toValue(1), bind(B).toAlias(A)]))).toEqual([
      expect.stringMatching(/^CYCLE/),
    ]);
    expect(problems(app.createChild([]))).toEqual(['MISSING_BINDING Broken > Missing']);
  });
});

describe('verify sees through', () => {
  const expected = ['MISSING_BINDING Top > Broken > Missing'];

  it.each(
    Object.entries({
      'a forward reference': () => Broken,
      optional: optional(Broken),
      all: all(Broken),
      lazy: lazy(Broken),
      lazyProxy: lazyProxy(Broken),
      provider: provider(Broken),
      owned: owned(Broken),
      factory: factory(Broken),
      'a factory with deps': factory(class Broken {} as any, [Missing]),
      asyncFactory: asyncFactory(Broken),
      'nested handles': lazy(provider(owned(Broken))),
    } as Record<string, Dep>),
  )('%s', (_, dep) => {
    expect(problems(new Container([service('Top', 'singleton', [dep])]))).toEqual(expected);
  });

  it('a field and a method', () => {
    @Injectable()
    class Top {
      @Inject(A) field: unknown;
      set(@Inject(B) _b: unknown) {}
    }
    expect(problems(new Container([Top]))).toEqual(['MISSING_BINDING Top > A', 'MISSING_BINDING Top > B']);
  });

  it('an alias, an async factory, a contribution, a name and a wrap', () => {
    const Top = token('Top');
    for (const parts of [
      [bind(Top).toAlias(Broken)],
      [bind(Top).toAsyncFactory([Broken], async () => 0)],
      [contribute(Top).toFactory([Broken], () => 0)],
      [bind(Top).toValue(0), wrap(Top, [Broken], () => 0)],
    ]) {
      expect(problems(new Container(parts))).toEqual(expected);
    }
    const app = new Container([service('Top', 'transient', [byName(A)]), bind(named(A, 'one')).toAlias(Broken)]);
    expect(problems(app)).toEqual(['MISSING_BINDING A[one] > Broken > Missing']);
  });

  it('an interceptor, and the wrap of a class that is not listed', () => {
    const Traced = defineAspect('Traced');
    @Injectable()
    class Top {
      @Traced() run() {}
    }
    expect(problems(new Container([Top, intercept(Traced, [Broken], () => 0)]))).toEqual([
      'MISSING_BINDING intercept(Traced) > Broken > Missing',
    ]);
    expect(problems(new Container([wrap(service('Top'), [Broken], (inner) => inner)]))).toEqual(expected);
  });
});
