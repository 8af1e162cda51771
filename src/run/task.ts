// Who waits for whom, so that a cycle among async creations fails instead of hanging.
import { explore, pathTo } from '../graph/algorithms.js';
import type { Node } from '../graph/node.js';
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

  finish(): void {
    this.waiters = this.result = undefined;
  }
}

/** The unfinished work that a job is part of: the one it was handed, and the one whose user code is running. */
export function waitersOf({ task }: Job): Task[] {
  const waiters = task?.waiters ? [task] : [];
  if (activity.task?.waiters && activity.task !== task) waiters.push(activity.task);
  return waiters;
}

/** If `task` is itself waiting for one of `waiters`: the services from it down to that one. */
export function deadlock(task: Task, waiters: readonly Task[]): Node[] | undefined {
  const reached = explore(waiters, (each) => each.waiters ?? []);
  if (!reached.has(task)) return undefined;
  return pathTo(reached, task)
    .reverse()
    .flatMap((each) => each.node ?? []);
}
