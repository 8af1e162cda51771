// What the container works out once and then remembers. The user's own functions and proxies show how often it looks.
import { describe, expect, it, vi } from 'vitest';
import { bind, Container, defineScope, fallback, lazy, provider } from 'tenon-di';
import { service } from '../behaviour/support.js';

/** How many more calls `spy` gets in twenty more uses, after the first twenty. */
function callsOnceWarm(spy: { mock: { calls: unknown[] } }, use: () => unknown) {
  for (let i = 0; i < 20; i++) use();
  const before = spy.mock.calls.length;
  for (let i = 0; i < 20; i++) use();
  return spy.mock.calls.length - before;
}

describe('a key that is often asked for is no longer looked up', () => {
  function watched() {
    const has = vi.fn((key: unknown) => typeof key === 'string');
    const Request = defineScope('request');
    return { has, Request, app: new Container([Request, fallback({ has, get: String })]) };
  }

  it('in whatever order the keys come', () => {
    const { has, app } = watched();
    const keys = ['a', 'b', 'a', 'c', 'c'];
    expect(callsOnceWarm(has, () => expect(keys.map((key) => app.get(key))).toEqual(keys))).toBe(0);
  });

  it('in new scopes and children, whichever came between', () => {
    const { has, app, Request } = watched();
    const use = () =>
      [app.createScope(Request), app.createChild([]), app.createChild([bind('own').toValue(1)])].map((each) =>
        each.get('a'),
      );
    expect(callsOnceWarm(has, use)).toBe(0);
  });

  it('in the root, while its children change', () => {
    const { has, app } = watched();
    expect(callsOnceWarm(has, () => (app.createChild([]).add([]), app.get('a')))).toBe(0);
  });
});

it('gives the same handle for the same class, so that get(lazy(Class)) is linked once', () => {
  const Db = service('Db');
  expect([lazy(Db) === lazy(Db), provider(Db) === provider(Db), provider(Db) === (lazy(Db) as unknown)]).toEqual([
    true,
    true,
    false,
  ]);
});

it('does not link a provider again on each call, before or after a change', () => {
  const Db = service('Db');
  const read = vi.fn(() => Db);
  const app = new Container();
  const handle = app.get(service('Top', 'transient', [provider(() => read())])).args[0];
  expect(callsOnceWarm(read, () => handle.get())).toBe(0);
  app.add([bind('other').toValue(1)]);
  expect(callsOnceWarm(read, () => handle.get())).toBe(0);
});

it('does not link a graph again for a change that binds a new key', () => {
  const Db = service('Db');
  const read = vi.fn(() => Db);
  const Top = service('Top', 'transient', [() => read()]);
  const app = new Container();
  let serial = 0;
  expect(callsOnceWarm(read, () => (app.add([bind(`key ${serial++}`).toValue(1)]), app.get(Top)))).toBe(0);
});
