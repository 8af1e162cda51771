import { describe, expect, it, vi } from 'vitest';
import { bind, Container, defineModule, defineScope, runner, token, type Dep } from 'tenon-di';
import { current, runInScope } from 'tenon-di/ambient';
import { isolate } from 'tenon-di/testing';
import { hooked, noted } from './hooked.js';
import { asyncFault, problems, raise, rejection, service, settle } from './support.js';

const JobId = token<number>('JobId');
const Job = defineScope('job', { id: JobId });
const workerFor = (dep: Dep) => service('Worker', 'singleton', [runner(Job, dep)]);

describe('a runner that a singleton holds', () => {
  it('gives each call its own scope and inputs, and settles it', async () => {
    const { log, unit } = hooked();
    const Tx = unit('Tx');
    const Handler = service('Handler', 'transient', [JobId, Tx]);
    const Worker = workerFor(Handler);
    const app = new Container([Job, Worker, bind(Tx).toSelf({ init: settle })]);
    app.verify();
    const [run] = app.get(Worker).args;
    const [first, second] = await Promise.all([1, 2].map((id) => run({ id }, (handler) => handler.args)));
    expect([first[0], second[0], first[1] === second[1]]).toEqual([1, 2, false]);
    await expect(run({ id: 3 }, () => raise('no'))).rejects.toBe('no');
    expect(log).toEqual(['commit Tx', 'commit Tx', 'rollback Tx']);
  });

  it('is checked and drawn to the end', () => {
    const Worker = workerFor(service('Handler', 'transient', [JobId, 'mailer']));
    expect(problems(new Container([Job, Worker]))).toEqual(['MISSING_BINDING Worker > Handler > mailer']);
    expect(new Container([Job, Worker]).graph().nodes.map(({ name }) => name)).toContain('mailer');
    expect(problems(new Container([workerFor(service('Handler'))]))).toEqual(['NO_SCOPE Worker']);
  });

  it('cannot lead to the input of another kind', () => {
    const Request = defineScope('request', { user: 'user' });
    const app = new Container([Job, Request, workerFor(service('Handler', 'scoped', ['user']))]);
    expect(problems(app)).toEqual(['NO_SCOPE Worker > Handler > user']);
  });

  it('sees into its own private module', async () => {
    const Worker = workerFor('secret');
    const parts = [Worker, bind('secret').toFactory([JobId], (id) => -id)];
    const app = new Container([Job, defineModule('jobs', parts, { exports: [Worker] })]);
    expect(await app.get(Worker).args[0]({ id: 4 }, (secret) => secret)).toBe(-4);
  });

  it('runs its work on a mock under isolate()', async () => {
    const Handler = hooked().unit('Handler');
    const { unit, mockOf } = isolate(workerFor(Handler), { fn: vi.fn });
    expect(await unit.args[0]({ id: 1 }, (handler) => handler)).toBe(mockOf(Handler));
  });
});

describe('a call of a runner', () => {
  it('rolls back what was built if the job cannot be, and does not run the work', async () => {
    const { log, unit } = hooked();
    const app = new Container([Job, bind('job').toFactory([unit('Tx')], () => raise('no'))]);
    const work = vi.fn();
    expect(await asyncFault(app.get(runner(Job, 'job'))({ id: 1 }, work))).toBe('CREATION_FAILED job');
    expect([log, work.mock.calls]).toEqual([['rollback Tx'], []]);
  });

  it('rejects, and never throws, for wrong arguments or a disposed container', async () => {
    const app = new Container([Job]);
    const run: any = app.get(runner(Job, JobId));
    for (const args of [[{}, noted], [null, noted], [{ id: 1 }], [{ id: 1 }, noted, { onErorr: noted }]]) {
      expect((await rejection(run(...args))).message).toMatch(/^A runner: /);
    }
    await app.dispose();
    expect((await rejection(run({ id: 1 }, noted))).code).toBe('DISPOSED');
  });

  it('takes onError', async () => {
    const Tx = hooked().unit('Tx', [], { dispose: () => raise('closing') });
    const onError = vi.fn();
    await new Container([Job]).get(runner(Job, Tx))({ id: 1 }, noted, { onError });
    expect(onError.mock.calls).toEqual([['closing']]);
  });

  it('inside a job is a unit of work of its own, with its own inputs', async () => {
    const { log, unit } = hooked();
    const Handler: any = unit('Handler', [JobId, runner(Job, () => Handler)], { lifetime: Job });
    const app = new Container([Job, Handler]);
    app.verify();
    const outer = app.get(runner(Job, Handler))({ id: 1 }, async ({ args }: any) =>
      raise(await args[1]({ id: 2 }, (inner) => inner.args[0])),
    );
    await expect(outer).rejects.toBe(2);
    expect(log).toEqual(['commit Handler', 'rollback Handler']);
  });

  it('makes its own scope the current one, not that of whoever started it', async () => {
    const Tx = hooked().unit('Tx');
    const app = new Container([Job]);
    const ambient = app.get(current(Tx));
    const isOwn = () => app.get(runner(Job, Tx))({ id: 1 }, async (tx) => (await settle(), ambient.get() === tx));
    expect([await isOwn(), await runInScope(app.createScope(), isOwn)]).toEqual([true, true]);
  });
});
