import { AsyncLocalStorage } from 'node:async_hooks';
import { describe, expect, it, vi } from 'vitest';
import * as di from 'tenon-di';
import { all, bind, Container, contribute, defineScope, factory, lazy, owned, provider, runner } from 'tenon-di';
import { isolate } from 'tenon-di/testing';
import { hooked, noted } from './hooked.js';
import { fault, problems, raise, rejection, service, settle } from './support.js';

const scoped = { lifetime: 'scoped' } as const;
const Job = defineScope('job');
const using = (app: Container, ...deps: di.Dep[]) =>
  app.createScope().run(async (scope) => {
    for (const dep of deps) await scope.getAsync(dep);
  });

describe('consumers commit first', () => {
  it.each([lazy, provider])('when a %o builds the dependency later', async (handle) => {
    const { log, unit } = hooked();
    const Outbox = unit('Outbox', [service('Repo', 'transient', [handle(unit('Tx'))])]);
    await new Container().createScope().run((scope) => scope.get(Outbox).args[0].args[0].get());
    expect(log).toEqual(['commit Outbox', 'commit Tx']);
  });

  it('when the dependency is async', async () => {
    const { log, unit } = hooked();
    const Tx = unit('Tx');
    await using(new Container([bind(Tx).toSelf({ init: settle })]), unit('Outbox', [Tx]));
    expect(log).toEqual(['commit Outbox', 'commit Tx']);
  });

  it('in a cycle through fields, before what the cycle needs', async () => {
    const { log, unit } = hooked();
    const [Left, Right] = [unit('Left', [unit('Tx')]), unit('Right')];
    di.Inject(Right)(Left.prototype as any, 'right');
    di.Inject(Left)(Right.prototype as any, 'left');
    await using(new Container(), Right);
    expect([log.pop(), ...log.sort()]).toEqual(['commit Tx', 'commit Left', 'commit Right']);
  });

  it('and an instance whose init failed is rolled back in its turn', async () => {
    const { log, unit } = hooked();
    const Savepoint = unit('Savepoint', [unit('Tx')]);
    const app = new Container([bind(Savepoint).toSelf({ init: () => raise('no') })]);
    await app.createScope().run((scope) => rejection(scope.getAsync(Savepoint)));
    expect(log).toEqual(['rollback Savepoint', 'commit Tx']);
  });
});

