import { describe, expect, it } from 'vitest';
import { bind, Container, defineScope, PreDestroy, token } from 'tenon-di';
import { asyncFault, failure, fault, gate, journal, raise, rejection, service, settle } from './support.js';

const [A, B] = ['A', 'B'].map((name) => token<any>(name));

/** A scope that owns one object for each disposer, and disposes them in the order given. */
function scopeWith(disposers: (() => unknown)[], parent = new Container()) {
  const child = parent.createChild(disposers.map((dispose, n) => bind(`s${n}`).toFactory([], () => ({}), { dispose })));
  for (let n = disposers.length; n--;) child.get(`s${n}`);
  return child;
}

describe('failing disposers', () => {
  it('do not stop the others, and are gathered as they were thrown', async () => {
    const log: string[] = [];
    const cause = new Error('stuck');
    const scope = scopeWith([
      () => raise(cause),
      () => Promise.reject('text'),
      () => raise(undefined),
      () => log.push('last'),
    ]);
    const error = await rejection(scope.dispose());
    expect([error.code, error.errors, log]).toEqual(['DISPOSAL_FAILED', [cause, 'text', undefined], ['last']]);
    expect(scope.disposed).toBe(true);
  });

  it('are gathered from children into one flat list', async () => {
    const parent = scopeWith([() => raise('parent')]);
    scopeWith([() => raise('child')], parent.createScope());
    expect((await rejection(parent.dispose())).errors).toEqual(['child', 'parent']);
  });

  it("do not stop an object's other @PreDestroy methods", async () => {
    class Base {
      @PreDestroy() closeBase() {
        raise('base');
      }
    }
    class Db extends Base {
      @PreDestroy() async close() {
        await settle();
        raise('own');
      }
    }
    const scope = new Container([Db]).createScope();
    scope.get(Db);
    expect((await rejection(scope.dispose())).errors).toEqual(['own', 'base']);
  });

  it('are not reported again by the parent of a child that was disposed already', async () => {
    const app = new Container();
    await rejection(scopeWith([() => raise('child')], app).dispose());
    await expect(app.dispose()).resolves.toBeUndefined();
  });
});

describe('a second dispose()', () => {
  it('awaits the first and does not throw', async () => {
    const closing = gate();
    let calls = 0;
    const scope = scopeWith([() => (calls++, closing.promise)]);
    const first = rejection(scope.dispose());
    let ended = false;
    const second = scope.dispose().then(() => (ended = true));
    await settle();
    expect(ended).toBe(false);
    closing.fail('stuck');
    await second;
    await scope.dispose();
    expect([(await first).errors, calls]).toEqual([['stuck'], 1]);
  });

  it('resolves at once when a disposer calls it', async () => {
    const log: string[] = [];
    const scope: Container = scopeWith([() => scope.dispose().then(() => log.push('inner')), () => log.push('next')]);
    await scope.dispose();
    expect(log).toEqual(['inner', 'next']);
  });

  it('by the parent waits for a child that is already closing', async () => {
    const log: string[] = [];
    const closing = gate();
    const parent = scopeWith([() => log.push('parent')]);
    const child = scopeWith([() => closing.promise.then(() => log.push('child'))], parent);
    const both = [child.dispose(), parent.dispose()];
    await settle();
    closing.open();
    await Promise.all(both);
    expect(log).toEqual(['child', 'parent']);
  });
});

