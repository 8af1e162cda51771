import { describe, expect, it, vi } from 'vitest';
import { bind, Commit, Container, defineScope, Injectable, lazy, Rollback, type Lifetime } from 'tenon-di';
import { forbidUnhandledRejections } from '../faults/settle.js';
import { hooked, isPending, noted } from './hooked.js';
import { asyncFault, fault, gate, raise, rejection, service, settle } from './support.js';

forbidUnhandledRejections();

const open = () => new Container().createScope();
const boom = new Error('boom');
const fail = () => raise(boom);

describe('scope.run()', () => {
  it('commits consumers first, disposes, and gives the result of the work', async () => {
    const { log, unit } = hooked();
    const Tx = unit('Tx', [], { dispose: noted });
    const Outbox = unit('Outbox', [Tx], { dispose: noted });
    unit('Unused');
    const scope = open();
    expect(await scope.run(async (given) => (given.get(Outbox), given === scope))).toBe(true);
    expect(log).toEqual(['commit Outbox', 'commit Tx', 'dispose Outbox', 'dispose Tx']);
    expect(scope.disposed).toBe(true);
  });

  it.each([boom, undefined, 'text'])('rolls back in the same order, and rejects with the very %s', async (thrown) => {
    for (const end of [raise, (reason: unknown) => Promise.reject(reason)]) {
      const { log, unit } = hooked();
      const Outbox = unit('Outbox', [unit('Tx', [], { dispose: noted })]);
      await expect(open().run((scope) => (scope.get(Outbox), end(thrown)))).rejects.toBe(thrown);
      expect(log).toEqual(['rollback Outbox', 'rollback Tx', 'dispose Tx']);
    }
  });

  it('waits for each hook before the next', async () => {
    const { log, unit } = hooked();
    const flush = gate();
    const Outbox = unit('Outbox', [unit('Tx')], { commit: () => flush.promise });
    const running = open().run((scope) => scope.get(Outbox));
    expect(await isPending(running)).toBe(true);
    expect(log).toEqual(['commit Outbox']);
    flush.open();
    await running;
    expect(log).toEqual(['commit Outbox', 'commit Tx']);
  });

  it('never calls a method that is merely named commit or rollback', async () => {
    const plain = { commit: vi.fn(), rollback: vi.fn() };
    const app = new Container([bind('tx').toFactory([], () => plain, { lifetime: 'scoped' })]);
    await app.createScope().run((scope) => scope.get('tx'));
    await expect(app.createScope().run((scope) => (scope.get('tx'), fail()))).rejects.toBe(boom);
    expect([plain.commit.mock.calls, plain.rollback.mock.calls]).toEqual([[], []]);
  });

  it('commits what the scope built before the call', async () => {
    const { log, unit } = hooked();
    const scope = open();
    scope.get(unit('Tx'));
    await scope.run(noted);
    expect(log).toEqual(['commit Tx']);
  });

  it("runs a subclass's hooks before its base's, and one class's in the order written", async () => {
    const log: string[] = [];
    class Tx {
      @Commit() commit() {
        log.push('COMMIT');
      }
      @Commit() announce() {
        log.push('announce');
      }
      @Rollback() rollBack() {
        log.push('ROLLBACK');
      }
    }
    @Injectable({ lifetime: 'scoped' })
    class AuditedTx extends Tx {
      @Commit() writeAudit() {
        log.push('audit');
      }
      @Rollback() dropAudit() {
        log.push('drop');
      }
    }
    await open().run((scope) => scope.get(AuditedTx));
    await expect(open().run((scope) => (scope.get(AuditedTx), fail()))).rejects.toBe(boom);
    expect(log).toEqual(['audit', 'COMMIT', 'announce', 'drop', 'ROLLBACK']);
  });

  it('is refused on a root, a second time, on a disposed scope, and with wrong arguments', async () => {
    const app = new Container();
    const work = vi.fn();
    expect(await asyncFault(app.run(work))).toBe('NO_SCOPE');
    const scope = app.createScope();
    expect(await asyncFault(scope.run(1 as never))).toBe('INVALID_ARGUMENT');
    expect(await asyncFault(scope.run(work, { onError: 1 as never }))).toBe('INVALID_ARGUMENT');
    expect(await scope.run(() => asyncFault(scope.run(work)))).toBe('INVALID_ARGUMENT');
    expect(await asyncFault(scope.run(work))).toBe('DISPOSED');
    expect([work.mock.calls, app.disposed]).toEqual([[], false]);
  });
});

describe('a commit that fails', () => {
  it.each([fail, () => Promise.reject(boom)])('rolls back that instance and the rest', async (commit) => {
    const { log, unit } = hooked();
    const Top = unit('Top', [unit('Middle', [unit('Tx')], { commit })]);
    const error = await rejection(open().run((scope) => scope.get(Top)));
    expect([error.code, error.path, error.cause]).toEqual(['COMMIT_FAILED', ['Middle'], boom]);
    expect(log).toEqual(['commit Top', 'commit Middle', 'rollback Middle', 'rollback Tx']);
  });

  it('also rolls back an earlier consumer that has only a rollback hook', async () => {
    const { log, unit } = hooked();
    const uploads = (commit: () => unknown) => unit('Uploads', [unit('Tx', [], { commit })], { commit: false });
    await open().run((scope) => scope.get(uploads(noted)));
    expect(log.splice(0)).toEqual(['commit Tx']);
    await rejection(open().run((scope) => scope.get(uploads(fail))));
    expect(log).toEqual(['commit Tx', 'rollback Uploads', 'rollback Tx']);
  });
});

