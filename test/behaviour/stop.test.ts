import { afterEach, beforeEach, describe, expect, it, vi } from 'vitest';
import { bind, Container, defineScope, lazy, runner } from 'tenon-di';
import { forbidUnhandledRejections } from '../faults/settle.js';
import { hooked, isPending, noted } from './hooked.js';
import { asyncFault, fault, gate, raise, rejection, settle } from './support.js';

forbidUnhandledRejections();
beforeEach(() => void vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout'] }));
afterEach(() => {
  const left = vi.getTimerCount();
  vi.useRealTimers();
  expect(left, 'timers that would keep the process alive').toBe(0);
});

const Job = defineScope('job');
const never = () => new Promise<never>(noted);

async function started(...parts: any[]) {
  const app = new Container([Job, ...parts]);
  await app.start();
  return app;
}

/** Stops the container and lets the time run out. Gives what the error lists as cut off. */
async function cutOff(app: Container) {
  const stopping = rejection(app.stop({ timeoutMs: 50 }));
  await settle();
  await vi.advanceTimersByTimeAsync(50);
  expect(await isPending(stopping)).toBe(false);
  const { code, message } = await stopping;
  expect([code, app.disposed]).toEqual(['STOP_TIMED_OUT', true]);
  return message.match(/(?<=^\d+\) ).*/gm);
}

describe('stop()', () => {
  it('runs the stop hooks, consumers first, then waits for work, and then disposes', async () => {
    const { log, daemon, unit } = hooked();
    const Pool = daemon('Pool', [], { dispose: noted });
    const Worker = daemon('Worker', [runner(Job, unit('Tx', [Pool]))]);
    const app = await started(Worker, Pool);
    const job = gate();
    const running = app.get(Worker).args[0]({}, () => job.promise);
    const stopping = Promise.all([app.stop(), app.stop({ timeoutMs: 0 })]);
    await vi.advanceTimersByTimeAsync(29_999);
    expect(log.splice(0)).toEqual(['start Pool', 'start Worker', 'stop Worker', 'stop Pool']);
    expect(app.disposed).toBe(false);
    job.open();
    await Promise.all([stopping, running, app.stop()]);
    expect(log).toEqual(['commit Tx', 'dispose Pool']);
  });

  it('also waits for work that begins meanwhile, and stops what that builds', async () => {
    const { log, daemon, unit } = hooked();
    const app = await started();
    const [first, second] = [gate(), gate()];
    const Tx = unit('Tx', [daemon('Late', [], { start: false, stop: never })]);
    void app.createScope().run(async () => {
      await first.promise;
      void app.createScope().run((scope) => second.promise.then(() => scope.get(Tx)));
    });
    const stopping = rejection(app.stop());
    for (const each of [first, second]) await settle().then(() => each.open());
    await settle();
    await vi.advanceTimersByTimeAsync(30_000);
    expect((await stopping).message).toContain('the stop hook of Late');
    expect(log).toEqual(['commit Tx', 'stop Late']);
  });

  it('of a child leaves the work and the hooks of others alone', async () => {
    const { log, daemon } = hooked();
    const app = await started(daemon('Server'));
    void app.createScope().run(never);
    const child = app.createChild([daemon('Tenant')]);
    await child.start();
    await child.stop();
    expect([log, child.disposed, app.disposed]).toEqual([['start Server', 'start Tenant', 'stop Tenant'], true, false]);
  });

  it('goes on after a hook or a disposer throws, and then reports each', async () => {
    const { log, daemon } = hooked();
    const Pool = daemon('Pool', [], { dispose: () => raise('closing') });
    const app = await started(daemon('Server', [Pool], { stop: () => Promise.reject('stopping') }));
    expect(await rejection(app.stop())).toMatchObject({ code: 'DISPOSAL_FAILED', errors: ['stopping', 'closing'] });
    expect(log.slice(2)).toEqual(['stop Server', 'stop Pool', 'dispose Pool']);
  });

  it('refuses a wrong timeout, and takes Infinity', async () => {
    const app = await started();
    for (const timeoutMs of [-1, NaN, '5' as never]) {
      expect(await asyncFault(app.stop({ timeoutMs }))).toBe('INVALID_ARGUMENT');
    }
    const job = gate();
    void app.createScope().run(() => job.promise);
    const stopping = app.stop({ timeoutMs: Infinity });
    await vi.advanceTimersByTimeAsync(1e9);
    job.open();
    await stopping;
  });
});

describe('a stop hook', () => {
  it('runs only if the start hooks have finished, or there are none', async () => {
    const { log, daemon } = hooked();
    const app = new Container();
    app.get(daemon('NeverStarted'));
    app.get(daemon('NoStart', [], { start: false }));
    await app.stop();
    expect(log).toEqual(['stop NoStart']);
  });

  it('waits for a start hook that is running, and no later one starts', async () => {
    const { log, daemon } = hooked();
    const listening = gate();
    const Server = daemon('Server', [daemon('Pool')], { start: () => listening.promise });
    const app = new Container([daemon('Announcer', [Server])]);
    const starting = asyncFault(app.start());
    await settle();
    const stopping = app.stop();
    await settle();
    listening.open();
    await stopping;
    expect(await starting).toBe('DISPOSED');
    expect(log).toEqual(['start Pool', 'start Server', 'stop Server', 'stop Pool']);
  });

  it.each(['stop', 'dispose'] as const)('may await %s() of its container', async (call) => {
    for (const ending of ['stop', 'dispose'] as const) {
      const { log, daemon } = hooked();
      const Pool = daemon('Pool', [], { dispose: noted });
      const app = await started(daemon('Server', [Container, Pool], { stop: ({ args }) => args[0][call]() }));
      expect(await isPending(app[ending]())).toBe(false);
      await settle();
      expect(log.slice(2)).toEqual(['stop Server', 'stop Pool', 'dispose Pool']);
    }
  });
});

