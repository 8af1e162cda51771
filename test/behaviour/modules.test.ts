import { describe, expect, it } from 'vitest';
import { all, bind, byName, Container, contribute, defineModule, defineScope, factory, lazy, named } from 'tenon-di';
import { bindDefault, optional, token, wrap, type Key, type Part } from 'tenon-di';
import { failure, fault, journal, problems, service } from './support.js';

const Secret = token<any>('Secret');
const Api = token<any>('Api');
const hide = (name: string, parts: Part[], ...exports: Key[]) => defineModule(name, parts, { exports });
const api = bind(Api).toAlias(Secret);

describe('modules', () => {
  it('hold bindings, classes, scope kinds and other modules', () => {
    class Clock {}
    const Job = defineScope('job', { id: 'id' });
    const outer = defineModule('outer', [defineModule('inner', [bind(Secret).toValue(1), Clock, Job]), api]);
    const job = new Container([outer]).createScope(Job, { id: 2 });
    expect([outer.name, job.get(Api), job.get(Clock).constructor, job.get('id')]).toEqual(['outer', 1, Clock, 2]);
  });

  it('load once when reached twice', () => {
    const shared = defineModule('shared', [bind(Secret).toValue(1), contribute(Api).toValue(2)]);
    const app = new Container([defineModule('left', [shared]), defineModule('right', [shared]), shared]);
    expect([app.get(Secret), app.get(all(Api))]).toEqual([1, [2]]);
  });

  it('are told apart by identity, not by name', () => {
    const twins = [1, 2].map((n) => defineModule('twin', [contribute(Api).toValue(n)]));
    expect(new Container(twins).get(all(Api))).toEqual([1, 2]);
  });

  it('load again in a child that lists them', () => {
    const Db = service('Db', 'singleton');
    const shared = defineModule('shared', [Db, contribute(Api).toValue(1)]);
    const app = new Container([shared]);
    const child = app.createChild([shared]);
    expect(child.get(Db)).not.toBe(app.get(Db));
    expect(child.get(all(Api))).toEqual([1, 1]);
  });

  it('do not change when their lists are edited afterwards', () => {
    const parts: Part[] = [bind(Secret).toValue(1), api];
    const exports: Key[] = [Api];
    const module = defineModule('vault', parts, { exports });
    parts.length = 0;
    exports.push(Secret);
    const app = new Container([module]);
    expect([app.get(Api), app.has(Secret)]).toEqual([1, false]);
  });
});

