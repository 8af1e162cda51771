// A scope as a unit of work: it commits or rolls back once, and is then disposed.
import { checkFunction, checkOptions } from '../../declare/checks.js';
import type { RunOptions, Work } from '../../declare/work.js';
import type { ContainerError } from '../../errors/container-error.js';
import { cannotRun, commitFailed, disposedBeforeCommit } from '../../errors/lifecycle.js';
import { nodeName } from '../../graph/node-facts.js';
import { doNothing, fromPromise } from '../async/pending.js';
import { delayDisposal } from '../disposal/attached-scopes.js';
import { takeUnsettled } from '../disposal/undo.js';
import { isClosed } from '../state/ancestors.js';
import { describeScope } from '../state/failure.js';
import type { Participant } from '../state/records.js';
import type { RunningWork, ScopeState } from '../state/scope.js';
import { SETTLED, TRANSACTIONAL, WORKING } from '../state/status.js';
import { runHook, runHooks, type OnError } from './hooks.js';

/** Makes `stop()` wait until the function that this returns is called. */
export function trackWork(scope: ScopeState, describe: () => string): () => void {
  const { runningWork } = scope.siteState.tree;
  const work: RunningWork = { scope, describe };
  runningWork.add(work);
  return () => {
    runningWork.delete(work);
    work.onEnd?.forEach((wake) => wake());
  };
}

export class ScopeWork implements Work {
  /** The commit or the rollback, while it is under way. */
  private settling: Promise<void> | undefined;
  private committing: Promise<void> | undefined;
  private ending: Promise<void> | undefined;
  private readonly untrack: () => void;

  constructor(
    private readonly scope: ScopeState,
    describe: () => string,
    private readonly onError: OnError,
  ) {
    scope.status |= WORKING;
    this.untrack = trackWork(scope, describe);
  }

  get needsSettling(): boolean {
    return (this.scope.status & TRANSACTIONAL) > 0;
  }

  commit(): Promise<void> | undefined {
    const { scope } = this;
    return (this.committing ??=
      this.needsSettling && (scope.status & SETTLED || isClosed(scope))
        ? Promise.reject(disposedBeforeCommit(describeScope(scope)))
        : this.settle(true));
  }

  rollBack(): Promise<void> | undefined {
    // A disposal that has begun does the rolling back.
    if (!(this.scope.status & SETTLED) && !isClosed(this.scope)) void this.settle(false);
    return this.settling?.catch(doNothing);
  }

  /** `split` turns the error of a failed disposal into those that are reported. */
  end(split = (error: ContainerError): readonly unknown[] => [error]): Promise<void> {
    const failed = (error: ContainerError): void => {
      for (const thrown of split(error)) this.report(thrown);
      this.untrack();
    };
    const dispose = (): Promise<void> =>
      (this.scope.container as { dispose(): Promise<void> }).dispose().then(this.untrack, failed);
    return (this.ending ??= this.rollBack()?.then(dispose) ?? dispose());
  }

  private report(error: unknown): void {
    // Whether `onError` throws or rejects, the outcome of the work stands.
    (async () => this.onError(error))().catch(logError);
  }

  private settle(shouldCommit: boolean): Promise<void> | undefined {
    const { scope } = this;
    const participants = takeUnsettled(scope);
    if (!participants.length) return undefined;
    const done = (this.settling = this.settleAll(participants, shouldCommit));
    delayDisposal(scope, fromPromise(done), doNothing);
    return done;
  }

  /** Commits in turn if `shouldCommit`. Otherwise, or once a commit fails, rolls back all that has not committed. */
  private async settleAll(participants: Participant[], shouldCommit: boolean): Promise<void> {
    const { scope } = this;
    const rollBack = ({ instance, backward }: Participant): Promise<void> =>
      runHooks(scope, instance, backward, (error) => this.report(error));
    let failure: ContainerError | undefined;
    let turn = 0;
    // Disposal is told to wait before any hook runs.
    await undefined;
    try {
      for (; shouldCommit && turn < participants.length; turn++) {
        const { instance, forward } = participants[turn]!;
        if (!forward) await rollBack(participants[turn]!);
        for (const hook of forward ?? []) {
          const result = runHook(scope, instance, hook);
          if (result) await result;
        }
      }
    } catch (cause) {
      failure = commitFailed(nodeName(participants[turn]!.node), cause);
    }
    if (failure || !shouldCommit) {
      // One with only a rollback hook has saved nothing, even if its turn is over.
      for (const each of participants.filter(({ forward }, i) => i >= turn || forward?.length === 0))
        await rollBack(each);
    }
    this.settling = undefined;
    if (failure) throw failure;
  }
}

const logError = (error: unknown): void => console.error(error);

/** Checks the arguments of `run()` or of a runner. */
export function checkRun(call: string, work: unknown, options: RunOptions | undefined): void {
  checkFunction(call, 'the work', work);
  checkOptions(call, options, ['onError']);
  if (options?.onError !== undefined) checkFunction(call, 'onError', options.onError);
}

/** Where `tenon-di/ambient` keeps its store, in a program that has loaded it. */
const AMBIENT = Symbol.for('tenon-di.ambient');
type Ambient = { [AMBIENT]?: { run<R>(scope: unknown, action: () => R): R } };

/** Runs `body`, commits or rolls back, and disposes the scope. */
export function run(scope: ScopeState, body: () => unknown, options: RunOptions | undefined): Promise<unknown> {
  if (!scope.parent || scope.status & WORKING) throw cannotRun(!scope.parent);
  const container = scope.siteState.tree.upcalls.containerFor(scope);
  const runToEnd = async (): Promise<unknown> => {
    // Once it has begun to settle there is nothing left for stop() to cut off.
    const describe = (): string => (scope.status & SETTLED ? '' : `a run in a ${describeScope(scope)}`);
    const work = new ScopeWork(scope, describe, options?.onError ?? logError);
    try {
      const result = await body();
      if (isClosed(scope)) throw disposedBeforeCommit(describeScope(scope));
      await work.commit();
      return result;
    } finally {
      await work.end(({ errors }) => errors);
    }
  };
  // Otherwise current(Tx) in a job would be the transaction of the request that started the job.
  return (globalThis as Ambient)[AMBIENT]?.run(container, runToEnd) ?? runToEnd();
}
