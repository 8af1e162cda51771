// Which objects take part in a unit of work, or in starting and stopping, and how often.
import { describe, expect, it, vi } from 'vitest';
import {
  bind,
  Commit,
  Container,
  contribute,
  Injectable,
  lazyProxy,
  OnStart,
  OnStop,
  PostConstruct,
  type Dep,
} from 'tenon-di';
import { hooked, noted } from './hooked.js';
import { asyncFault, failure, fault, raise, rejection, settle } from './support.js';

const scoped = { lifetime: 'scoped' } as const;

describe('an object whose creation failed', () => {
  /** A scoped factory that gives these objects in turn, and whose init fails the first time. */
  function flaky(key: string, log: string[], ...objects: { id: string }[]) {
    let tries = 0;
    return bind<{ id: string }>(key).toFactory([], () => objects[tries], {
      ...scoped,
      init: () => tries++ || raise(new Error('down')),
      commit: ({ id }) => log.push(`commit ${id} as ${key}`),
      rollback: ({ id }) => log.push(`rollback ${id} as ${key}`),
    });
  }
  const attempt = (scope: Container, key: Dep) => expect(fault(() => scope.get(key))).toMatch(/^CREATION_FAILED/);

  it('is rolled back, although the next try gives another that commits', async () => {
    const log: string[] = [];
    await new Container([flaky('tx', log, { id: 'a' }, { id: 'b' })]).createScope().run((scope) => {
      attempt(scope, 'tx');
      scope.get('tx');
    });
    expect(log).toEqual(['commit b as tx', 'rollback a as tx']);
  });

  it('is rolled back for each binding that failed with it', async () => {
    const log: string[] = [];
    const shared = { id: 'a' };
    await new Container([flaky('one', log, shared), flaky('two', log, shared)]).createScope().run((scope) => {
      attempt(scope, 'one');
      attempt(scope, 'two');
    });
    expect(log).toEqual(['rollback a as two', 'rollback a as one']);
  });

  it('is rolled back once, when a commit after its turn fails', async () => {
    const { log, unit } = hooked();
    const Db = unit('Db', [], { commit: () => raise(new Error('full')) });
    const work = new Container([flaky('tx', log, { id: 'a' })]).createScope().run((scope) => {
      scope.get(Db);
      attempt(scope, 'tx');
    });
    expect(await asyncFault(work)).toBe('COMMIT_FAILED Db');
    expect(log).toEqual(['rollback a as tx', 'commit Db', 'rollback Db']);
  });

  it('is reported for that failure, even where its commit hook would have been refused', () => {
    const Tx = hooked().unit('Tx');
    const app = new Container([bind('tx').toFactory([], () => new Tx(), { init: () => raise(new Error('down')) })]);
    expect(fault(() => app.get('tx'))).toBe('CREATION_FAILED tx');
  });
});

it('commits once a service that a factory passes along as a lazyProxy', async () => {
  const { log, unit } = hooked();
  const Tx = unit('Tx');
  const app = new Container([bind('passed').toFactory([Container], (scope) => scope.get(lazyProxy(Tx)), scoped)]);
  await app.createScope().run((scope) => [scope.get('passed'), scope.get(Tx)]);
  expect(log).toEqual(['commit Tx']);
});

it('does not wait for a service that its own hook returns, even if that is a thenable', async () => {
  const then = vi.fn();
  @Injectable(scoped)
  class Query {
    then = then;
    @Commit() flush() {
      return this;
    }
  }
  await new Container().createScope().run((scope) => void scope.get(Query));
  expect(then).not.toHaveBeenCalled();
});

it("says of a factory's result with a commit hook whether it is a singleton", () => {
  const Tx = hooked().unit('Tx');
  const blamesLifetime = (lifetime: 'singleton' | 'transient') => {
    const { code, message } = failure(() =>
      new Container([bind('tx').toFactory([], () => new Tx(), { lifetime })]).get('tx'),
    );
    return [code, message.split('\n')[0].includes('singleton')];
  };
  expect([blamesLifetime('singleton'), blamesLifetime('transient')]).toEqual([
    ['MISPLACED_HOOK', true],
    ['MISPLACED_HOOK', false],
  ]);
});

describe('start()', () => {
  it("runs a base's start hook before its subclass's, and its stop hook after", async () => {
    const log: string[] = [];
    class Base {
      @OnStart() connect() {
        log.push('connect');
      }
      @OnStop() disconnect() {
        log.push('disconnect');
      }
    }
    @Injectable({ lifetime: 'singleton' })
    class Feed extends Base {
      @OnStart() subscribe() {
        log.push('subscribe');
      }
      @OnStop() unsubscribe() {
        log.push('unsubscribe');
      }
    }
    const app = new Container([Feed]);
    await app.start();
    await app.stop();
    expect(log).toEqual(['connect', 'subscribe', 'unsubscribe', 'disconnect']);
  });

  it('is not needed for a singleton that has only a stop hook', async () => {
    const { log, daemon } = hooked();
    const app = new Container();
    app.get(daemon('Cache', [], { start: false, dispose: noted }));
    await app.dispose();
    expect(log).toEqual(['stop Cache', 'dispose Cache']);
  });

  it('does not build a singleton for the sake of its other hooks', async () => {
    const init = vi.fn();
    @Injectable({ lifetime: 'singleton' })
    class Cache {
      @PostConstruct() warm() {
        init();
      }
    }
    await new Container([Cache]).start();
    expect(init).not.toHaveBeenCalled();
  });

  it('starts a binding and the contributions to its key, after a change', async () => {
    const { log, daemon } = hooked();
    const singleton = { lifetime: 'singleton' } as const;
    const app = new Container([
      bind('both').toClass(daemon('Bound'), singleton),
      contribute('both').toClass(daemon('Beside'), singleton),
    ]);
    app.add([contribute('only').toClass(daemon('Alone'), singleton)]);
    await app.start();
    expect(log).toEqual(['start Bound', 'start Beside', 'start Alone']);
  });

  it('that fails after an earlier one has succeeded stops what it started, latest first, and lists what that threw', async () => {
    const { log, daemon } = hooked();
    const stuck = new Error('stuck');
    const app = new Container();
    await app.start();
    app.add([
      daemon('A', [], { stop: () => raise(stuck) }),
      daemon('B'),
      daemon('C', [], { start: () => raise(new Error('down')) }),
    ]);
    const { code, errors } = await rejection(app.start());
    expect([code, errors, app.disposed]).toEqual(['START_FAILED', [stuck], false]);
    expect(log).toEqual(['start A', 'start B', 'start C', 'stop B', 'stop A']);
  });
});

describe('stop() that runs out of time', () => {
  it("reports a scope's creation that it cut off, and what a stop hook threw", async () => {
    const stuck = new Error('stuck');
    const app = new Container([
      hooked().daemon('Server', [], { stop: () => raise(stuck) }),
      bind('never').toAsyncFactory([], () => new Promise(noted)),
    ]);
    await app.start();
    void app.createScope().getAsync('never');
    await settle();
    const { code, errors } = await rejection(app.stop({ timeoutMs: 1 }));
    expect([code, errors]).toEqual(['STOP_TIMED_OUT', [stuck]]);
  });
});
