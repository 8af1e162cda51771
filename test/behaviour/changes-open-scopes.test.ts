// What the scopes and children that are open make of a change.
import { describe, expect, it } from 'vitest';
import {
  all,
  bind,
  bindEach,
  Container,
  contribute,
  defineModule,
  factory,
  Inject,
  Injectable,
  lazy,
  Name,
  named,
  optional,
  value,
} from 'tenon-di';
import { failure, gate, journal, service } from './support.js';

const scoped = { lifetime: 'scoped' } as const;
const cart = (version: string) => bind('cart').toFactory([], () => version, scoped);

describe('a scope that has the old instance of a replaced key', () => {
  function replacing(...replacements: Parameters<Container['replace']>[0]) {
    const app = new Container([cart('old'), bind('other').toValue('other')]);
    const scope = app.createScope();
    scope.get('cart');
    app.replace(replacements);
    return { app, scope };
  }

  it.each([
    ['a value', bind('cart').toValue('other')],
    ['an alias', bind('cart').toAlias('other')],
    ['a transient', bind('cart').toFactory([], () => 'other')],
  ])('injects that one, where new scopes inject %s', (_, replacement) => {
    const { app, scope } = replacing(replacement);
    const Page = service('Page', 'transient', ['cart']);
    const seen = [scope, app.createScope(), scope].map((each) => each.get(Page).args[0]);
    expect(seen).toEqual(['old', 'other', 'old']);
  });

  it('lists it before the contributions to that key, which stay themselves', () => {
    const { scope } = replacing(
      cart('new'),
      contribute('cart').toFactory([], () => 'extra', scoped),
    );
    expect(scope.get(all('cart'))).toEqual(['old', 'extra']);
  });

  it('gives it without waiting, although the replacement is async', () => {
    const { scope } = replacing(bind('cart').toAsyncFactory([], async () => 'new', scoped));
    expect(scope.get('cart')).toBe('old');
  });

  it('still builds new products of that class, and injects into other objects of it', () => {
    @Injectable(scoped)
    class Cart {
      @Inject(value('EUR')) currency?: string;
    }
    const app = new Container([Cart]);
    const scope = app.createScope();
    const old = scope.get(Cart);
    app.replace([bind(Cart).toSelf({ ...scoped, init() {} })]);
    expect(scope.get(Cart)).toBe(old);
    expect(scope.get(factory(Cart))()).not.toBe(old);
    expect(scope.injectInto(new Cart()).currency).toBe('EUR');
  });

  it('does not give it to a private module that has its own binding of the key', () => {
    const Shop = service('Shop', 'transient', ['cart']);
    const app = new Container([cart('public'), defineModule('shop', [cart('private'), Shop], { exports: [Shop] })]);
    const scope = app.createScope();
    scope.get('cart');
    app.replace([cart('new')]);
    expect([scope.get('cart'), scope.get(Shop).args[0]]).toEqual(['public', 'new']);
  });
});

describe("a child that has the old instance of its parent's replaced key", () => {
  function nested() {
    const app = new Container([cart('old')]);
    const middle = app.createChild([]);
    const child = middle.createChild([]);
    child.get('cart');
    app.replace([cart('new')]);
    return { middle, child };
  }

  it('keeps it when it is given a contribution to that key', () => {
    const { child } = nested();
    child.add([contribute('cart').toValue('extra')]);
    expect(child.get(all('cart'))).toEqual(['old', 'extra']);
  });

  it('gives it up when a container between them binds the key', () => {
    const { middle, child } = nested();
    middle.add([cart('middle')]);
    expect(child.get('cart')).toBe('middle');
  });
});

it('gives a scope the synchronous replacement of a service that it is still waiting for, and stays with that', async () => {
  const slow = gate<string>();
  const app = new Container([bind('cart').toAsyncFactory([], () => slow.promise, scoped)]);
  const scope = app.createScope();
  const first = scope.getAsync('cart');
  app.replace([cart('new')]);
  expect(scope.get('cart')).toBe('new');
  slow.open('old');
  expect([await first, scope.get('cart')]).toEqual(['old', 'new']);
});

