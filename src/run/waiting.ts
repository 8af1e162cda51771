// One set of functions builds both synchronous and async graphs. A function that cannot answer yet returns WAIT and
// leaves a promise for its caller to take(), so a graph with nothing async in it makes no promise at all.
import { explore, pathTo } from '../graph/algorithms.js';
import type { Node } from '../graph/node.js';
import { activity, type Job } from './job.js';

export const WAIT: unique symbol = Symbol();

/** Results travel in a box, since a service may itself be a promise or a thenable. */
export type Box = readonly [value: unknown];

let awaited: Promise<Box> | undefined;

export function wait(promise: Promise<Box>): typeof WAIT {
  awaited = promise;
  return WAIT;
}

export function take(): Promise<Box> {
  const promise = awaited!;
  awaited = undefined;
  return promise;
}

/** Continues with `next`, which may wait in its turn, once `promise` is fulfilled. */
export function after<T>(promise: Promise<T>, next: (value: T) => unknown): typeof WAIT {
  return wait(
    promise.then((value): Box | Promise<Box> => {
      const result = next(value);
      return result === WAIT ? take() : [result];
    }),
  );
}

/** Continues with a result, now or when it has come. */
export const andThen = (result: unknown, next: (value: unknown) => unknown): unknown =>
  result === WAIT ? after(take(), (box) => next(box[0])) : next(result);

/** For work whose outcome nobody is left to hear. */
export const ignore = (promise: Promise<unknown>): void => void promise.catch(() => {});

export const isThenable = (value: unknown): value is PromiseLike<unknown> =>
  typeof (value as PromiseLike<unknown> | undefined)?.then === 'function';

/** Async work under way: the creation of a cached service, or a call of `getAsync`. */
export class Task {
  /** The work that cannot finish before this does; undefined once this has. */
  waiters: Task[] | undefined;
  /** How many calls of `getAsync` are nested here. */
  readonly depth: number;
  promise: Promise<Box> | undefined = undefined;

  constructor(
    job: Job,
    readonly node?: Node,
  ) {
    this.waiters = waitersOf(job);
    this.depth = (this.waiters[0]?.depth ?? 0) + (node ? 0 : 1);
  }

  finish(): void {
    this.waiters = this.promise = undefined;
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
