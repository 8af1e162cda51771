// The doors into the engines: every get(), provider call and factory call comes through here.
import { isKey } from '../declare/keys.js';
import { raise } from '../errors/raise.js';
import { disposed } from '../errors/running.js';
import { DEPTH_LIMIT } from '../graph/check.js';
import { linkDependency } from '../graph/link.js';
import type { Node } from '../graph/node.js';
import { stepsOf } from '../graph/paths.js';
import { isRefused, refusal } from '../graph/problems.js';
import { BUSY, peek } from './cache.js';
import { runaway, sealed } from './failure.js';
import { homeOf, isClosed, type Frame } from './frame.js';
import { warm } from './generate.js';
import { activity, Job, jobFor } from './job.js';
import { lookAhead } from './look-ahead.js';
import { routineOf, sourceOf, type Routine } from './routine.js';
import { Task } from './task.js';
import { follow, take, toPromise, WAIT } from './waiting.js';

type Args = readonly unknown[] | undefined;

/** Routes hold their keys, so a class that is made per request should never get one, and there must not be too many. */
const ROUTE_AFTER = 4;
const ROUTE_LIMIT = 50_000;

export const disposedError = (node?: Node): Error => raise(disposed(), node && stepsOf([node]));

/** The routine of a node, if it can be built in `frame`. */
export function admit(node: Node, frame: Frame): Routine {
  if (isRefused(node, frame.parent !== undefined)) throw refusal(node, frame.site);
  return routineOf(node);
}

/** Links a dependency that the routes of the frame's site do not hold. */
export function route(frame: Frame, dep: unknown): Routine {
  const { routes } = frame.site;
  const routine = admit(linkDependency(frame.site, dep), frame);
  if (++routine.lookups < ROUTE_AFTER || !isKey(dep)) return routine;
  if (routes.size >= ROUTE_LIMIT) routes.clear();
  routes.set(dep, routine);
  return routine;
}

/** While a container is being disposed its handles still reach what is cached, so that disposers can use them. */
function lastOrders(routine: Routine, frame: Frame): unknown {
  const { node, ready, value, slot, make } = routineOf(sourceOf(routine.node));
  if (frame.ledger) {
    if (ready) return value;
    if (node.kind === 'value' || node.kind === 'input') return make(frame, jobFor(frame));
    const held = slot >= 0 && peek(homeOf(node, frame), slot);
    if (held && held !== BUSY) return held[0];
  }
  throw disposedError(routine.node);
}

export function resolve(routine: Routine, frame: Frame, job: Job, args?: Args): unknown {
  if (isClosed(frame)) return lastOrders(routine, frame);
  if (routine.ready) return routine.value;
  if (routine.needsScope && frame.parent === undefined) throw refusal(routine.node, frame.site);
  if (routine.looksAhead) lookAhead(routine, frame);
  if (routine.calls >= 0) warm(routine, frame);
  const { depth } = activity;
  let made: unknown;
  try {
    if (depth >= DEPTH_LIMIT) throw runaway();
    activity.depth = depth + 1;
    made = routine.run(frame, job, args);
  } catch (error) {
    activity.depth = depth;
    throw sealed(error, routine.node);
  }
  activity.depth = depth;
  if (isClosed(frame)) throw disposedError(routine.node);
  return made;
}

const asItIs = (value: unknown): unknown => value;

function resolveWaiting(routine: Routine, frame: Frame, job: Job, args: Args, finish: typeof asItIs): unknown {
  const { node } = routine;
  admit(node, frame);
  const task = new Task(job);
  const succeed = (made: unknown): unknown => {
    task.finish();
    if (isClosed(frame)) throw disposedError(node);
    return finish(made);
  };
  const fail = (error: unknown): never => {
    task.finish();
    throw sealed(error, node);
  };
  let made: unknown;
  try {
    if (++activity.depth > DEPTH_LIMIT || task.depth > DEPTH_LIMIT) throw runaway();
    made = routine.make(frame, new Job(job.owner, true, task, job.consumer), args);
  } catch (error) {
    fail(error);
  } finally {
    activity.depth--;
  }
  return made === WAIT ? toPromise(follow(take(), succeed, fail)) : succeed(made);
}

/** `finish` sees the value before a promise can unwrap it. */
export function resolveAsync(routine: Routine, frame: Frame, job: Job, args?: Args, finish = asItIs): Promise<unknown> {
  try {
    const mayWait = routine.mayWait && !routine.ready && !isClosed(frame);
    return Promise.resolve(
      mayWait ? resolveWaiting(routine, frame, job, args, finish) : finish(resolve(routine, frame, job, args)),
    );
  } catch (error) {
    return Promise.reject(error);
  }
}
