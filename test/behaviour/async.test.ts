import { describe, expect, it, vi } from 'vitest';
import { all, bind, byName, Container, contribute, factory, Inject, Injectable, lazy, lazyProxy } from 'tenon-di';
import { named, optional, PostConstruct, provider, token, type Dep, type Lifetime } from 'tenon-di';
import { asyncFault, fault, gate, journal, raise, rejection, service, settle, summary } from './support.js';

const [A, B, Db] = ['A', 'B', 'Db'].map((name) => token<any>(name));
const db = (lifetime: Lifetime = 'singleton') => bind(Db).toAsyncFactory([], async () => ({}), { lifetime });

describe('async services', () => {
  it('are awaited before any consumer is built', async () => {
    const { built, resource } = journal();
    const opening = gate<string>();
    const app = new Container([bind(Db).toAsyncFactory([], () => opening.promise)]);
    const top = app.getAsync(resource('Top', 'transient', [resource('Repo', 'singleton', [Db])]));
    await settle();
    expect(built).toEqual([]);
    opening.open('open');
    expect([(await top).args[0].args, built]).toEqual([['open'], ['Repo', 'Top']]);
  });

  it('may come from a thenable or a plain value returned by the factory', async () => {
    const app = new Container([
      bind(A).toAsyncFactory([], () => ({ then: (resolve: any) => resolve(1) }) as any),
      bind(B).toAsyncFactory([], () => 2 as any),
    ]);
    expect((await app.getAsync(service('Both', 'transient', [A, B]))).args).toEqual([1, 2]);
  });

  it('run their hooks one after another, and are seen only after the last', async () => {
    const log: string[] = [];
    const step = async (name: string) => {
      log.push(`${name} begins`);
      await settle();
      log.push(`${name} ends`);
    };
    @Injectable()
    class Cache {
      @PostConstruct() load() {
        return step('load');
      }
      @PostConstruct() check() {
        log.push('check');
      }
    }
    const app = new Container([
      bind(Cache).toSelf({ init: () => step('init') }),
      bind(A).toFactory([Cache], (cache) => log.push(`consumer of ${cache.constructor.name}`)),
    ]);
    await app.getAsync(A);
    expect(log).toEqual(['load begins', 'load ends', 'check', 'init begins', 'init ends', 'consumer of Cache']);
  });

  it("give init the async factory's result", async () => {
    const init = vi.fn(async () => 'ignored');
    expect(await new Container([bind(Db).toAsyncFactory([], async () => 'db', { init })]).getAsync(Db)).toBe('db');
    expect(init.mock.calls).toEqual([['db']]);
  });

  it('reach fields, methods, aliases, optional and collections', async () => {
    @Injectable()
    class Page {
      @Inject(A) field: unknown;
      @Inject(optional(B)) absent = 'initial';
      seen: unknown[] = [];
      set(@Inject(optional(Db)) db: unknown, @Inject(all(Db)) list: unknown) {
        this.seen = [this.field, db, list];
      }
    }
    const app = new Container([
      bind(Db).toAsyncFactory([], () => settle().then(() => 'slow')),
      contribute(Db).toValue('sync'),
      contribute(Db).toAsyncFactory([], async () => 'quick'),
      bind(A).toAlias(Db),
    ]);
    const page = await app.getAsync(Page);
    expect([page.absent, ...page.seen]).toEqual(['initial', 'slow', 'slow', ['slow', 'sync', 'quick']]);
  });

  it.each(['singleton', 'scoped'] as const)('share one creation of a %s among concurrent callers', async (lifetime) => {
    const make = vi.fn(async () => ({}));
    const Repo = service('Repo', lifetime, [Db]);
    const scope = new Container([bind(Db).toAsyncFactory([], make, { lifetime })]).createScope();
    const [first, second, direct] = await Promise.all([scope.getAsync(Repo), scope.getAsync(Repo), scope.getAsync(Db)]);
    expect(first).toBe(second);
    expect(first.args[0]).toBe(direct);
    expect(make).toHaveBeenCalledTimes(1);
  });

  it('share nothing between transients, or between scopes', async () => {
    const fresh = new Container([db('transient')]);
    const app = new Container([db('scoped')]);
    const asked = [fresh, fresh, app.createScope(), app.createScope()];
    expect(new Set(await Promise.all(asked.map((each) => each.getAsync(Db)))).size).toBe(4);
  });

  it('start independent branches together, and keep arguments in order', async () => {
    const [a, b] = [gate<string>(), gate<string>()];
    const started: string[] = [];
    const app = new Container([
      bind(A).toAsyncFactory([], () => (started.push('a'), a.promise)),
      bind(B).toAsyncFactory([], () => (started.push('b'), b.promise)),
    ]);
    const both = app.getAsync(service('Both', 'transient', [service('Left', 'singleton', [A]), B]));
    await settle();
    expect(started).toEqual(['a', 'b']);
    b.open('B');
    await settle();
    a.open('A');
    expect((await both).args).toEqual([{ args: ['A'] }, 'B']);
  });

  it('fail every waiting caller with its own path, and do not cache the failure', async () => {
    const cause = new Error('refused');
    const make = vi.fn().mockRejectedValueOnce(cause).mockResolvedValue('open');
    const Repo = service('Repo', 'singleton', [Db]);
    const app = new Container([bind(Db).toAsyncFactory([], make, { lifetime: 'singleton' })]);
    const errors = await Promise.all(
      [Repo, Db, service('Other', 'transient', [Db])].map((k) => rejection(app.getAsync(k))),
    );
    expect(errors.map(summary)).toEqual([
      'CREATION_FAILED Repo > Db',
      'CREATION_FAILED Db',
      'CREATION_FAILED Other > Db',
    ]);
    for (const error of errors) expect(error.cause).toBe(cause);
    expect((await app.getAsync(Repo)).args).toEqual(['open']);
    expect(make).toHaveBeenCalledTimes(2);
  });

  it('do not cache an object whose init hook rejected', async () => {
    let made = 0;
    const init = async (n: number) => n === 1 && raise('not yet');
    const app = new Container([bind(Db).toFactory([], () => ++made, { lifetime: 'singleton', init })]);
    expect((await rejection(app.getAsync(Db))).cause).toBe('not yet');
    expect([await app.getAsync(Db), app.get(Db)]).toEqual([2, 2]);
  });

  it('leave no rejection unhandled when two branches fail, one of them at once', async () => {
    const late = gate();
    const app = new Container([
      bind(A).toAsyncFactory([], () => late.promise),
      bind(B).toAsyncFactory([], () => raise(new Error('at once'))),
    ]);
    const error = rejection(app.getAsync(service('Both', 'transient', [A, B])));
    await settle();
    late.fail(new Error('late'));
    expect(summary(await error)).toMatch(/^CREATION_FAILED Both > [AB]$/);
    await settle();
  });

  it('wrap what a constructor throws after the wait', async () => {
    const app = new Container([db(), bind(A).toFactory([Db], () => raise('no'))]);
    expect(await asyncFault(app.getAsync(service('Top', 'transient', [A])))).toBe('CREATION_FAILED Top > A');
  });
});