describe('each instance commits once', () => {
  it('through aliases, wraps and factories that pass it along', async () => {
    const { log, unit } = hooked();
    const Tx = unit('Tx');
    const app = new Container([
      Tx,
      bind('alias').toAlias(Tx),
      bind('given').toFactory([Tx], (tx) => tx),
      bind('fetched').toFactory([lazy(Tx)], (tx) => tx.get()),
      bind('picked').toFactory([all(Tx)], ([tx]) => tx),
    ]);
    await using(app, 'alias', 'given', 'fetched', 'picked');
    await using(app.fork([di.wrap(Tx, [], (tx) => new Proxy(tx, {}))]), 'alias', 'given');
    expect(log).toEqual(['commit Tx', 'commit Tx']);
  });

  it("when a factory fetches a wrap's proxy of it", async () => {
    const { log, unit } = hooked();
    const Tx = unit('Tx');
    const fetched = bind('fetched').toFactory([lazy(Tx)], (tx) => tx.get());
    await using(new Container([Tx, di.wrap(Tx, [], (tx) => new Proxy(tx, {})), fetched]), 'fetched');
    expect(log).toEqual(['commit Tx']);
  });

  it('and a wrapper with hooks of its own commits before the service inside', async () => {
    const { log, unit } = hooked();
    const [Tx, Buffered] = [unit('Tx'), unit('Buffered')];
    await using(new Container([Tx, di.wrap(Tx, [], (tx) => new Buffered(tx))]), Tx);
    expect(log).toEqual(['commit Buffered', 'commit Tx']);
  });

  it('when a factory outside its scope fetches it', async () => {
    const { log, unit } = hooked();
    const Tx = unit('Tx');
    const app = new Container();
    await app.createScope().run((scope) => {
      app.add([bind('located').toFactory([], () => scope.get(Tx))]);
      expect(app.get('located')).toBe(scope.get(Tx));
    });
    await app.dispose();
    expect(log).toEqual(['commit Tx']);
  });

  it('when a commit hook fetches it through a factory', async () => {
    const { log, unit } = hooked();
    const Tx = unit('Tx');
    const Top = unit('Top', [lazy('fetched'), Tx], { commit: (top) => top.args[0].get() });
    await using(new Container([bind('fetched').toFactory([lazy(Tx)], (tx) => tx.get())]), Top);
    expect(log).toEqual(['commit Top', 'commit Tx']);
  });

  it('as a transient, a contribution, an assisted product or the result of a factory', async () => {
    const { log, unit } = hooked();
    const [Step, Part, Made] = ['Step', 'Part', 'Made'].map((name) => unit(name, [], { lifetime: 'transient' }));
    const Product = unit('Product', [di.assisted()], { lifetime: 'transient' });
    const app = new Container([
      contribute('parts').toClass(Part),
      bind('made').toAsyncFactory([], async () => new Made(), scoped),
    ]);
    await app.createScope().run(async (scope) => {
      for (const dep of [Step, Step, all('parts'), 'made']) await scope.getAsync(dep);
      scope.get(factory(Product))('argument');
    });
    expect(log).toEqual(['commit Product', 'commit Made', 'commit Part', 'commit Step', 'commit Step']);
  });

  it('for each scope that a pool lends it to', async () => {
    const { log, unit } = hooked();
    const connection = new (unit('Connection'))();
    const app = new Container([bind('connection').toFactory([], () => connection, { ...scoped, dispose: false })]);
    for (let turn = 0; turn < 3; turn++) await using(app, 'connection');
    {
      using scope = app.createScope();
      scope.get('connection');
    }
    await using(app.fork(), 'connection');
    expect(log.map((line) => line.split(' ')[0])).toEqual(['commit', 'commit', 'commit', 'rollback', 'commit']);
  });

  it('when a second try gives the object whose init had failed', async () => {
    const { log, unit } = hooked();
    const same = new (unit('Tx'))();
    const init = vi.fn().mockImplementationOnce(() => raise('no'));
    await new Container([bind('tx').toFactory([], () => same, { ...scoped, init })]).createScope().run((scope) => {
      expect(fault(() => scope.get('tx'))).toBe('CREATION_FAILED tx');
      scope.get('tx');
    });
    expect(log).toEqual(['commit Tx']);
  });

  it('through its interceptors', async () => {
    const { log, unit } = hooked();
    const Tx = unit('Tx');
    const where = { of: Tx, methods: ['commit'] as never };
    await using(new Container([di.intercept(where, [], (call) => (log.push('around'), call.proceed()))]), Tx);
    expect(log).toEqual(['around', 'commit Tx']);
  });
});

describe('a binding option', () => {
  it('gets any kind of value', async () => {
    const [commit, rollback] = [vi.fn(), vi.fn()];
    const app = new Container([bind('id').toFactory([], () => 7, { ...scoped, commit, rollback })]);
    await using(app, 'id');
    await rejection(using(app, 'id', 'missing'));
    expect([commit.mock.calls, rollback.mock.calls]).toEqual([[[7]], [[7]]]);
  });

  it("takes the place of that role's decorators alone", async () => {
    const { log, unit } = hooked();
    const Tx = unit('Tx');
    await rejection(using(new Container([bind(Tx).toSelf({ commit: () => (log.push('option'), raise('no')) })]), Tx));
    expect(log).toEqual(['option', 'rollback Tx']);
  });

  it("is each child's own, though children share a plan", async () => {
    const log: string[] = [];
    const app = new Container();
    const childFor = (name: string) =>
      app.createChild([bind('tx').toFactory([], noted, { commit: () => log.push(name) })]);
    for (const child of [childFor('a'), childFor('b')]) await child.run((scope) => scope.get('tx'));
    expect(log).toEqual(['a', 'b']);
  });
});

describe('a scope settles only what it owns', () => {
  it('not what belongs to a scope around it or inside it', async () => {
    const { log, unit } = hooked();
    const Inner = unit('Inner', [unit('Outer', [], { lifetime: Job })]);
    await new Container([Job]).createScope(Job).run(async (job) => {
      await using(job, Inner);
      expect(log.splice(0)).toEqual(['commit Inner']);
      job.createScope().get(Inner);
    });
    expect(log).toEqual(['commit Outer', 'rollback Inner']);
  });

  it('not a value, an input, or an object given to injectInto', async () => {
    const { log, unit } = hooked();
    const Tx = unit('Tx');
    const picked = bind('picked').toFactory([all('value')], ([tx]) => tx);
    const Lent = defineScope('lent', { tx: 'input' });
    const app = new Container([Lent, bind('value').toValue(new Tx()), picked]);
    await app.createScope(Lent, { tx: new Tx() }).run((scope) => {
      return [scope.get('picked'), scope.get('input'), scope.injectInto(new Tx())];
    });
    expect(log).toEqual([]);
  });

  it('not a mock, though isolate() can commit the unit', async () => {
    const { log, unit } = hooked();
    const Tx = unit('Tx');
    const { container, mockOf } = isolate(unit('Outbox', [Tx]), { fn: vi.fn });
    await container.run(noted);
    expect(log).toEqual(['commit Outbox']);
    expect((mockOf(Tx) as any).commit).not.toHaveBeenCalled();
  });
});

