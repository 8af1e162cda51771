import { describe, expect, it } from 'vitest';
import { all, bind, Container, contribute, defineScope, Injectable, lazy, lazyProxy, owned } from 'tenon-di';
import { provider, token } from 'tenon-di';
import { asyncFault, fault, journal, raise, service } from './support.js';

const Thing = token<any>('Thing');

describe('lazy and provider', () => {
  it('resolves a lazy once, on first use', async () => {
    const { built, resource } = journal();
    const handle = new Container().get(lazy(resource('Db')));
    expect(built).toEqual([]);
    expect(handle.get()).toBe(handle.get());
    expect(await handle.getAsync()).toBe(handle.get());
    expect(built).toEqual(['Db']);
  });

  it('gives each injection point a lazy of its own', () => {
    const dep = lazy(service('Db'));
    const Pair = service('Pair', 'transient', [dep, dep]);
    const app = new Container();
    const handles = [...app.get(Pair).args, ...app.get(Pair).args, app.get(dep), app.get(dep)];
    expect(new Set(handles.map((handle) => handle.get())).size).toBe(6);
  });

  it('tries a lazy again after a failure', () => {
    let attempts = 0;
    const app = new Container([bind(Thing).toFactory([], () => (++attempts === 1 ? raise(new Error()) : attempts))]);
    const handle = app.get(lazy(Thing));
    expect([fault(() => handle.get()), handle.get(), handle.get()]).toEqual(['CREATION_FAILED Thing', 2, 2]);
  });

  it("resolves a provider on each call, by its target's lifetime", async () => {
    let count = 0;
    const Db = service('Db', 'singleton');
    const app = new Container([bind(Thing).toFactory([], () => ++count)]);
    const handle = app.get(provider(Thing));
    expect([count, handle.get(), handle.get(), await handle.getAsync()]).toEqual([0, 1, 2, 3]);
    expect(app.get(provider(Db)).get()).toBe(app.get(Db));
  });

  it.each([lazy, provider])("resolves %o in its consumer's container", (handle) => {
    const app = new Container([bind(Thing).toValue('parent')]);
    const child = app.createChild([bind(Thing).toValue('child')]);
    expect(child.get(service('Single', 'singleton', [handle(Thing)])).args[0].get()).toBe('parent');
    expect(child.get(service('Fresh', 'transient', [handle(Thing)])).args[0].get()).toBe('child');
  });

  it.each([lazy, provider])('keeps %o with its own scope when it is used later', (handle) => {
    const Work = service('Work', 'scoped');
    const Holder = service('Holder', 'transient', [handle(Work)]);
    const app = new Container();
    const scopes = [app.createScope(), app.createScope()];
    const handles = scopes.map((scope) => scope.get(Holder).args[0]);
    expect(handles[0].get()).toBe(scopes[0].get(Work));
    expect(handles[1].get()).toBe(scopes[1].get(Work));
  });

  it('nests', () => {
    const app = new Container([contribute(Thing).toFactory([], () => ({}))]);
    const lazies = app.get(provider(lazy(all(Thing))));
    const [first, second] = [lazies.get(), lazies.get()];
    expect(first.get()).toEqual([{}]);
    expect(first.get()).toBe(first.get());
    expect(first.get()[0]).not.toBe(second.get()[0]);
  });

  it.each([lazy, provider, lazyProxy, owned] as any[])('finds a fault behind %o before building', (handle) => {
    const { built, resource } = journal();
    const Top = resource('Top', 'transient', [resource('First'), handle(resource('Db', 'transient', [Thing]))]);
    expect([fault(() => new Container().get(Top)), built]).toEqual(['MISSING_BINDING Top > Db > Thing', []]);
  });

  it('refuses a handle to a scoped service where no scope is open', () => {
    expect(fault(() => new Container().get(lazy(service('Work', 'scoped'))))).toBe('NO_SCOPE Work');
  });

  it('refuses to resolve once its container is disposed', async () => {
    const scope = new Container().createScope();
    const Db = service('Db');
    const [unused, each, proxy] = [scope.get(lazy(Db)), scope.get(provider(Db)), scope.get(lazyProxy(Db))];
    await scope.dispose();
    for (const use of [() => unused.get(), () => each.get(), () => proxy.args]) expect(fault(use)).toMatch(/^DISPOSED/);
    expect(await asyncFault(unused.getAsync())).toMatch(/^DISPOSED/);
    expect(await asyncFault(each.getAsync())).toMatch(/^DISPOSED/);
  });
});

