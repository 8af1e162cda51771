// Classes that are listed twice, and composites.
import { describe, expect, it } from 'vitest';
import { all, bind, bindDefault, Container, contribute, defineModule, Inject, Injectable, lazy } from 'tenon-di';
import { optional, owned, token, wrap, type Dep, type Part } from 'tenon-di';
import { fault, journal, service } from './support.js';

describe('a bare class that is listed twice', () => {
  const module = (...parts: Part[]) => defineModule('feature', parts);
  const exporting = (key: any, ...parts: Part[]) => defineModule('private', [key, ...parts], { exports: [key] });

  it.each<[string, (Db: any) => Part[]]>([
    ['by the container', (Db) => [Db, Db]],
    ['by one module', (Db) => [module(Db, Db)]],
    ['by two modules', (Db) => [module(Db), module(Db)]],
    ['by a module and the container', (Db) => [module(module(Db)), Db]],
    ['by a private module that exports it and the container', (Db) => [Db, exporting(Db)]],
    ['by two private modules that export it', (Db) => [exporting(Db), exporting(Db)]],
  ])('%s is one binding, in a root, a child and a fork', async (_, partsFor) => {
    const { resource, built, closed } = journal();
    const Db = resource('Db', 'singleton');
    const parts = partsFor(Db);
    for (const app of [new Container(parts), new Container().createChild(parts), new Container().fork(parts)]) {
      app.verify();
      expect(app.get(all(Db))).toEqual([app.get(Db)]);
      await app.dispose();
      expect([built.splice(0), closed.splice(0)]).toEqual([['Db'], ['Db']]);
    }
  });

  it('needs no decorator, is wrapped once, and is replaced by a fork', () => {
    class Clock {
      wraps = 0;
    }
    const app = new Container([module(Clock), module(Clock), wrap(Clock, [], ({ wraps }) => ({ wraps: wraps + 1 }))]);
    expect([app.get(Clock).wraps, app.fork([bind(Clock).toValue({ wraps: 10 })]).get(Clock).wraps]).toEqual([1, 11]);
  });

  it('stays apart in private modules that keep it to themselves', () => {
    const Db = service('Db', 'singleton');
    const keeping = (key: string) => defineModule(key, [Db, Db, bind(key).toAlias(Db)], { exports: [key] });
    const app = new Container([keeping('orders'), keeping('users'), Db]);
    expect(new Set([app.get('orders'), app.get('users'), app.get(Db)]).size).toBe(3);
  });

  it('sees the private keys of the module that exports it, in either order', () => {
    const Db = service('Db', 'singleton', ['url']);
    const db = exporting(Db, bind('url').toValue('private'));
    for (const parts of [
      [Db, db],
      [db, Db],
    ])
      expect(new Container(parts).get(Db).args).toEqual(['private']);
  });

  it('still clashes where the two would differ', () => {
    const Db = service('Db', 'singleton', ['url']);
    const withUrl = (url: string) => exporting(Db, bind('url').toValue(url));
    const clashes: Part[][] = [
      [Db, bind(Db).toSelf({ lifetime: 'transient' })],
      [module(bind(Db).toValue({ args: [] })), module(Db), module(Db)],
      [withUrl('one'), withUrl('other')],
    ];
    for (const parts of clashes) expect(fault(() => new Container(parts))).toBe('DUPLICATE_BINDING Db');
  });
});

describe('a composite that is bound to the key that it gathers', () => {
  const Notifier = token<any>('Notifier');
  const members = [contribute(Notifier).toValue('mail'), contribute(Notifier).toValue('sms')];
  const everyone = (dep: Dep = all(Notifier), lifetime: 'singleton' | 'scoped' | 'transient' = 'transient') =>
    bind(Notifier).toFactory([dep], (each) => ({ each }), { lifetime });
  const whole = { each: ['mail', 'sms'] };

  it.each(['transient', 'singleton', 'scoped'] as const)('gets the contributions when it is %s', (lifetime) => {
    const Everyone = service('Everyone', lifetime, [all(Notifier)]);
    const app = new Container([...members, bind(Notifier).toClass(Everyone)]);
    app.verify();
    expect(app.createScope().get(Notifier).args).toEqual([['mail', 'sms']]);
    expect(new Container([everyone(all(Notifier), lifetime), ...members]).createScope().get(Notifier)).toEqual(whole);
  });

  it('may be async, a default, wrapped, or without members', async () => {
    const get = (...parts: Part[]) => new Container(parts).getAsync(Notifier);
    expect(
      await get(
        ...members,
        bind(Notifier).toAsyncFactory([all(Notifier)], async (each) => ({ each })),
      ),
    ).toEqual(whole);
    expect(
      await get(
        ...members,
        bindDefault(Notifier).toFactory([all(Notifier)], (each) => ({ each })),
      ),
    ).toEqual(whole);
    expect(
      await get(
        ...members,
        everyone(),
        wrap(Notifier, [], (inner) => [inner]),
      ),
    ).toEqual([{ each: [['mail'], ['sms']] }]);
    expect(await get(everyone())).toEqual({ each: [] });
  });

  it('may gather through a helper, a field, optional() or owned()', () => {
    @Injectable()
    class ByField {
      @Inject(all(Notifier)) each!: unknown[];
    }
    const get = (binding: Part) => new Container([...members, binding]).get(Notifier);
    expect(get(everyone(service('Helper', 'transient', [all(Notifier)]))).each.args).toEqual([whole.each]);
    expect(get(bind(Notifier).toClass(ByField)).each).toEqual(whole.each);
    expect(get(everyone(optional(all(Notifier))))).toEqual(whole);
    expect(get(everyone(owned(all(Notifier)))).each.value).toEqual(whole.each);
  });

  it("gathers a child's contributions too", () => {
    const child = new Container([...members, everyone()]).createChild([contribute(Notifier).toValue('push')]);
    expect(child.get(Notifier).each).toEqual(['mail', 'sms', 'push']);
  });

  it("is still in everybody else's list, whichever is asked for first", () => {
    const list = all(Notifier);
    const Audit = service('Audit', 'transient', [list]);
    const asks = [
      (app: Container) => app.get(Notifier).each,
      (app: Container) => app.get(Audit).args[0],
      (app: Container) => app.get(list),
    ];
    const expected = [whole.each, [whole, ...whole.each], [whole, ...whole.each]];
    for (const first of asks) {
      const app = new Container([...members, everyone(list)]);
      first(app);
      expect(asks.map((ask) => ask(app))).toEqual(expected);
    }
  });

  it('stays in its own list where that is no cycle', () => {
    @Injectable({ lifetime: 'singleton' })
    class ByField {
      @Inject(all(Notifier)) each!: unknown[];
    }
    const byField = new Container([...members, bind(Notifier).toClass(ByField)]).get(Notifier);
    const byHandle = new Container([...members, everyone(lazy(all(Notifier)), 'singleton')]).get(Notifier);
    expect([byField.each, byHandle.each.get()]).toEqual([
      [byField, ...whole.each],
      [byHandle, ...whole.each],
    ]);
  });

  it('does not excuse a contribution that gathers its own key, or needs the composite', () => {
    for (const dep of [all(Notifier), Notifier]) {
      const app = new Container([everyone(), contribute(Notifier).toFactory([dep], () => 'loop')]);
      expect(fault(() => app.get(Notifier))).toMatch(/^CYCLE/);
    }
  });
});
