import { AsyncResource } from 'node:async_hooks';
import { EventEmitter } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import {
  Container,
  bind,
  defineModule,
  defineScope,
  lazy,
  optional,
  token,
  type Dep,
  type Part,
  type Provider,
} from 'tenon-di';
import { current, currentScope, runInScope } from 'tenon-di/ambient';
import { describe, expect, test } from 'vitest';
import { failure, rejection } from '../support/failure.js';

const User = token<string>('User');
const Http = defineScope('http', { user: User });
const Holder = token<Provider<any>>('Holder');

/** An application whose singleton Holder is the provider for current(dep). */
function holding(dep: Dep, parts: Part[] = [], codegen?: boolean) {
  const holder = bind(Holder).toFactory([current(dep)], (provider) => provider, { lifetime: 'singleton' });
  const app = new Container([Http, holder, ...parts], { codegen });
  return { app, request: (user: string) => app.createScope(Http, { user }) };
}

describe('runInScope and currentScope', () => {
  const [outer, inner] = [new Container(), new Container()];

  test('there is no current scope outside, and the message gives the fix', () => {
    const error = failure(currentScope);
    expect(error.code).toBe('NO_SCOPE');
    expect(error.message).toMatch(/^There is no current scope\.\n\n.*runInScope.*ambient: true/);
  });

  test('calls nest, return their result, and leave the scope open', () => {
    const seen = runInScope(outer, () => [currentScope(), runInScope(inner, currentScope), currentScope()]);
    expect(seen.map((scope) => [outer, inner].indexOf(scope))).toEqual([0, 1, 0]);
    expect(failure(currentScope).code).toBe('NO_SCOPE');
    expect(outer.disposed).toBe(false);
  });

  test('what the function throws passes through, and the scope is left', () => {
    const boom = () => JSON.parse('{');
    expect(() => runInScope(outer, boom)).toThrow(SyntaxError);
    expect(failure(currentScope).code).toBe('NO_SCOPE');
  });

  test('the scope follows promises and timers, while other scopes run in between', async () => {
    const scopes = Array.from({ length: 20 }, () => outer.createScope());
    const later = (delay: number) => sleep(delay).then(() => scopes.indexOf(currentScope()));
    const seen = await Promise.all(scopes.map((scope, i) => runInScope(scope, () => later((i * 7) % 5))));
    expect(seen).toEqual([...scopes.keys()]);
  });

  test('a listener runs in the scope of whoever emits, unless it is bound', () => {
    const events = new EventEmitter();
    const seen: number[] = [];
    const listener = () => seen.push([outer, inner].indexOf(currentScope()));
    runInScope(outer, () => events.on('e', listener).on('e', AsyncResource.bind(listener)));
    runInScope(inner, () => events.emit('e'));
    expect(seen).toEqual([1, 0]);
  });
});

