// What the container works out once and then remembers. The user's own functions and proxies show how often it looks.
import { describe, expect, it, vi } from 'vitest';
import {
  all,
  bind,
  Container,
  contribute,
  defineScope,
  fallback,
  Inject,
  lazy,
  provider,
  token,
  type Part,
} from 'tenon-di';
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

describe('a graph is not linked again', () => {
  /** A container, and a class that reads a forward reference whenever it is linked. */
  function probed(...parts: Part[]) {
    const Db = service('Db');
    const read = vi.fn(() => Db);
    const Top = service('Top', 'transient', [
      () => read(),
      'url',
      lazy('url'),
      all('url'),
      all('steps'),
      service('Leaf'),
    ]);
    const app = new Container([
      bind('url').toValue(''),
      bind('other').toValue(0),
      contribute('steps').toValue(1),
      ...parts,
    ]);
    return { read, Top, app };
  }

  it.each<[string, (app: Container) => void]>([
    ['binds a new key', (app) => app.add([bind(token('New')).toValue(1)])],
    ['replaces a key that it does not use', (app) => app.replace([bind('other').toValue(1)])],
  ])('for a change that %s', (_, change) => {
    const { read, Top, app } = probed();
    expect(callsOnceWarm(read, () => (change(app), app.get(Top)))).toBe(0);
  });

  it('for the sake of a change that it has seen already', () => {
    const { read, Top, app } = probed();
    app.replace([bind('url').toValue('new'), defineScope('job')]);
    app.get(Top);
    app.replace([bind('other').toValue(1)]);
    app.get(Top);
    expect(read).toHaveBeenCalledOnce();
  });

  it('for scopes of kinds that take turns, or of one kind however deep they nest', () => {
    const [Request, Job] = [defineScope('request'), defineScope('job')];
    const { read, Top, app } = probed(Request, Job);
    let nested = app;
    expect(
      callsOnceWarm(read, () => [app.createScope(Request), app.createScope(Job)].map((scope) => scope.get(Top))),
    ).toBe(0);
    expect(callsOnceWarm(read, () => (nested = nested.createScope(Request)).get(Top))).toBe(0);
  });

  it('for each object of a class that injectInto() is given', () => {
    const { read, app } = probed();
    class Page {
      @Inject(() => read()) db: unknown;
    }
    expect(callsOnceWarm(read, () => app.injectInto(new Page()))).toBe(0);
  });
});

it.each<[string, (app: Container, key: any) => unknown]>([
  ['a list that is asked for again', (app, key) => app.get(all(key))],
  ['a second verify()', (app) => app.verify()],
])('looks nothing up for %s', (_, use) => {
  const [has, Step] = [vi.fn(() => false), token('Step')];
  const app = new Container([fallback({ has, get: String }), contribute(Step).toValue(1)]);
  expect(callsOnceWarm(has, () => use(app, Step))).toBe(0);
});
