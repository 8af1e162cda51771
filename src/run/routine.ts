// Plans, once for each node, the closure that makes its value.
import type { Alter, Weave } from '../declare/aspects.js';
import type { Callback } from '../declare/bindings.js';
import type { DepRecord } from '../declare/dependencies.js';
import { nameOf } from '../declare/keys.js';
import { isObject, shared } from '../declare/shared.js';
import { components } from '../graph/algorithms.js';
import { ASYNC, MAY_WAIT, SCOPED, WANTS_CONSUMER, type Node } from '../graph/node.js';
import { builder, combiner, constructs } from './build.js';
import { cached, isRootSingleton, takeSlot } from './cache.js';
import { cycleMember } from './field-cycles.js';
import { bindingOf, frameAt, type Frame } from './frame.js';
import { handleMaker } from './handles.js';
import { Job, type Make } from './job.js';
import { isIntercepted, type Profile } from './profiles.js';

/** All that the engines know of one node. Like the node, it is shared by every container at its site. */
export class Routine {
  /** A root singleton that is built, or a constant. */
  ready = false;
  value: unknown = undefined;
  /** The closure, and what a caller from outside runs: the closure again, or generated code. */
  make!: Make;
  run!: Make;
  /** How often it was asked for from outside; -1 once nothing is left to decide about it. */
  calls = 0;
  readonly needsScope: boolean;
  readonly mayWait: boolean;
  /** Whether `get` must first look for async work that is unfinished. */
  looksAhead: boolean;
  slot = -1;
  /** How often it was found by linking, for want of a route. */
  lookups = 0;
  /** The prototype of a class's own instances. */
  readonly prototype: object | undefined;
  /** What is known of the classes of its results, the latest first. */
  profile: Profile | undefined = undefined;
  profiles: WeakMap<object, Profile> | undefined = undefined;

  constructor(readonly node: Node) {
    this.needsScope = (node.flags & SCOPED) > 0;
    this.mayWait = (node.flags & MAY_WAIT) > 0;
    this.prototype = node.kind === 'class' ? (node.registration!.binding.target!.prototype as object) : undefined;
    this.looksAhead = (node.flags & ASYNC) > 0;
  }

  /** Its value in a frame, by way of the closures. */
  in(frame: Frame, job: Job, args?: readonly unknown[]): unknown {
    return this.ready ? this.value : this.make(frame, job, args);
  }

  settle(value: unknown): void {
    this.ready = true;
    this.value = value;
  }
}

/** The node behind any aliases. */
export function sourceOf(node: Node): Node {
  while (node.forwards) node = node.deps[0]!;
  return node;
}

/** Whether a service tells the dependency at `index` its name. A wrap passes on the name that it was told. */
export const namesItself = (node: Node, index: number): boolean =>
  (node.deps[index]!.flags & WANTS_CONSUMER) > 0 && node.isService && (node.kind !== 'wrap' || index > 0);

/** How `node` gets its dependency at `index`, or one that a collection there holds. */
export function dependencyOf(node: Node, index: number, dep = node.deps[index]!): Routine {
  const routine = routineOf(sourceOf(dep));
  return namesItself(node, index) ? toldOf(node, routine) : routine;
}

function toldOf({ registration, key }: Node, { node, make }: Routine): Routine {
  const consumer = nameOf(registration!.binding.target ?? key);
  const told = new Routine(node);
  told.calls = -1;
  told.run = told.make = (frame, { owner, async, task }) => make(frame, new Job(owner, async, task, consumer));
  return told;
}

function constant(routine: Routine, value: unknown): Make {
  if (isObject(value) && !routine.node.site.parent) shared.exempt.add(value);
  routine.settle(value);
  return () => value;
}

/** A class with a constructor and nothing more: no members, hooks or interceptors. */
export function isPlain(node: Node): boolean {
  const { kind, deps, arity, members, hooks, registration } = node;
  return kind === 'class' && deps.length === arity && !members.length && !hooks.length && !registration!.binding.init;
}

function plainMaker(routine: Routine): Make {
  const quick = constructs(routine);
  if (!routine.mayWait) return quick;
  const general = builder(routine);
  return (frame, job, args) => (job.async ? general : quick)(frame, job, args);
}

function serviceMaker(routine: Routine): Make {
  const { node } = routine;
  const isCached = node.lifetime !== 'transient';
  if (isCached) routine.slot = takeSlot(node);
  if (node.cycle) return cycleMember(routine);
  // What is built only once is not worth a closure of its own.
  const create = isPlain(node) && !isRootSingleton(node) ? plainMaker(routine) : builder(routine);
  return isCached ? cached(node, routine.slot, create, routine) : create;
}

/** An input, or a child's value. It is cached only if it needs a proxy for its interceptors. */
function suppliedMaker(routine: Routine): Make {
  const { kind, site, registration } = routine.node;
  const { index } = registration!;
  let intercepted: Make | undefined;
  return (asker, job) => {
    const frame = frameAt(asker, site);
    const value = kind === 'input' ? frame.slots[index] : (frame.items[index] as { payload?: unknown }).payload;
    return isIntercepted(routine, value) ? (intercepted ??= serviceMaker(routine))(frame, job) : value;
  };
}

function plan(routine: Routine): Make {
  const { node } = routine;
  const { data, registration } = node;
  if (node.forwards) return routineOf(sourceOf(node)).make;
  switch (node.kind) {
    case 'handle':
      return handleMaker(node);
    case 'constant':
      if (!registration) return constant(routine, data);
      return (frame) => (bindingOf(registration, frame).deps![data as number] as unknown as DepRecord).inner;
    case 'argument':
      return (_frame, _job, args) => args![data as number];
    case 'consumer':
      return (_, job) => job.consumer;
    case 'container':
      return (frame) => (frame.container ??= frame.tree.face(frame));
    case 'weaving':
      return combiner(node, (arounds) => (instance: object, alter: Alter) => {
        return (data as Weave).apply(instance, arounds as Callback[], alter);
      });
    case 'value':
    case 'input':
      if (node.site.parent) return suppliedMaker(routine);
      if (!node.deps.length) return constant(routine, registration!.binding.payload);
  }
  return serviceMaker(routine);
}

/** Planning a plain class plans its dependencies. Above this depth they go first, from the bottom up, to spare the stack. */
const DEEP = 100;
const isPlannedEarly = (node: Node): boolean => !node.routine && node.depth > DEEP && (node.forwards || isPlain(node));

function newRoutine(node: Node): Routine {
  if (isPlannedEarly(node))
    for (const [below] of components(node.deps, (each) => each.deps, isPlannedEarly)) routineOf(below!);
  const routine = new Routine(node);
  routine.run = routine.make = plan(routine);
  return (node.routine = routine);
}

export const routineOf = (node: Node): Routine => (node.routine as Routine | undefined) ?? newRoutine(node);