describe('a commit hook that nothing would call', () => {
  const { unit } = hooked();
  const Tx = unit('Tx');
  const Step = unit('Step', [], { lifetime: 'transient' });
  const Handler = service('Handler', 'scoped', [Tx]);
  const holding = (dep: di.Dep, lifetime: di.Lifetime = 'singleton') =>
    new Container([Job, service('Holder', lifetime, [dep])]);

  it('is found on a singleton, whether by decorator or by option', () => {
    expect(problems(new Container([unit('Tx', [], { lifetime: 'singleton' })]))).toEqual(['MISPLACED_HOOK Tx']);
    const binding = bind('tx').toFactory([], noted, { lifetime: 'singleton', rollback: noted });
    expect(problems(new Container([binding]))).toEqual(['MISPLACED_HOOK tx']);
  });

  it('is found on a transient that a singleton holds, however it does', () => {
    for (const dep of [Step, lazy(Step), provider(Step), factory(Step)]) {
      expect(problems(holding(dep))).toEqual(['MISPLACED_HOOK Holder > Step']);
    }
  });

  it('is found behind owned()', () => {
    expect(problems(holding(provider(owned(Handler))))).toEqual(['MISPLACED_HOOK Holder > Handler > Tx']);
    expect(problems(holding(owned(lazy(Step)), 'scoped'))).toEqual(['MISPLACED_HOOK Holder > Step']);
  });

  it('is mended by what the messages advise', () => {
    for (const app of [holding(runner(Job, Handler)), holding(runner(Job, Step)), holding(Step, 'scoped')]) {
      expect(app.graph().problems).toEqual([]);
    }
  });

  it("is refused on a factory's result, which then never commits", async () => {
    const { log, unit } = hooked();
    const Hidden = unit('Hidden');
    const child = new Container().createChild([
      bind('one').toFactory([], () => new Hidden(), { lifetime: 'singleton' }),
      bind('each').toFactory([], () => new Hidden()),
    ]);
    await child.run(() => {
      expect(fault(() => child.get('one'))).toBe('MISPLACED_HOOK one');
      expect(fault(() => child.get(owned('each')))).toBe('MISPLACED_HOOK each');
    });
    expect(log).toEqual(['rollback Hidden', 'rollback Hidden']);
  });

  it('is refused each time that a factory gives the same object, which the root does not keep', async () => {
    const { log, unit, daemon } = hooked();
    for (const same of [new (unit('Tx'))(), new (daemon('Server'))()]) {
      const app = new Container([bind('same').toFactory([], () => same)]);
      for (let turn = 0; turn < 3; turn++) expect(fault(() => app.get('same'))).toBe('MISPLACED_HOOK same');
      await app.dispose();
    }
    expect(log).toEqual([]);
  });

  it('is refused on a transient that is asked of the root', () => {
    expect(fault(() => new Container().get(Step))).toBe('NO_SCOPE Step');
  });
});

it('runs hooks in the async context of their own run', async () => {
  const caller = new AsyncLocalStorage<string>();
  const { log, unit } = hooked();
  const note = async () => void log.push(`for ${caller.getStore()}`);
  const Tx = unit('Tx', [], { commit: note, rollback: note });
  const app = new Container([bind('db').toAsyncFactory([], settle, { lifetime: 'singleton' })]);
  await Promise.all([
    caller.run('ann', () => using(app, Tx, 'db')),
    caller.run('bob', () => rejection(using(app, Tx, 'db', 'missing'))),
  ]);
  expect(log.join()).toContain('commit Tx,for ann');
  expect(log.join()).toContain('rollback Tx,for bob');
});

it('refuses a factory’s result that nothing would commit, however often it is asked for', () => {
  class Transaction {
    @di.Commit() commit() {}
  }
  let Made: new () => object = Object;
  const app = new Container([bind('made').toFactory([], () => new Made())]);
  for (let i = 0; i < 300; i++) app.get('made');
  Made = Transaction;
  for (let i = 0; i < 300; i++) expect(fault(() => app.get('made'))).toBe('MISPLACED_HOOK made');
});