describe('getAsync', () => {
  it('serves a synchronous graph, and rejects rather than throws', async () => {
    const app = new Container([bind(A).toValue(1)]);
    await expect(app.getAsync(A)).resolves.toBe(1);
    expect(await asyncFault(app.getAsync(B))).toBe('MISSING_BINDING B');
    expect(await asyncFault(app.getAsync(undefined as any))).toBe('INVALID_ARGUMENT');
  });
});

describe('get on an async graph', () => {
  it('names the culprit before building anything', () => {
    const { built, resource } = journal();
    const make = vi.fn();
    const Top = resource('Top', 'transient', [resource('First', 'singleton'), resource('Repo', 'transient', [Db])]);
    const app = new Container([bind(Db).toAsyncFactory([], make)]);
    expect([fault(() => app.get(Top)), built, make.mock.calls]).toEqual(['ASYNC_REQUIRED Top > Repo > Db', [], []]);
  });

  it('knows an init hook that is an async function beforehand', () => {
    const { built, resource } = journal();
    const Cache = resource('Cache');
    const app = new Container([bind(Cache).toSelf({ init: async () => {} })]);
    expect([fault(() => app.get(Cache)), built]).toEqual(['ASYNC_REQUIRED Cache', []]);
  });

  it('learns of a hook that returns a promise only by running it, and does not build the singleton twice', async () => {
    const { built, resource } = journal();
    const loading = gate();
    const Cache = resource('Cache', 'singleton');
    const Top = resource('Top', 'transient', [Cache]);
    const app = new Container([bind(Cache).toSelf({ init: () => loading.promise })]);
    expect(fault(() => app.get(Top))).toBe('ASYNC_REQUIRED Top > Cache');
    expect(fault(() => app.get(Cache))).toBe('ASYNC_REQUIRED Cache');
    const top = app.getAsync(Top);
    loading.open();
    expect((await top).args[0]).toBe(app.get(Cache));
    expect(built).toEqual(['Cache', 'Top']);
  });

  it.each(['transient', 'singleton'] as const)('leaves no unhandled rejection from such a %s', async (lifetime) => {
    const app = new Container([bind(A).toFactory([], () => ({}), { lifetime, init: () => Promise.reject('late') })]);
    expect(fault(() => app.get(A))).toBe('ASYNC_REQUIRED A');
    await settle();
    expect(await asyncFault(app.getAsync(A))).toBe('CREATION_FAILED A');
  });

  it('is refused while the work is under way, and works once it is cached', async () => {
    const Repo = service('Repo', 'transient', [Db]);
    const app = new Container([db()]);
    const opening = app.getAsync(Db);
    expect(fault(() => app.get(Repo))).toBe('ASYNC_REQUIRED Repo > Db');
    const opened = await opening;
    expect(app.get(Repo).args[0]).toBe(opened);
    expect(app.createChild([]).get(Repo).args[0]).toBe(opened);
  });

  it('works for a cached service whose async dependency was a transient', async () => {
    const Repo = service('Repo', 'singleton', [Db]);
    const app = new Container([db('transient')]);
    const repo = await app.getAsync(Repo);
    expect(app.get(service('Top', 'transient', [Repo])).args[0]).toBe(repo);
    expect(fault(() => app.get(Db))).toBe('ASYNC_REQUIRED Db');
  });

  it('is decided scope by scope, and names the service that is still unfinished', async () => {
    const Top = service('Top', 'transient', [A, Db]);
    const app = new Container([db('scoped'), bind(A).toAsyncFactory([], async () => 1, { lifetime: 'singleton' })]);
    const ready = app.createScope();
    await ready.getAsync(Top);
    expect(ready.get(Top).args).toEqual([1, {}]);
    expect(fault(() => app.createScope().get(Top))).toBe('ASYNC_REQUIRED Top > Db');
  });
});