it("leaves a scope's instances of one family alone when another family, or a plain key, is replaced", () => {
  const family = (key: string, version: string) =>
    bindEach(key).toFactory([Name], (name) => ({ name, version }), scoped);
  const app = new Container([family('log', 'old'), family('queue', 'old'), cart('old')]);
  const scope = app.createChild([]);
  scope.add([bind('own').toFactory([], () => ({}), scoped)]);
  const [own, log] = [scope.get('own'), scope.get(named('log', 'a'))];
  app.replace([family('queue', 'new'), cart('new')]);
  expect(scope.get('own')).toBe(own);
  expect(scope.get(named('log', 'a'))).toBe(log);
  expect([scope.get(named('queue', 'a')), scope.get('cart')]).toEqual([{ name: 'a', version: 'new' }, 'new']);
});

it('gives the replacement to a scope that has only waited for something else', async () => {
  const app = new Container([cart('old'), bind('slow').toAsyncFactory([], async () => 1, scoped)]);
  const scope = app.createScope();
  await scope.getAsync('slow');
  app.replace([cart('new')]);
  expect(scope.get('cart')).toBe('new');
});

describe('a child that changes', () => {
  it('keeps the values that it began with, and passes them to a fork', () => {
    const child = new Container().createChild([bind('first').toValue(1)]);
    child.add([bind('second').toValue(2)]);
    for (const each of [child, child.fork()]) expect([each.get('first'), each.get('second')]).toEqual([1, 2]);
  });

  it('shows the change to scopes however deep below it', async () => {
    const app = new Container([bind('slow').toAsyncFactory([], async () => 1, scoped)]);
    const child = app.createChild([]);
    const outer = child.createScope();
    const inner = outer.createChild([]).createScope();
    await outer.getAsync('slow');
    child.add([cart('added')]);
    expect(inner.get('cart')).toBe('added');
    child.replace([cart('replaced')]);
    expect([inner.get('cart'), outer.get('cart')]).toEqual(['added', 'replaced']);
  });
});

it.each(['add', 'replace'] as const)('names %s() when a scope refuses it', (method) => {
  const { code, message } = failure(() => new Container().createScope()[method]([]));
  expect([code, message.includes(`${method}()`)]).toEqual(['INVALID_ARGUMENT', true]);
});

describe('disposal after a change', () => {
  it('takes an added value last, as if it had been listed from the start', async () => {
    const { closed, resource } = journal();
    const app = new Container();
    app.get(resource('Db', 'singleton'));
    app.add([
      bind('plain').toValue(1),
      bind('socket').toValue('socket', { dispose: (name) => closed.push(name as string) }),
    ]);
    await app.dispose();
    expect(closed).toEqual(['Db', 'socket']);
  });

  it('calls the disposer of an added factory only for what that has made', async () => {
    const closed: unknown[] = [];
    const app = new Container();
    app.add([
      bind('pool').toFactory([], () => 'pool', { lifetime: 'singleton', dispose: (pool) => closed.push(pool) }),
    ]);
    app.get('pool');
    await app.dispose();
    expect(closed).toEqual(['pool']);
  });

  it("takes a lazy's holder before its service, although that was wired anew in between", async () => {
    const { closed, resource } = journal();
    const Db = resource('Db', 'scoped', [optional('log')]);
    const app = new Container();
    const scope = app.createScope();
    scope.get(resource('Holder', 'scoped', [lazy(Db)]));
    app.add([bind('log').toValue('log')]);
    scope.get(Db);
    await scope.dispose();
    expect(closed).toEqual(['Holder', 'Db']);
  });

  it('takes an old instance after a newer service that was given it', async () => {
    const { closed, resource } = journal();
    const app = new Container([bind('db').toClass(resource('OldDb'), scoped), bind('repo').toValue(0)]);
    const scope = app.createScope();
    const holder = scope.get(resource('Holder', 'scoped', [lazy('repo')]));
    scope.get('db');
    app.replace([
      bind('db').toClass(resource('NewDb'), scoped),
      bind('repo').toClass(resource('Repo', 'scoped', ['db'])),
    ]);
    holder.args[0].get();
    await scope.dispose();
    expect(closed).toEqual(['Holder', 'Repo', 'OldDb']);
  });
});