describe('a private module', () => {
  const vault = hide('vault', [bind(Secret).toValue('inside'), api], Api);

  it('shows its exports and keeps its other keys', () => {
    const app = new Container([vault]);
    expect([app.get(Api), app.has(Api), app.has(Secret)]).toEqual(['inside', true, false]);
    expect([fault(() => app.get(Secret)), app.get(optional(Secret))]).toEqual(['MISSING_BINDING Secret', undefined]);
  });

  it('shows nothing with an empty list of exports', () => {
    expect(new Container([hide('vault', [bind(Secret).toValue(1)])]).has(Secret)).toBe(false);
  });

  it('prefers its own binding to one outside, also to that of a child', () => {
    const app = new Container([vault, bind(Secret).toValue('outside')]);
    expect([app.get(Api), app.get(Secret)]).toEqual(['inside', 'outside']);
    expect(app.createChild([bind(Secret).toValue('child')]).get(Api)).toBe('inside');
  });

  it("sees everything outside: other modules' exports, a child's bindings and inputs", () => {
    const Job = defineScope('job', { id: 'id' });
    const reader = hide('reader', [bind('read').toFactory([Api, 'voice', 'id'], (...args) => args)], 'read');
    const child = new Container([reader, vault, Job]).createChild([bind('voice').toValue('child')]);
    expect(child.createScope(Job, { id: 1 }).get('read')).toEqual(['inside', 'child', 1]);
  });

  it('has singletons of its own, and shares those that it does not list', () => {
    const [Own, Shared] = [service('Own', 'singleton'), service('Shared', 'singleton')];
    const part = (name: string) => hide(name, [Own, bind(name).toFactory([Own, Shared], (...args) => args)], name);
    const app = new Container([part('left'), part('right')]);
    const [left, right] = [app.get<any[]>('left'), app.get<any[]>('right')];
    expect(new Set([left[0], right[0], app.get(Own)]).size).toBe(3);
    expect(new Set([left[1], right[1], app.get(Shared)]).size).toBe(1);
    expect(app.createScope().get<any[]>('left')[0]).toBe(left[0]);
  });

  it('has scoped services of its own', () => {
    const Work = service('Work', 'scoped');
    const scope = new Container([hide('vault', [Work, bind(Api).toAlias(Work)], Api)]).createScope();
    expect(scope.get(Api)).toBe(scope.get(Api));
    expect(scope.get(Api)).not.toBe(scope.get(Work));
  });

  it('has one instance of an exported singleton, inside and out', () => {
    const Db = service('Db', 'singleton');
    const app = new Container([hide('vault', [Db, bind(Api).toAlias(Db)], Api, Db)]);
    expect(app.get(Api)).toBe(app.get(Db));
  });

  it('binds the class of a toClass inside, where it sees the private keys', () => {
    const Impl = service('Impl', 'singleton', [Secret]);
    const app = new Container([hide('vault', [bind(Api).toClass(Impl), bind(Secret).toValue(1)], Api)]);
    expect(app.get(Api).args).toEqual([1]);
    expect(fault(() => app.get(Impl))).toBe('MISSING_BINDING Impl > Secret');
  });

  it('may export the class of a toClass', () => {
    class Impl {}
    expect(new Container([hide('vault', [bind(Api).toClass(Impl)], Impl)]).get(Impl)).toBeInstanceOf(Impl);
  });

  it('does not let a class that it does not list see in, and the error says to list it', () => {
    const Helper = service('Helper', 'transient', [Secret]);
    const parts = [bind(Secret).toValue(1), bind(Api).toAlias(Helper)];
    const error = failure(() => new Container([hide('vault', parts, Api)]).get(Api));
    expect([error.code, error.path]).toEqual(['MISSING_BINDING', ['Api', 'Helper', 'Secret']]);
    expect(error.message).toMatch(/list Helper/i);
    expect(new Container([hide('vault', [...parts, Helper], Api)]).get(Api).args).toEqual([1]);
  });

  it('lends its view to its handles and to the products of classes that it lists', () => {
    const Ticket = service('Ticket', 'transient', [Secret]);
    const both = bind(Api).toFactory([lazy(Secret), factory(Ticket)], (secret, make) => [secret.get(), make().args[0]]);
    expect(new Container([hide('vault', [bind(Secret).toValue(1), Ticket, both], Api)]).get(Api)).toEqual([1, 1]);
  });

  it('takes in the plain modules that it lists', () => {
    const app = new Container([hide('vault', [defineModule('plain', [bind(Secret).toValue(1), api])], Api)]);
    expect([app.get(Api), app.has(Secret)]).toEqual([1, false]);
  });

  it('can share a plain module with another private module', () => {
    const common = defineModule('common', [bind(Secret).toValue(1)]);
    const app = new Container(['left', 'right'].map((name) => hide(name, [common, bind(name).toAlias(Secret)], name)));
    expect([app.get('left'), app.get('right')]).toEqual([1, 1]);
  });

  it('nests: an export goes one level out unless it is exported again', () => {
    const inner = hide('inner', [api, bind('near').toValue('near')], Api, 'near');
    const outer = hide('outer', [inner, bind(Secret).toAlias('near')], Api);
    const app = new Container([outer]);
    expect([app.get(Api), app.has('near')]).toEqual(['near', false]);
  });

  it('loads once when reached twice', () => {
    expect(new Container([vault, defineModule('again', [vault])]).get(Api)).toBe('inside');
  });

  it("works in a child, where it sees the parent's keys", () => {
    const child = new Container([bind(Secret).toValue('parent')]).createChild([hide('vault', [api], Api)]);
    expect(child.get(Api)).toBe('parent');
  });

  it('refuses a key bound twice inside it, and an export that is also bound outside', () => {
    expect(fault(() => new Container([hide('vault', [api, bind(Api).toValue(1)])]))).toBe('DUPLICATE_BINDING Api');
    expect(fault(() => new Container([vault, bind(Api).toValue(1)]))).toBe('DUPLICATE_BINDING Api');
  });

  it('refuses to export what it does not bind, even an @Injectable class or a key bound outside', () => {
    const make = (key: Key) => failure(() => new Container([bind(Secret).toValue(1), hide('vault', [], key)])).code;
    expect([Api, Secret, service('Db')].map(make)).toEqual(Array(3).fill('INVALID_ARGUMENT'));
  });

  it('keeps an exported class, and what it sees, when the default that implied it yields', () => {
    const Client = service('Client', 'transient', [Secret]);
    const parts = [bindDefault(Api).toClass(Client), bind(Secret).toValue('inner')];
    const app = new Container([hide('vault', parts, Api, Client), bind(Api).toValue('outer')]);
    expect([app.get(Api), app.get(Client).args]).toEqual(['outer', ['inner']]);
  });

  it('applies its wraps to its own bindings only, inside those from outside', () => {
    const suffix = (text: string) => wrap(Api, [], (inner) => inner + text);
    const inside = [bind(Api).toValue('own'), suffix(' inner')];
    expect(new Container([suffix(' outer'), hide('vault', inside, Api)]).get(Api)).toBe('own inner outer');
    const app = new Container([bind(Api).toValue('other'), hide('vault', [...inside, bind('x').toAlias(Api)], 'x')]);
    expect([app.get(Api), app.get('x')]).toEqual(['other', 'own inner']);
  });

  it("resolves a wrap's dependencies where the wrap is listed", () => {
    const suffix = () => wrap(Api, [Secret], (inner, secret) => `${inner} ${secret}`);
    const inside = hide('vault', [bind(Api).toValue('own'), bind(Secret).toValue('inside'), suffix()], Api);
    expect(new Container([inside, bind(Secret).toValue('outside'), suffix()]).get(Api)).toBe('own inside outside');
  });

  it('refuses to wrap a key that is bound only outside', () => {
    const parts = [bind(Api).toValue(1), hide('vault', [wrap(Api, [], (inner) => inner)])];
    expect(failure(() => new Container(parts)).code).toBe('MISSING_BINDING');
  });

  it('lets contributions out only under an exported key', () => {
    const inside = [contribute(Api).toAlias(Secret), bind(Secret).toValue('inside'), bind('seen').toAlias(all(Api))];
    const around = (module: Part) => [contribute(Api).toValue('before'), module, contribute(Api).toValue('after')];
    const closed = new Container(around(hide('vault', inside, 'seen')));
    expect(closed.get(all(Api))).toEqual(['before', 'after']);
    expect([...closed.get<string[]>('seen')].sort()).toEqual(['after', 'before', 'inside']);
    const open = new Container(around(hide('vault', inside, 'seen', Api)));
    expect(open.get(all(Api))).toEqual(['before', 'inside', 'after']);
    expect(open.get('seen')).toEqual(['before', 'inside', 'after']);
  });

  it('shows byName only the names that it exports', () => {
    const [shown, kept] = [named(Api, 'shown'), named(Api, 'kept')];
    const inside = [bind(shown).toValue(1), bind(kept).toValue(2), bind(Secret).toAlias(byName(Api))];
    const app = new Container([hide('vault', inside, shown, Secret)]);
    expect([...app.get(byName(Api)).keys()]).toEqual(['shown']);
    expect([...app.get(Secret).keys()].sort()).toEqual(['kept', 'shown']);
  });

  it('has its hidden bindings verified, started and disposed', async () => {
    expect(problems(new Container([hide('vault', [api])]))).toEqual(['MISSING_BINDING Api > Secret']);
    const { built, closed, resource } = journal();
    const app = new Container([hide('vault', [bind(resource('Db', 'singleton')).toSelf({ eager: true })])]);
    await app.start();
    await app.dispose();
    expect([built, closed]).toEqual([['Db'], ['Db']]);
  });
});
