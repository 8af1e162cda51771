// Keeps one instance per frame. A slot is undefined while it is empty, and BUSY in three cases that the frame's notes
// tell apart: a creation is on the stack (no note), one is waiting (its Task), or the instance is undefined (NOTHING).
import { asyncRequired, forcedCycle } from '../errors/running.js';
import { MAY_WAIT, type Node } from '../graph/node.js';
import { failureAt, type Failure } from './failure.js';
import { frameAt, type Frame } from './frame.js';
import { Job, JOBS, SCOPE, SINGLETON, type Make } from './job.js';
import type { Routine } from './routine.js';
import { Task } from './task.js';
import { follow, join, take, wait, WAIT } from './waiting.js';

export const BUSY: unique symbol = Symbol();
const NOTHING: unique symbol = Symbol();

export const isRootSingleton = (node: Node): boolean => node.lifetime === 'singleton' && !node.site.parent;

/** The root counts its own slots, or its singletons would make every plain scope larger. */
export const takeSlot = (node: Node): number => (isRootSingleton(node) ? node.site.rootSlots++ : node.site.slots++);

export const jobInside = (node: Node): Job => JOBS[node.lifetime === 'singleton' ? SINGLETON : SCOPE];

export function store(frame: Frame, slot: number, instance: unknown): unknown {
  frame.slots[slot] = instance === undefined ? BUSY : instance;
  if (instance === undefined) (frame.notes ??= [])[slot] = NOTHING;
  return instance;
}

export function clear(frame: Frame, slot: number): void {
  frame.slots[slot] = undefined;
  if (frame.notes !== undefined) frame.notes[slot] = undefined;
}

/** What a slot holds: nothing yet, a creation that is under way, or an instance in a box. */
export function peek(frame: Frame, slot: number): undefined | typeof BUSY | [instance: unknown] {
  const held = frame.slots[slot];
  if (held === BUSY) return frame.notes?.[slot] === NOTHING ? [undefined] : BUSY;
  return held === undefined ? held : [held];
}

const notReady = (node: Node): Failure => failureAt(node, asyncRequired(node.name!));

function meetBusy(node: Node, note: unknown, job: Job): unknown {
  if (note === NOTHING) return undefined;
  const task = note as Task | undefined;
  if (!task) throw failureAt(node, forcedCycle());
  task.admit(job);
  if (!job.async) throw notReady(task.node!);
  return join(task.result!);
}

/** Runs `create` at most once at a time in the node's home. A failure leaves the slot empty. */
export function cached(node: Node, slot: number, create: Make, routine?: Routine): Make {
  const site = node.lifetime === 'scoped' ? undefined : node.site;
  const mayWait = (node.flags & MAY_WAIT) > 0;
  const inside = jobInside(node);
  const constant = isRootSingleton(node) ? routine : undefined;

  return (asker, job) => {
    if (constant !== undefined && constant.ready) return constant.value;
    const frame = site === undefined ? asker : frameAt(asker, site);
    const held = frame.slots[slot];
    if (held !== undefined) return held === BUSY ? meetBusy(node, frame.notes?.[slot], job) : held;

    const task = mayWait ? new Task(job, node) : undefined;
    let made: unknown;
    frame.slots[slot] = BUSY;
    try {
      made = create(frame, task ? new Job(inside.owner, job.async, task) : inside);
    } catch (error) {
      // No call before this line: the error may be that the stack has run out.
      frame.slots[slot] = undefined;
      task?.finish();
      throw error;
    }
    if (made === WAIT) return share(frame, slot, task!, job, constant);
    task?.finish();
    constant?.settle(made);
    return store(frame, slot, made);
  };
}

/** Leaves a waiting creation in its slot, for later callers to join. */
function share(frame: Frame, slot: number, task: Task, job: Job, constant: Routine | undefined): typeof WAIT {
  const creation = take();
  const finish = (outcome: unknown): unknown => {
    task.finish();
    clear(frame, slot);
    if (creation.failed) throw outcome;
    constant?.settle(outcome);
    return store(frame, slot, outcome);
  };
  task.result = follow(creation, finish, finish);
  (frame.notes ??= [])[slot] = task;
  if (!job.async) throw notReady(task.node!);
  return wait(task.result);
}