describe('a disposed container', () => {
  const Job = defineScope('job');
  const Db = service('Db', 'singleton');
  const uses: Record<string, (container: Container) => unknown> = {
    'get of a cached singleton': (container) => container.get(Db),
    'get of a value': (container) => container.get(A),
    injectInto: (container) => container.injectInto({}),
    createScope: (container) => container.createScope(),
    'createScope of a kind': (container) => container.createScope(Job),
    createChild: (container) => container.createChild([]),
  };

  it.each(Object.entries(uses))(
    'refuses %s from the moment dispose() is called, as do those below it',
    async (_, use) => {
      const app = new Container([Job, bind(A).toValue(1)]);
      const all = [app, app.createScope(), app.createChild([]).createScope()];
      all.forEach(use);
      expect(all.map((each) => each.disposed)).toEqual([false, false, false]);
      const ending = app.dispose();
      expect(all.map((each) => each.disposed)).toEqual([true, true, true]);
      for (const each of all) expect(failure(() => use(each)).code).toBe('DISPOSED');
      await ending;
      for (const each of all) expect(failure(() => use(each)).code).toBe('DISPOSED');
    },
  );

  it('rejects getAsync and start', async () => {
    const app = new Container();
    await app.dispose();
    expect([(await rejection(app.getAsync(Db))).code, (await rejection(app.start())).code]).toEqual([
      'DISPOSED',
      'DISPOSED',
    ]);
  });

  it('leaves its parent and its siblings working', async () => {
    const app = new Container();
    const [ended, sibling] = [app.createScope(), app.createScope()];
    const db = ended.get(Db);
    await ended.dispose();
    expect([app.disposed, sibling.disposed, sibling.get(Db) === db]).toEqual([false, false, true]);
  });

  it('refuses a disposer that asks for a new service', async () => {
    const scope: Container = scopeWith([() => scope.get(service('Late'))]);
    expect((await rejection(scope.dispose())).errors).toMatchObject([{ code: 'DISPOSED' }]);
  });

  it('is still reached by its parent after a sibling below the same scope has gone', async () => {
    const log: string[] = [];
    const app = new Container();
    const middle = app.createScope();
    const [first] = ['first', 'second'].map((name) => scopeWith([() => log.push(name)], middle));
    await first.dispose();
    await app.dispose();
    expect(log).toEqual(['first', 'second']);
  });

  it('is reached again by its parent when it has something to dispose again', async () => {
    const { closed, resource } = journal();
    const app = new Container();
    const middle = app.createScope();
    await scopeWith([() => closed.push('first')], middle).dispose();
    middle.get(resource('Later'));
    await app.dispose();
    expect(closed).toEqual(['first', 'Later']);
  });
});

describe('creations under way', () => {
  it.each(['singleton', 'scoped', 'transient'] as const)(
    'of a %s are awaited and disposed, and their callers get DISPOSED',
    async (lifetime) => {
      const { built, closed, handle, resource } = journal();
      const opening = gate<any>();
      const app = new Container([
        bind(A).toAsyncFactory([resource('Db', 'singleton')], () => opening.promise, { lifetime }),
      ]);
      const scope = app.createScope();
      const caller = rejection(scope.getAsync(resource('Consumer', 'transient', [A])));
      let ended = false;
      const ending = app.dispose().then(() => (ended = true));
      await settle();
      expect([ended, closed]).toEqual([false, []]);
      opening.open(handle('A'));
      await ending;
      expect([(await caller).code, closed, built]).toEqual(['DISPOSED', ['A', 'Db'], ['Db']]);
    },
  );

  it('of a transient asked of the root are disposed too, since no caller will get them', async () => {
    const { closed, handle } = journal();
    const app = new Container([bind(A).toAsyncFactory([], () => settle().then(() => handle('A')))]);
    const caller = rejection(app.getAsync(A));
    await app.dispose();
    expect([(await caller).code, closed]).toEqual(['DISPOSED', ['A']]);
  });

  it('finish their init hook before they are disposed', async () => {
    const { closed, handle } = journal();
    const init = () => settle().then(() => closed.push('init'));
    const scope = new Container([bind(A).toFactory([], () => handle('A'), { init })]).createScope();
    const caller = rejection(scope.getAsync(A));
    await scope.dispose();
    expect([(await caller).code, closed]).toEqual(['DISPOSED', ['init', 'A']]);
  });

  it('that fail do not make dispose() fail', async () => {
    const scope = new Container([bind(A).toAsyncFactory([], () => settle().then(raise))]).createScope();
    const caller = rejection(scope.getAsync(A));
    await expect(scope.dispose()).resolves.toBeUndefined();
    await caller;
  });

  it("of a parent's singleton survive the scope that asked for it", async () => {
    const { closed, handle } = journal();
    const app = new Container([
      bind(A).toAsyncFactory([], () => settle().then(() => handle('A')), { lifetime: 'singleton' }),
    ]);
    const scope = app.createScope();
    const [caller, other] = [rejection(scope.getAsync(A)), app.getAsync(A)];
    await scope.dispose();
    expect([(await caller).code, (await other).name, closed]).toEqual(['DISPOSED', 'A', []]);
  });

  it('in a branch whose sibling failed are still disposed', async () => {
    const { closed, handle } = journal();
    const scope = new Container([
      bind(A).toAsyncFactory([], () => settle().then(() => handle('A'))),
      bind(B).toAsyncFactory([], () => Promise.reject('no')),
    ]).createScope();
    expect(await asyncFault(scope.getAsync(service('Both', 'transient', [A, B])))).toBe('CREATION_FAILED Both > B');
    await scope.dispose();
    expect(closed).toEqual(['A']);
  });

  it('are not lost when a constructor disposes its own container', async () => {
    const { closed, handle } = journal();
    const scope = new Container([
      bind(A).toFactory([Container], (own) => (void own.dispose(), handle('A'))),
    ]).createScope();
    expect(failure(() => scope.get(A)).code).toBe('DISPOSED');
    await scope.dispose();
    await settle();
    expect(closed).toEqual(['A']);
  });
});