describe('current', () => {
  test.each([false, true])('a singleton gets the service of each call, with codegen: %s', (codegen) => {
    const Cart = token<{ user: string }>('Cart');
    const cart = bind(Cart).toFactory([User], (user) => ({ user }), { lifetime: 'scoped' });
    const { app, request } = holding(Cart, [cart], codegen);
    app.verify();

    for (let i = 0; i < 300; i++) {
      const scope = request(`u${i}`);
      const got = runInScope(scope, () => scope.get(Holder).get());
      expect(got).toBe(scope.get(Cart));
      expect(got.user).toBe(`u${i}`);
    }
  });

  test('outside any scope, get throws and getAsync rejects with NO_SCOPE', async () => {
    const user = holding(User).app.get(Holder);
    expect(failure(() => user.get())).toMatchObject({ code: 'NO_SCOPE', path: ['User'] });
    expect(failure(() => user.get()).message).toMatch(/^There is no current scope to get User from\.\n\n/);
    expect((await rejection(user.getAsync())).code).toBe('NO_SCOPE');
  });

  test('it is NO_SCOPE where the current scope does not fit, and DISPOSED once that is over', async () => {
    const { app, request } = holding(User);
    const read = () => app.get(Holder).get();
    expect(failure(() => runInScope(app, read))).toMatchObject({ code: 'NO_SCOPE', path: ['User'] });
    const scope = request('ann');
    await scope.dispose();
    expect(failure(() => runInScope(scope, read)).code).toBe('DISPOSED');
  });

  test('an async service needs getAsync', async () => {
    const profile = bind('profile').toAsyncFactory([User], (user) => sleep(1, `${user}!`), { lifetime: Http });
    const { app, request } = holding('profile', [profile]);
    const provider = app.get(Holder);
    expect(failure(() => runInScope(request('ann'), () => provider.get())).code).toBe('ASYNC_REQUIRED');
    const profiles = ['ann', 'bo'].map((user) => runInScope(request(user), () => provider.getAsync()));
    expect(await Promise.all(profiles)).toEqual(['ann!', 'bo!']);
  });

  test("a child's override is seen, and a transient belongs to the current scope", async () => {
    const log: string[] = [];
    const printer = (name: string) => bind('printer').toFactory([], () => ({ name, dispose: () => log.push(name) }));
    const { app } = holding('printer', [printer('root')]);
    const child = app.createChild([printer('child')]);
    expect(runInScope(child, () => app.get(Holder).get().name)).toBe('child');
    await child.dispose();
    expect(log).toEqual(['child']);
  });

  test('it takes other handles', () => {
    const { app, request } = holding(lazy(User));
    expect(runInScope(request('ann'), () => app.get(Holder).get()).get()).toBe('ann');
    expect(runInScope(app, () => app.get(current(optional('none'))).get())).toBeUndefined();
  });

  test('verify finds a fault behind it, and the graph shows its edge', () => {
    const { app } = holding('cart', [bind('cart').toFactory(['db'], (db) => db, { lifetime: 'scoped' })]);
    expect(failure(() => app.verify()).errors).toMatchObject([{ code: 'MISSING_BINDING' }]);
    expect(failure(() => app.get(Holder))).toMatchObject({ code: 'MISSING_BINDING', path: ['Holder', 'cart', 'db'] });
    expect(app.graph().edges.map(({ kind }) => kind)).toContain('current');
  });

  test.each(['scoped', 'transient'] as const)('a %s service that forces it to reach itself is CYCLE', (lifetime) => {
    const loop = bind('loop').toFactory([current('loop')], (self) => self.get(), { lifetime });
    const scope = new Container([loop]).createScope();
    expect(failure(() => runInScope(scope, () => scope.get('loop'))).code).toBe('CYCLE');
  });

  test('verify refuses a key that only a private module can see, as each call would', () => {
    const parts = [
      bind('secret').toValue(1),
      bind(Holder).toFactory([current('secret')], (secret) => secret, { lifetime: 'singleton' }),
    ];
    const app = new Container([defineModule('vault', parts, { exports: [Holder] })]);
    expect(failure(() => app.verify()).errors).toMatchObject([{ code: 'MISSING_BINDING' }]);
  });

  test('a scoped service may depend on the singleton that reaches it', () => {
    const cart = bind('cart').toFactory([Holder], (holder) => ({ holder }), { lifetime: 'scoped' });
    const { app, request } = holding('cart', [cart]);
    app.verify();
    expect(runInScope(request('ann'), () => app.get(Holder).get().holder)).toBe(app.get(Holder));
  });
});

test.each([
  ['runInScope(): the scope', () => runInScope(undefined as any, () => {})],
  ['runInScope(): the scope', () => runInScope({ get() {} } as any, () => {})],
  ['runInScope(): fn', () => runInScope(new Container(), Promise.resolve() as any)],
  ['current(): the argument', () => current(undefined as any)],
  ['current(): the argument', () => current({} as any)],
])('a wrong argument is INVALID_ARGUMENT: %s', (words, call) => {
  expect(failure(call)).toMatchObject({ code: 'INVALID_ARGUMENT', message: expect.stringContaining(words) });
});