describe('lazyProxy', () => {
  let made = 0;
  @Injectable({ lifetime: 'singleton' })
  class Counter {
    #count = 0;
    label?: string = 'clicks';
    constructor() {
      made++;
    }
    get count() {
      return this.#count;
    }
    set count(count: number) {
      this.#count = count;
    }
    add(step: number) {
      return (this.#count += step);
    }
  }
  const setUp = () => {
    made = 0;
    const app = new Container();
    return { app, proxy: app.get(lazyProxy(Counter)) };
  };

  it('builds nothing until it is touched', () => {
    const { proxy } = setUp();
    expect(made).toBe(0);
    expect([proxy.label, made]).toEqual(['clicks', 1]);
  });

  it('runs methods and accessors on the real object', () => {
    const { app, proxy } = setUp();
    proxy.count = 10;
    expect([proxy.add(2), proxy.count, app.get(Counter).count]).toEqual([12, 12, 12]);
  });

  it('gives the same function for a method each time', () => {
    const { proxy } = setUp();
    expect(proxy.add).toBe(proxy.add);
  });

  it('looks like the service to instanceof, in, keys, spread and constructor', () => {
    const { proxy } = setUp();
    expect([proxy instanceof Counter, 'add' in proxy, 'other' in proxy]).toEqual([true, true, false]);
    expect([Object.keys(proxy), { ...proxy }]).toEqual([['label'], { label: 'clicks' }]);
    expect(proxy.constructor).toBe(Counter);
  });

  it('writes, defines and deletes on the real object', () => {
    const { app, proxy } = setUp();
    delete proxy.label;
    Object.defineProperty(proxy, 'extra', { value: 1, enumerable: true, configurable: true });
    expect({ ...app.get(Counter) }).toEqual({ extra: 1 });
  });

  it('resolves a transient once', () => {
    const { built, resource } = journal();
    const proxy = new Container().get(lazyProxy(resource('Db')));
    expect(proxy.args).toBe(proxy.args);
    expect(built).toEqual(['Db']);
  });

  it('stands for a built-in and for a frozen object', () => {
    const frozen = Object.freeze({ size: 1, grow: () => 2 });
    const app = new Container([bind(Thing).toValue(new Map([['a', 1]])), bind('frozen').toValue(frozen)]);
    const map = app.get(lazyProxy(Thing));
    expect([map.get('a'), map.size, [...map]]).toEqual([1, 1, [['a', 1]]]);
    const proxy: any = app.get(lazyProxy<any>('frozen'));
    expect([Object.keys(proxy), proxy.size, proxy.grow()]).toEqual([['size', 'grow'], 1, 2]);
  });

  it('is not forced by being injected in an async graph, or by disposal', async () => {
    made = 0;
    const app = new Container([
      bind(Thing).toAsyncFactory([], async () => 0),
      bind('passed').toFactory([lazyProxy(Counter)], (proxy) => proxy, { lifetime: 'singleton' }),
    ]);
    await app.getAsync(service('Holder', 'singleton', [Thing, lazyProxy(Counter), 'passed']));
    await app.dispose();
    expect(made).toBe(0);
  });
});

describe('owned', () => {
  it('resolves in a new scope, which the holder disposes', async () => {
    const { closed, resource } = journal();
    const Work = resource('Work', 'scoped');
    const Job = resource('Job', 'transient', [Work, Work, resource('Db', 'singleton')]);
    const scope = new Container().createScope();
    const job = scope.get(owned(Job));
    expect(job.value.args[0]).toBe(job.value.args[1]);
    expect(job.value.args[0]).not.toBe(scope.get(Work));
    await job.dispose();
    await job.dispose();
    expect([closed, scope.disposed]).toEqual([['Job', 'Work'], false]);
  });

  it('ends with await using', async () => {
    const { closed, resource } = journal();
    {
      await using job = new Container().get(owned(resource('Job')));
      expect([job.value.args, closed]).toEqual([[], []]);
    }
    expect(closed).toEqual(['Job']);
  });

  it("sees the inputs and the kind's services of the scopes around its holder", () => {
    const Session = defineScope('session', { thing: Thing });
    const Cart = service('Cart', Session);
    const session = new Container([Session]).createScope(Session, { thing: 'ann' });
    const { args } = session.get(owned(service('Job', 'scoped', [Thing, Cart, Container]))).value;
    expect(args[0]).toBe('ann');
    expect(args[1]).toBe(session.get(Cart));
    expect(args[2]).not.toBe(session);
  });

  it('is disposed with its container if the holder forgets, and only once otherwise', async () => {
    const { closed, resource } = journal();
    const app = new Container();
    const jobs = app.get(provider(owned(resource('Job', 'scoped'))));
    jobs.get();
    await jobs.get().dispose();
    expect(closed).toEqual(['Job']);
    await app.dispose();
    expect(closed).toEqual(['Job', 'Job']);
  });

  it('does not lose what was built when its service fails', async () => {
    const { closed, resource } = journal();
    const app = new Container([bind(Thing).toFactory([resource('Work', 'scoped')], () => raise(new Error()))]);
    expect(fault(() => app.get(owned(Thing)))).toBe('CREATION_FAILED Thing');
    await app.dispose();
    expect(closed).toEqual(['Work']);
  });

  it('waits for an async service under getAsync', async () => {
    const { closed, handle } = journal();
    const app = new Container([bind(Thing).toAsyncFactory([], async () => handle('Link'), { lifetime: 'scoped' })]);
    expect(fault(() => app.get(owned(Thing)))).toBe('ASYNC_REQUIRED Thing');
    const link = await app.get(provider(owned(Thing))).getAsync();
    expect(link.value.name).toBe('Link');
    await link.dispose();
    expect(closed).toEqual(['Link']);
  });
});