describe('using and await using', () => {
  it('await using waits for the disposers, also when the block throws', async () => {
    const log: string[] = [];
    const block = async () => {
      await using scope = scopeWith([() => settle().then(() => log.push('closed'))]);
      raise(scope.disposed);
    };
    await expect(block()).rejects.toBe(false);
    expect(log).toEqual(['closed']);
  });

  it('using disposes children and services at once', () => {
    const { closed, resource } = journal();
    let kept;
    {
      using app = (kept = new Container());
      app.createScope().get(resource('Work', 'scoped', [resource('Db', 'singleton')]));
    }
    expect([closed, kept.disposed]).toEqual([['Work', 'Db'], true]);
    kept[Symbol.dispose]();
    expect(closed).toHaveLength(2);
  });

  it('using gathers failures', () => {
    const error = failure(() => scopeWith([() => raise(1), () => raise(2)])[Symbol.dispose]());
    expect([error.code, error.errors]).toEqual(['DISPOSAL_FAILED', [1, 2]]);
  });

  it('using takes Symbol.dispose from an object that has both symbols', () => {
    const log: string[] = [];
    const both = { [Symbol.dispose]: () => log.push('sync'), [Symbol.asyncDispose]: async () => log.push('async') };
    {
      using scope = new Container([bind(A).toFactory([], () => both)]).createScope();
      scope.get(A);
    }
    expect(log).toEqual(['sync']);
  });

  it('using stops where it would have to wait, and dispose() finishes the rest in order', async () => {
    const log: string[] = [];
    const slow = () => settle().then(() => log.push('slow'));
    const scope = scopeWith([() => log.push('first'), slow, () => log.push('last')]);
    expect([failure(() => scope[Symbol.dispose]()).code, scope.disposed]).toEqual(['ASYNC_REQUIRED', true]);
    expect(log).toEqual(['first']);
    await scope.dispose();
    expect(log).toEqual(['first', 'slow', 'last']);
  });

  it('loses no failure on either side of that stop', async () => {
    const scope = scopeWith([() => raise('before'), () => Promise.reject('during'), () => raise('after')]);
    expect(failure(() => scope[Symbol.dispose]()).code).toBe('ASYNC_REQUIRED');
    await settle();
    expect((await rejection(scope.dispose())).errors).toEqual(['before', 'during', 'after']);
  });

  it("using cannot wait for a child's Symbol.asyncDispose", async () => {
    const { closed, resource } = journal();
    const link = { [Symbol.asyncDispose]: () => settle().then(() => closed.push('link')) };
    const app = new Container([bind(A).toFactory([resource('Db', 'singleton')], () => link)]);
    app.createScope().get(A);
    expect([failure(() => app[Symbol.dispose]()).code, [...closed]]).toEqual(['ASYNC_REQUIRED', []]);
    await app.dispose();
    expect(closed).toEqual(['link', 'Db']);
  });

  it('using cannot wait for a creation under way', async () => {
    const { closed, handle } = journal();
    const scope = new Container([bind(A).toAsyncFactory([], () => settle().then(() => handle('A')))]).createScope();
    const caller = rejection(scope.getAsync(A));
    expect(fault(() => scope[Symbol.dispose]())).toMatch(/^ASYNC_REQUIRED/);
    await scope.dispose();
    expect([(await caller).code, closed]).toEqual(['DISPOSED', ['A']]);
  });
});
