import { describe, expect, it } from 'vitest';
import {
  bind,
  bindEach,
  byName,
  Container,
  defineModule,
  defineScope,
  Inject,
  Injectable,
  Name,
  named,
  optional,
  wrap,
} from 'tenon-di';
import { fault, journal, problems, service } from './support.js';

const Job = defineScope('job');
const echo = (key: any, options?: object) => bindEach(key).toFactory([Name], (name) => ({ name }), options);

describe('a family', () => {
  it('serves strings, numbers, symbols and classes, and tells them apart', () => {
    enum Level {
      Low,
    }
    const names = ['7', 7, '', Level.Low, Symbol('s'), Symbol('s'), class User {}, class User {}, '*', '__proto__'];
    const app = new Container([echo('log', { lifetime: 'singleton' })]);
    const logs = names.map((name) => app.get<any>(named('log', name)));
    expect(logs.map(({ name }) => name)).toEqual(names);
    names.forEach((name, i) => expect(app.get(named('log', name))).toBe(logs[i]));
  });

  it.each([
    ['transient', 4],
    ['scoped', 3],
    [Job, 2],
    ['singleton', 1],
  ])('keeps the lifetime %o for each name', (lifetime, count) => {
    const app = new Container([Job, echo('log', { lifetime })]);
    const job = app.createScope(Job);
    const askers = [job, job, job.createScope(), app.createScope(Job)];
    const logs = ['a', 'b'].flatMap((name) => askers.map((asker) => asker.get(named('log', name))));
    expect(new Set(logs).size).toBe(2 * count);
  });

  it('has the methods of bind', async () => {
    @Injectable({ lifetime: 'singleton' })
    class Log {
      @Inject(Name) field: unknown;
      constructor(@Inject(Name) readonly name: string) {}
    }
    const app = new Container([
      bindEach(Log).toSelf(),
      bindEach('class').toClass(Log),
      bindEach('value').toValue(1),
      bindEach('alias').toAlias(named(Log, 'main')),
      bindEach('async').toAsyncFactory([Name], async (name) => `${name}!`),
    ]);
    app.verify();
    const found = await Promise.all(
      [Log, 'class', 'value', 'alias', 'async'].map((key) => app.getAsync(named<unknown>(key, 'a'))),
    );
    expect(found).toEqual([
      { name: 'a', field: 'a' },
      { name: 'a', field: 'a' },
      1,
      { name: 'main', field: 'main' },
      'a!',
    ]);
  });

  it('yields to an exact binding, leaves the plain key unbound, and is not listed by byName', () => {
    const app = new Container([echo('log'), bind(named('log', 'audit')).toValue(1), bind(named('log', 7)).toValue(2)]);
    const child = app.createChild([bindEach('log').toValue('child')]);
    expect(['audit', 7, 'other'].map((name) => child.get(named('log', name)))).toEqual([1, 2, 'child']);
    expect([app.has('log'), app.has(named('log', 'any')), fault(() => app.get('log'))]).toEqual([
      false,
      true,
      'MISSING_BINDING log',
    ]);
    expect([...app.get(byName('log')).keys()]).toEqual(['audit']);
  });

  it('is checked by verify() before any name is asked for', () => {
    const app = new Container([
      bindEach('repo').toFactory([Name, 'db', service('Work', 'scoped')], () => 0, { lifetime: 'singleton' }),
    ]);
    expect(problems(app).sort()).toEqual(['CAPTIVE_DEPENDENCY repo[*] > Work', 'MISSING_BINDING repo[*] > db']);
  });

  it('may depend on one of its own names, if that is bound exactly', () => {
    const family = bindEach('log').toFactory([named('log', 'root'), Name], (root, name) => `${root}.${name}`);
    expect(new Container([family, bind(named('log', 'root')).toValue('app')]).get(named('log', 'db'))).toBe('app.db');
    expect(fault(() => new Container([family]).get(named('log', 'db')))).toMatch(/^CYCLE/);
  });

  it('is exported with its key, replaced by a fork, and wrapped one name at a time', () => {
    const module = defineModule('logs', [echo('log'), echo('hidden')], { exports: ['log'] });
    const app = new Container([module, wrap<unknown, []>(named('log', 'b'), [], (inner) => [inner])]);
    expect([app.get(named('log', 'a')), app.get(named('log', 'b'))]).toEqual([{ name: 'a' }, [{ name: 'b' }]]);
    expect(app.get(optional(named('hidden', 'a')))).toBeUndefined();
    expect(app.fork([bindEach('log').toValue(0)]).get(named('log', 'a'))).toBe(0);
  });

  it("uses each child's own function", () => {
    const app = new Container();
    const children = [1, 2].map((n) =>
      app.createChild([bindEach('n').toFactory([Name], (name) => name + n, { lifetime: 'singleton' })]),
    );
    expect(children.map((child) => child.get(named('n', 'a')))).toEqual(['a1', 'a2']);
  });

  it('disposes the instance of each name, the latest first', async () => {
    const { closed, handle } = journal();
    const scope = new Container([bindEach('file').toFactory([Name], handle, { lifetime: 'scoped' })]).createScope();
    for (const name of ['a', 'b', 'a']) scope.get(named('file', name));
    await scope.dispose();
    expect(closed).toEqual(['b', 'a']);
  });

  it('is refused twice, or eager', () => {
    expect(fault(() => new Container([echo('log'), echo('log')]))).toBe('DUPLICATE_BINDING log[*]');
    expect(fault(() => echo('log', { lifetime: 'singleton', eager: true }))).toBe('INVALID_ARGUMENT');
  });
});

it("Name reaches only the family's own binding, and may be optional", () => {
  const app = new Container([bindEach('log').toFactory([service('Helper', 'transient', [Name])], () => 0)]);
  expect(fault(() => app.get(named('log', 'a')))).toMatch(/^MISSING_BINDING log\[a\] > Helper/);
  const Either = service('Either', 'transient', [optional(Name)]);
  app.add([bindEach(Either).toSelf()]);
  expect([app.get(Either).args, app.get(named(Either, 'a')).args]).toEqual([[undefined], ['a']]);
});
