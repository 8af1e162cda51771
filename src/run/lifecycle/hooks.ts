// Calls commit, rollback, start and stop hooks, outside disposal.
import { isThenable } from '../async/pending.js';
import { callHook } from '../disposal/disposers.js';
import { runTracked } from '../state/activity.js';
import type { Hook } from '../state/records.js';
import type { ScopeState } from '../state/scope.js';

export type OnError = (error: unknown) => void;

/** Gives what has to be waited for, if anything. A hook may return its own object, and that may be a thenable. */
export function runHook(scope: ScopeState, instance: unknown, hook: Hook): unknown {
  const result = runTracked(scope, undefined, () => callHook(instance, hook));
  return result !== instance && isThenable(result) && result;
}

/** Runs hooks in turn. With `onError`, one that fails stops no other. */
export async function runHooks(
  scope: ScopeState,
  instance: unknown,
  hooks: readonly Hook[],
  onError?: OnError,
): Promise<void> {
  for (const hook of hooks) {
    try {
      const result = runHook(scope, instance, hook);
      if (result) await result;
    } catch (thrown) {
      if (!onError) throw thrown;
      onError(thrown);
    }
  }
}
