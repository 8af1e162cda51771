// Who waits for whom, so that a cycle among async creations fails instead of hanging.
import { forcedCycle } from '../errors/running.js';
import { explore, pathTo } from '../graph/algorithms.js';
import type { Node } from '../graph/node.js';
import { Failure, type Trail } from './failure.js';
import { activity, type Job } from './job.js';
import type { Pending } from './waiting.js';

/** Async work under way: the creation of a cached service, or a call of `getAsync`. */
export class Task {
  /** The work that cannot finish before this does; undefined once this has. */
  waiters: Task[] | undefined;
  /** How many calls of `getAsync` are nested here. */
  readonly depth: number;
  result: Pending | undefined = undefined;

  constructor(
    job: Job,
    readonly node?: Node,
  ) {
    const waiters = (this.waiters = waitersOf(job));
    this.depth = (waiters.length > 0 ? waiters[0]!.depth : 0) + (node ? 0 : 1);
  }

  /** Lets `job` wait for this task, unless this task is itself waiting for the work that `job` is part of. */
  admit(job: Job): void {
    const waiters = waitersOf(job);
    const reached = explore(waiters, (each) => each.waiters ?? []);
    if (reached.has(this)) {
      const prepend = (rest: Trail, { node }: Task): Trail => (node ? [node, rest] : rest);
      throw new Failure(forcedCycle(), pathTo(reached, this).reduce(prepend, undefined));
    }
    if (job.async) this.waiters!.push(...waiters);
  }

  finish(): void {
    this.waiters = this.result = undefined;
  }
}

/** The unfinished work that a job is part of: the one it was handed, and the one whose user code is running. */
function waitersOf({ task }: Job): Task[] {
  const waiters = task?.waiters ? [task] : [];
  if (activity.task?.waiters && activity.task !== task) waiters.push(activity.task);
  return waiters;
}
