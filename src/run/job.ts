import { isInside, type Frame } from './frame.js';
import type { Task } from './task.js';

/** Who owns the transients that a job builds: whoever asked, the container of a singleton, or a scope. */
export const CALLER = 0;
export const SINGLETON = 1;
export const SCOPE = 2;
export type Owner = typeof CALLER | typeof SINGLETON | typeof SCOPE;

/** The circumstances of one creation, handed down to its dependencies. */
export class Job {
  constructor(
    readonly owner: Owner,
    /** Whether a dependency may answer `WAIT`. */
    readonly async = false,
    /** The work that would be waiting for it. */
    readonly task?: Task,
    readonly consumer?: string,
  ) {}
}

/** A synchronous job for each owner. Most creations need no other. */
export const JOBS = [new Job(CALLER), new Job(SINGLETON), new Job(SCOPE)] as const;

/** A transient asked of the root is the caller's; one asked of a scope or a child is theirs. */
export const jobFor = (frame: Frame): Job => (frame.parent === undefined ? JOBS[CALLER] : JOBS[SCOPE]);

/** Makes a node's value in a frame. `args` are the arguments of a factory call, or the object given to `injectInto`. */
export type Make = (frame: Frame, job: Job, args?: readonly unknown[]) => unknown;

/** What is on the call stack right now, for when user code calls back into a container. */
export const activity = {
  /** How many calls into containers are nested. */
  depth: 0,
  /** The frames whose disposal would wait for the user code that is running, and the task that would. */
  frames: undefined as Frames,
  task: undefined as Task | undefined,
};

type Frames = { readonly frame: Frame; readonly outer: Frames } | undefined;

/** Whether disposing `frame` would have to wait for code that is on the stack. */
export function isRunningInside(frame: Frame): boolean {
  for (let at = activity.frames; at !== undefined; at = at.outer) if (isInside(at.frame, frame)) return true;
  return false;
}

/** Runs user code that the container may go on to wait for. */
export function attended<T>(frame: Frame, task: Task | undefined, run: () => T): T {
  const { frames: outer, task: outerTask } = activity;
  activity.frames = { frame, outer };
  activity.task = task;
  activity.depth++;
  try {
    return run();
  } finally {
    activity.frames = outer;
    activity.task = outerTask;
    activity.depth--;
  }
}