describe('async does not cross a handle', () => {
  it.each([
    ['lazy', lazy(Db), (handle: any) => handle.get()],
    ['provider', provider(Db), (handle: any) => handle.get()],
    ['lazyProxy', lazyProxy(Db), (proxy: any) => proxy.anything],
    ['byName', byName(Db), (map: any) => map.get('main').get()],
    ['factory', factory(service('Query', 'transient', [Db])), (make: any) => make()],
  ] as [string, Dep, any][])(
    '%s is injected at once, and its call throws until the service is cached',
    async (_, dep, use) => {
      const app = new Container([db(), bind(named(Db, 'main')).toAlias(Db)]);
      const [handle] = app.get(service('Holder', 'singleton', [dep])).args;
      expect(fault(() => use(handle))).toMatch(/^ASYNC_REQUIRED .*Db$/);
      await app.getAsync(Db);
      expect(() => use(handle)).not.toThrow();
    },
  );

  it("shares a lazy's one creation among concurrent calls, and then serves get", async () => {
    const handle = new Container([db('transient')]).get(lazy(Db));
    const pending = [handle.getAsync(), handle.getAsync()];
    expect(fault(() => handle.get())).toBe('ASYNC_REQUIRED Db');
    const [first, second] = await Promise.all(pending);
    expect(first).toBe(second);
    expect(handle.get()).toBe(first);
  });

  it('tries a lazy again after a rejection', async () => {
    const make = vi.fn().mockRejectedValueOnce('no').mockResolvedValue('yes');
    const handle = new Container([bind(Db).toAsyncFactory([], make)]).get(lazy(Db));
    expect([await asyncFault(handle.getAsync()), await handle.getAsync()]).toEqual(['CREATION_FAILED Db', 'yes']);
  });
});

describe('an async cycle', () => {
  const waitingFor = (key: typeof A, other: typeof A, lifetime: Lifetime = 'singleton') =>
    bind(key).toAsyncFactory([lazy(other)], (handle) => settle().then(() => handle.getAsync()), { lifetime });

  it('fails when a service waits for itself through a handle, after an await', async () => {
    expect(await asyncFault(new Container([waitingFor(A, A)]).getAsync(A))).toBe('CYCLE A > A');
    const app = new Container([waitingFor(A, B), bind(B).toFactory([A], () => 0)]);
    expect(await asyncFault(app.getAsync(A))).toBe('CYCLE A > B > A');
  });

  it.each(['singleton', 'scoped'] as const)('of %s services entered from both ends at once fails', async (lifetime) => {
    const scope = new Container([waitingFor(A, B, lifetime), waitingFor(B, A, lifetime)]).createScope();
    const errors = await Promise.all([rejection(scope.getAsync(A)), rejection(scope.getAsync(B))]);
    expect(errors.map((error) => error.code)).toEqual(['CYCLE', 'CYCLE']);
    await scope.dispose();
  });

  it('fails when transients recurse without end', async () => {
    const recursing = bind(A).toAsyncFactory([provider(A)], async (next) => (await null, next.getAsync()));
    expect((await rejection(new Container([recursing]).getAsync(A))).code).toBe('CYCLE');
  });

  it('fails when a factory asks the container for itself before its first await', async () => {
    const asking = bind(A).toAsyncFactory([Container], (app) => app.getAsync(A), { lifetime: 'singleton' });
    expect(await asyncFault(new Container([asking]).getAsync(A))).toBe('CYCLE A > A');
  });

  it('is not seen where two services merely wait for the same third', async () => {
    const app = new Container([waitingFor(A, Db), waitingFor(B, Db), db()]);
    const [a, b] = await Promise.all([app.getAsync(A), app.getAsync(B)]);
    expect(a).toBe(b);
  });

  it('is not seen when the handle is used after its holder is ready', async () => {
    const holder = bind(A).toAsyncFactory([lazy(B)], async (b) => ({ b }), { lifetime: 'singleton' });
    const a = await new Container([holder, bind(B).toAsyncFactory([A], async (a) => ({ a }))]).getAsync(A);
    expect((await a.b.getAsync()).a).toBe(a);
  });
});
