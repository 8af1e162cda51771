// What is on the call stack right now, for when user code calls back into a container.
import { isInside } from './ancestors.js';
import type { Task } from './context.js';
import type { ScopeState } from './scope.js';

type ScopeStack = { readonly scope: ScopeState; readonly outer: ScopeStack } | undefined;

export const activity = {
  /** How many calls into containers are nested. */
  depth: 0,
  /** How many disposers are running. Their scopes have `IN_DISPOSER`, which is cheaper than a place in `scopes`. */
  disposers: 0,
  /** The scopes whose disposal would wait for the user code that is running, and the task that would. */
  scopes: undefined as ScopeStack,
  task: undefined as Task | undefined,
};

/** Whether `runTracked` is running code for `scope` or for one inside it. */
export function isTrackedInside(scope: ScopeState): boolean {
  for (let at = activity.scopes; at !== undefined; at = at.outer) if (isInside(at.scope, scope)) return true;
  return false;
}

/** Runs user code that the container may go on to wait for. */
export function runTracked<T>(scope: ScopeState, task: Task | undefined, run: () => T): T {
  const { scopes: outer, task: outerTask } = activity;
  activity.scopes = { scope, outer };
  activity.task = task;
  activity.depth++;
  try {
    return run();
  } finally {
    activity.scopes = outer;
    activity.task = outerTask;
    activity.depth--;
  }
}
