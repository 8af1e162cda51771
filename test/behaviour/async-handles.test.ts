// Handles and families in graphs that have to wait.
import { describe, expect, it, vi } from 'vitest';
import {
  bind,
  bindEach,
  Container,
  Inject,
  Injectable,
  lazy,
  Name,
  named,
  owned,
  PostConstruct,
  provider,
} from 'tenon-di';
import { asyncFault, fault, gate, journal, service } from './support.js';

const slow = bind('slow').toAsyncFactory([], async () => ({}));

describe('the provider of a service that had to wait', () => {
  it.each([
    ['scoped', ['File']],
    ['singleton', []],
  ] as const)('builds for whom it would otherwise, if that is %s', async (lifetime, disposed) => {
    const { closed, resource } = journal();
    const app = new Container([slow]);
    const holder = await app.createScope().getAsync(service('Holder', lifetime, ['slow', provider(resource('File'))]));
    holder.args[1].get();
    await app.dispose();
    expect(closed).toEqual(disposed);
  });

  it.each([lazy, provider])('refuses in get() a service whose init turns out to be async', async (handle) => {
    const app = new Container([slow, bind('late').toFactory([], () => ({}), { init: () => Promise.resolve() })]);
    const holder = await app.getAsync(service('Holder', 'transient', ['slow', handle('late')]));
    expect(fault(() => holder.args[1].get())).toBe('ASYNC_REQUIRED late');
  });
});

describe('a lazy that getAsync() is forcing', () => {
  it('builds a transient once for all who ask meanwhile', async () => {
    const connect = vi.fn(async () => ({}));
    const handle = new Container([bind('db').toAsyncFactory([], connect)]).get(lazy('db'));
    const [first, second] = await Promise.all([handle.getAsync(), handle.getAsync()]);
    expect([first === second, connect.mock.calls.length]).toEqual([true, 1]);
  });

  it.each([
    ['a singleton', 'db', 'ASYNC_REQUIRED db'],
    ['an owned scope', owned('slow'), 'ASYNC_REQUIRED'],
  ])('refuses get() of %s until that has come', async (_, dep, refusal) => {
    const app = new Container([slow, bind('db').toAsyncFactory([], async () => ({}), { lifetime: 'singleton' })]);
    const handle = app.get(lazy(dep));
    const forced = handle.getAsync();
    expect(fault(() => handle.get())).toBe(refusal);
    expect(await forced).toBe(handle.get());
  });
});

describe('each name of a cached family', () => {
  const singleton = { lifetime: 'singleton' } as const;

  it('has one creation, which its callers share', async () => {
    const gates = { a: gate<string>(), b: gate<string>() };
    const connect = vi.fn((name: 'a' | 'b') => gates[name].promise);
    const app = new Container([bindEach('db').toAsyncFactory([Name], connect, singleton)]);
    const asked = ['a', 'b', 'a', 'b'].map((name) => app.getAsync(named('db', name)));
    gates.b.open('B');
    gates.a.open('A');
    expect([await Promise.all(asked), connect.mock.calls]).toEqual([
      ['A', 'B', 'A', 'B'],
      [['a'], ['b']],
    ]);
  });

  it('is made once even if it is undefined', () => {
    const find = vi.fn((_name: string) => undefined);
    const scope = new Container([bindEach('flag').toFactory([Name], find, { lifetime: 'scoped' })]).createScope();
    expect([scope.get(named('flag', 'a')), scope.get(named('flag', 'a')), find.mock.calls]).toEqual([
      undefined,
      undefined,
      [['a']],
    ]);
  });

  it('is a cycle if it asks for itself, whatever the other names hold', () => {
    const make = (name: string, scope: Container) => (name === 'loop' ? scope.get(named('flag', name)) : undefined);
    const app = new Container([bindEach('flag').toFactory([Name, Container], make, { lifetime: 'scoped' })]);
    const used = app.createScope();
    used.get(named('flag', 'other'));
    for (const scope of [used, app.createScope()]) {
      expect(fault(() => scope.get(named('flag', 'loop')))).toBe('CYCLE flag[loop] > flag[loop]');
    }
  });
});

it('lets async factories call back into the container, many calls deep', async () => {
  let left = 20;
  const count = async (app: Container) => (left-- ? (await app.getAsync<number>('count')) + 1 : 0);
  expect(await new Container([bind('count').toAsyncFactory([Container], count)]).getAsync('count')).toBe(20);
});

it('refuses a loop through fields when an init hook in it returns a promise', async () => {
  @Injectable({ lifetime: 'singleton' })
  class Left {
    @Inject('right') right: unknown;
    @PostConstruct() connect() {
      return Promise.resolve();
    }
  }
  const app = new Container([bind('right').toClass(service('Right', 'singleton', [Left]))]);
  expect(await asyncFault(app.getAsync(Left))).toMatch(/^CYCLE Left/);
});