describe('what a rollback or a disposer throws', () => {
  it('stops no other, goes to onError, and leaves the outcome alone', async () => {
    const { log, unit } = hooked();
    const Top = unit('Top', [unit('Tx', [], { dispose: noted })], {
      rollback: () => Promise.reject('undoing'),
      dispose: () => raise('closing'),
    });
    const errors: unknown[] = [];
    const options = { onError: (error: unknown) => errors.push(error) };
    expect(await open().run((scope) => (scope.get(Top), 1), options)).toBe(1);
    expect([log.splice(0).length, errors.splice(0)]).toEqual([4, ['closing']]);
    await expect(open().run((scope) => (scope.get(Top), fail()), options)).rejects.toBe(boom);
    expect(log).toEqual(['rollback Top', 'rollback Tx', 'dispose Top', 'dispose Tx']);
    expect(errors).toEqual(['undoing', 'closing']);
  });

  it('goes to console.error by default, as does what onError throws or rejects with', async () => {
    const logged = vi.spyOn(console, 'error').mockImplementation(noted);
    const Tx = hooked().unit('Tx', [], { dispose: fail });
    for (const onError of [undefined, () => raise('thrown'), () => Promise.reject('rejected')]) {
      await open().run((scope) => scope.get(Tx), { onError });
      await settle();
    }
    expect(logged.mock.calls).toEqual([[boom], ['thrown'], ['rejected']]);
    logged.mockRestore();
  });
});

describe('disposal', () => {
  it('rolls back everything before it disposes anything, also from above', async () => {
    const { log, unit } = hooked();
    const app = new Container();
    const Top = unit('Top', [unit('Tx', [], { rollback: fail })], { dispose: noted });
    app.createScope().get(Top);
    expect((await rejection(app.dispose())).errors).toEqual([boom]);
    expect(log).toEqual(['rollback Top', 'rollback Tx', 'dispose Top']);
  });

  it('by `using` rolls back at once, or says that it has to wait', async () => {
    const { log, unit } = hooked();
    {
      using scope = open();
      scope.get(unit('Quick'));
    }
    expect(log).toEqual(['rollback Quick']);
    const scope = open();
    scope.get(unit('Slow', [], { rollback: settle, dispose: noted }));
    expect(fault(() => scope[Symbol.dispose]())).toBe('ASYNC_REQUIRED');
    await scope.dispose();
    expect(log).toEqual(['rollback Quick', 'rollback Slow', 'dispose Slow']);
  });

  it('under a run makes it reject, and the work never commits', async () => {
    const { log, unit } = hooked();
    const app = new Container();
    const work = gate();
    const running = app.createScope().run((scope) => (scope.get(unit('Tx')), work.promise));
    await app.dispose();
    expect(log).toEqual(['rollback Tx']);
    work.open();
    expect(await asyncFault(running)).toBe('DISPOSED');
    expect(log).toEqual(['rollback Tx']);
    expect(await asyncFault(open().run((scope) => scope.dispose()))).toBe('DISPOSED');
  });

  it('waits for a commit that has begun, which goes on to its end', async () => {
    const { log, unit } = hooked();
    const app = new Container();
    const flush = gate();
    const Top = unit('Top', [unit('Tx', [], { dispose: noted })], { commit: () => flush.promise });
    const running = app.createScope().run((scope) => (scope.get(Top), 'saved'));
    await settle();
    const disposing = app.dispose();
    expect(await isPending(disposing)).toBe(true);
    flush.open();
    await disposing;
    expect(log).toEqual(['commit Top', 'commit Tx', 'dispose Tx']);
    expect(await running).toBe('saved');
  });

  it.each(['commit', 'rollback'] as const)('can be awaited by a %s hook', async (step) => {
    const { log, unit } = hooked();
    const Top = unit('Top', [Container, unit('Tx', [], { dispose: noted })], {
      [step]: (top) => top.args[0].dispose(),
    });
    const running = open().run((scope) => (scope.get(Top), step === 'rollback' && fail()));
    expect(await isPending(running)).toBe(false);
    expect(log).toEqual([`${step} Top`, `${step} Tx`, 'dispose Tx']);
  });
});

describe('a scope that has begun to settle', () => {
  const Job = defineScope('job');

  it.each<Lifetime>(['scoped', 'transient', Job])('builds nothing more that commits (%#)', async (lifetime) => {
    const { log, unit } = hooked();
    const Late = unit('Late', [], { lifetime });
    const Top = unit('Top', [lazy(Late)], { commit: (top) => top.args[0].get() });
    const error = await rejection(new Container([Job]).createScope(Job).run((scope) => scope.get(Top)));
    expect(error.cause).toMatchObject({ code: 'SETTLED', path: ['Late'] });
    expect(log).toEqual(['commit Top', 'rollback Top']);
  });

  it('still gives what it has, and builds what has no such hook', async () => {
    const { log, unit } = hooked();
    const Tx = unit('Tx');
    const Query = service('Query', 'scoped', [Tx]);
    const Top = unit('Top', [lazy(Query), Tx], { commit: ({ args }) => expect(args[0].get().args[0]).toBe(args[1]) });
    await open().run((scope) => scope.get(Top));
    expect(log).toEqual(['commit Top', 'commit Tx']);
  });

  it('rolls back a service whose creation ends too late', async () => {
    const { log, unit } = hooked();
    const connecting = gate();
    const Tx = unit('Tx', [], { dispose: noted });
    const app = new Container([bind(Tx).toSelf({ init: () => connecting.promise })]);
    let late!: Promise<string>;
    const running = app.createScope().run((scope) => void (late = asyncFault(scope.getAsync(Tx))));
    await settle();
    connecting.open();
    await running;
    expect(await late).toBe('DISPOSED Tx');
    expect(log).toEqual(['rollback Tx', 'dispose Tx']);
  });
});
