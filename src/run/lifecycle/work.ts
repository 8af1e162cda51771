// A scope as a unit of work: it commits or rolls back once, and is then disposed.
import { checkFunction, checkOptions } from '../../declare/checks.js';
import type { RunOptions, Work } from '../../declare/work.js';
import type { ContainerError } from '../../errors/container-error.js';
import { cannotRun, commitFailed, disposedBeforeCommit } from '../../errors/lifecycle.js';
import { nodeName } from '../../graph/node-facts.js';
import { doNothing, fromPromise } from '../async/pending.js';
import { callHook } from '../disposal/disposers.js';
import { holdUntil } from '../disposal/list.js';
import { takeUnsettled } from '../disposal/undo.js';
import { describeScope } from '../state/failure.js';
import type { Participant } from '../state/records.js';
import { isClosed, SETTLED, TRANSACTIONAL, WORKING, type RunningWork, type ScopeState } from '../state/scope.js';

type OnError = (error: unknown) => void;

/** Calls `commit` on each in turn. Those that are left in `unsettled` afterwards have not committed. */
async function commitAll(unsettled: Set<Participant>): Promise<void> {
  for (const participant of unsettled) {
    const { instance, node, forward } = participant;
    if (!forward) continue;
    try {
      for (const hook of forward) await outcomeOf(instance, callHook(instance, hook));
    } catch (cause) {
      throw commitFailed(nodeName(node), cause);
    }
    unsettled.delete(participant);
  }
}

/** A hook may return its own object, and that may be a thenable. */
export const outcomeOf = (instance: unknown, result: unknown): unknown => (result === instance ? undefined : result);

/** Makes `stop()` wait until the function that this returns is called. */
export function trackWork(scope: ScopeState, describe: () => string): () => void {
  const { runningWork } = scope.shared.tree;
  const work: RunningWork = { scope, describe };
  runningWork.add(work);
  return () => {
    runningWork.delete(work);
    work.onEnd?.forEach((wake) => wake());
  };
}

export class ScopeWork implements Work {
  /** The commit or the rollback, once one has begun. */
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
    if (this.needsSettling && (scope.status & SETTLED || isClosed(scope))) {
      return (this.committing ??= Promise.reject(disposedBeforeCommit(describeScope(scope))));
    }
    return (this.committing = this.settle(commitAll));
  }

  rollBack(): Promise<void> | undefined {
    // A disposal that has begun does the rolling back.
    if (!(this.scope.status & SETTLED) && !isClosed(this.scope)) void this.settle();
    return this.settling;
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
    try {
      this.onError(error);
    } catch (thrown) {
      console.error(thrown);
    }
  }

  /** Runs `forward`, and rolls back whatever it leaves. Disposal waits for both. */
  private settle(forward?: typeof commitAll): Promise<void> | undefined {
    const unsettled = new Set(takeUnsettled(this.scope));
    if (!unsettled.size) return undefined;
    const done = Promise.resolve(unsettled)
      .then(forward)
      .finally(() => this.rollBackAll(unsettled)) as Promise<void>;
    holdUntil(this.scope, fromPromise((this.settling = done.catch(doNothing))));
    return done;
  }

  private async rollBackAll(unsettled: Set<Participant>): Promise<void> {
    for (const { instance, backward } of unsettled) {
      for (const hook of backward) {
        try {
          await outcomeOf(instance, callHook(instance, hook));
        } catch (thrown) {
          this.report(thrown);
        }
      }
    }
  }
}

/** Checks the arguments of `run()` or of a runner. */
export function checkRun(call: string, work: unknown, options: RunOptions | undefined): void {
  checkFunction(call, 'the work', work);
  checkOptions(call, options, ['onError']);
  if (options?.onError !== undefined) checkFunction(call, 'onError', options.onError);
}

/** Runs `body`, commits or rolls back, and disposes the scope. */
export async function run(scope: ScopeState, body: () => unknown, options: RunOptions | undefined): Promise<unknown> {
  if (!scope.parent || scope.status & WORKING) throw cannotRun(!scope.parent);
  const name = describeScope(scope);
  scope.shared.tree.engine.containerFor(scope);
  const work = new ScopeWork(scope, () => `a run in a ${name}`, options?.onError ?? ((error) => console.error(error)));
  try {
    const result = await body();
    if (isClosed(scope)) throw disposedBeforeCommit(name);
    await work.commit();
    return result;
  } finally {
    await work.end(({ errors }) => errors);
  }
}
