// Who waits for whom, so that a cycle among async creations fails instead of hanging.
import { forcedCycle } from '../../errors/running.js';
import { explore, pathTo } from '../../graph/algorithms.js';
import type { Node } from '../../graph/node.js';
import { activity } from './activity.js';
import type { Context, Task } from './context.js';
import { Failure, type Trail } from './failure.js';

/** The unfinished work that a creation is part of: the one it was handed, and the one whose user code is running. */
function waitersOf({ task }: Context): Task[] {
  const waiters = task?.waiters ? [task] : [];
  if (activity.task?.waiters && activity.task !== task) waiters.push(activity.task);
  return waiters;
}

export function beginTask(context: Context, node?: Node): Task {
  const waiters = waitersOf(context);
  const nesting = ((waiters[0] ?? context.task)?.nesting ?? 0) + (node ? 0 : 1);
  return { node, waiters, nesting, pending: undefined };
}

export function endTask(task: Task | undefined, hasFailed?: boolean): void {
  if (!task) return;
  task.waiters = task.pending = undefined;
  if (!hasFailed) task.nesting = 0;
}

/** Lets a creation wait for `task`, unless that is itself waiting for the work that the creation is part of. */
export function waitForTask(task: Task, context: Context): void {
  const waiters = waitersOf(context);
  const reached = explore(waiters, (each) => each.waiters ?? []);
  if (reached.has(task)) {
    const prepend = (rest: Trail, { node }: Task): Trail => (node ? [node, rest] : rest);
    throw new Failure(forcedCycle(), pathTo(reached, task).reduce(prepend, undefined));
  }
  if (context.canWait) task.waiters!.push(...waiters);
}