describe('when the time runs out', () => {
  it('work is rolled back, and does not commit when it ends', async () => {
    const { log, unit } = hooked();
    const app = await started();
    const job = gate();
    const running = app.get(runner(Job, unit('Tx')))({}, () => job.promise);
    expect(await cutOff(app)).toEqual(['a run in a job scope']);
    job.open();
    expect([await asyncFault(running), log]).toEqual(['DISPOSED', ['rollback Tx']]);
  });

  it('a stop hook is left behind, and the others are still called', async () => {
    const { log, daemon } = hooked();
    const closing = gate();
    const Pool = daemon('Pool', [], { stop: async () => {}, dispose: noted });
    const app = await started(daemon('Server', [Pool], { stop: () => closing.promise }));
    expect(await cutOff(app)).toEqual(['the stop hook of Server']);
    expect(log.slice(2)).toEqual(['stop Server', 'stop Pool', 'dispose Pool']);
    closing.fail('nobody is left to hear this');
  });

  it('a start hook is left behind, and is stopped if it ever finishes', async () => {
    const { log, daemon } = hooked();
    const listening = gate();
    const app = new Container([daemon('Server', [daemon('Pool')], { start: () => listening.promise })]);
    const starting = asyncFault(app.start());
    await settle();
    expect(await cutOff(app)).toEqual(['the start hook of Server']);
    expect(log.splice(0)).toEqual(['start Pool', 'start Server', 'stop Pool']);
    listening.open();
    expect(await starting).toBe('DISPOSED');
    await settle();
    expect(log).toEqual(['stop Server']);
  });

  it.each([
    ['start()', (app: Container) => app.start()],
    ['the creation of an async service', (app: Container) => app.getAsync('db')],
  ])('%s is left behind, and what it builds later is disposed', async (named, begin) => {
    const connecting = gate<string>();
    const dispose = vi.fn();
    const options = { lifetime: 'singleton', eager: true, dispose } as const;
    const app = new Container().createChild([bind('db').toAsyncFactory([], () => connecting.promise, options)]);
    const creating = rejection(begin(app));
    expect(await cutOff(app)).toEqual([named]);
    connecting.open('connection');
    expect((await creating).code).toBe('DISPOSED');
    await settle();
    expect(dispose.mock.calls).toEqual([['connection']]);
  });

  it('a job that waits for the connection of another does not hold up its rollback', async () => {
    const { log, unit } = hooked();
    const free = gate();
    const Holder = unit('Holder', [], { dispose: () => free.open() });
    const Waiter = unit('Waiter', [], { dispose: noted });
    const app = await started(bind(Waiter).toSelf({ init: () => free.promise }));
    void app.get(runner(Job, Holder))({}, never);
    const waiting = rejection(app.get(runner(Job, Waiter))({}, noted));
    expect(await cutOff(app)).toHaveLength(2);
    await waiting;
    expect(log).toEqual(['rollback Holder', 'dispose Holder', 'rollback Waiter', 'dispose Waiter']);
  });

  it('a commit that has begun is awaited, and is not said to be cut off', async () => {
    const { log, daemon, unit } = hooked();
    const saving = gate();
    const Tx = unit('Tx', [daemon('Pool', [], { start: false, stop: false, dispose: noted })]);
    const app = await started();
    const running = app.get(runner(Job, unit('Top', [Tx], { commit: () => saving.promise })))({}, () => 'saved');
    const stopping = app.stop({ timeoutMs: 50 });
    await vi.advanceTimersByTimeAsync(1000);
    expect(await isPending(stopping)).toBe(true);
    saving.open();
    await stopping;
    expect([await running, log]).toEqual(['saved', ['commit Top', 'commit Tx', 'dispose Pool']]);
  });
});

describe('dispose()', () => {
  it('runs the stop hooks before anything else, and waits for no work', async () => {
    const { log, daemon, unit } = hooked();
    const Pool = daemon('Pool', [], { stop: settle, dispose: noted });
    const app = await started(daemon('Server', [lazy(Pool)]), Pool);
    void app.get(runner(Job, unit('Tx')))({}, never);
    await app.dispose();
    await app.stop();
    expect(log.slice(2)).toEqual(['stop Server', 'stop Pool', 'rollback Tx', 'dispose Pool']);
  });

  it('during stop() lets the hooks finish first, and ends the wait for work', async () => {
    const { log, daemon, unit } = hooked();
    for (const isInHook of [true, false]) {
      const closing = gate();
      const app = await started(daemon('Server', [daemon('Pool')], { stop: () => isInHook && closing.promise }));
      void app.get(runner(Job, unit('Tx')))({}, never);
      const stopping = app.stop();
      await settle();
      const disposing = app.dispose();
      await settle();
      closing.open();
      await Promise.all([stopping, disposing]);
      expect(log.splice(0).slice(2)).toEqual(['stop Server', 'stop Pool', 'rollback Tx']);
    }
  });

  it('by `using` runs them too, or says that it has to wait', async () => {
    const { log, daemon } = hooked();
    (await started(daemon('Quick')))[Symbol.dispose]();
    const app = await started(daemon('Slow', [], { stop: settle, dispose: noted }));
    expect(fault(() => app[Symbol.dispose]())).toBe('ASYNC_REQUIRED');
    await app.dispose();
    expect(log).toEqual(['start Quick', 'stop Quick', 'start Slow', 'stop Slow', 'dispose Slow']);
  });
});
