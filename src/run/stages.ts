// What happens to a service once its dependencies are there: it is made, intercepted, injected, started and owned.
import type { Callback } from '../declare/bindings.js';
import { callMember } from '../declare/class-records.js';
import { isObject, shared } from '../declare/shared.js';
import { asyncRequired } from '../errors/running.js';
import { MAY_WAIT, type Node } from '../graph/node.js';
import { disposerOf } from './disposable.js';
import { Failure } from './failure.js';
import { bindingOf, isClosed, type Frame } from './frame.js';
import { intercepted, withoutStaleProxy } from './interception.js';
import { activity, attended, CALLER, type Job } from './job.js';
import { hold } from './ledger.js';
import { own } from './ownership.js';
import { sourceOf, type Routine } from './routine.js';
import { after, fromPromise, isThenable, take, wait, WAIT } from './waiting.js';

type Values = readonly unknown[];

export function instantiate(node: Node, frame: Frame, values: Values, args?: Values): unknown {
  const { kind, arity, registration } = node;
  if (kind === 'target') return args![0];
  if (kind === 'input') return frame.slots[registration!.index];
  const given = values.length > arity ? values.slice(0, arity) : values;
  if (kind === 'class') return new (registration!.binding.target as new (...args: Values) => object)(...given);
  const { payload } = bindingOf(registration!, frame);
  if (kind === 'value') return payload;
  return kind === 'advice' ? adviceOf(payload as Callback, values) : (payload as Callback)(...given);
}

const adviceOf = (around: Callback, values: Values): Callback =>
  values.length ? (call) => around(call, ...values) : around;

export function injectMembers({ members, deps }: Node, values: Values, instance: unknown): void {
  for (const [member, start, end] of members) {
    const { role, name, access } = member;
    const source = role === 'field' && sourceOf(deps[start]!);
    if (!source) callMember(instance, member, values.slice(start, end));
    else if (source.handle === 'optional') continue;
    else if (access) access.set!(instance, values[start]);
    else (instance as Record<string | symbol, unknown>)[name!] = values[start];
  }
}

/** Runs the `@PostConstruct` methods from `from` on and then `init`, waiting for each that returns a promise. */
export function runHooks(node: Node, frame: Frame, job: Job, instance: unknown, from = 0): unknown {
  const { hooks, registration } = node;
  const count = hooks.length + (registration!.binding.init ? 1 : 0);
  for (let i = from; i < count; i++) {
    const init = i === hooks.length && bindingOf(registration!, frame).init;
    const result = init ? init(instance) : callMember(instance, hooks[i]!);
    if (result === instance || !isThenable(result)) continue;
    return after(fromPromise(result), () =>
      attended(frame, job.task, () => runHooks(node, frame, job, instance, i + 1)),
    );
  }
  return instance;
}

/** Under a wrap the inner service is what is disposed, and supplied objects are not the container's. */
export function adopt(routine: Routine, frame: Frame, job: Job, values: Values, made: unknown): void {
  const { kind } = routine.node;
  // A factory that passes the wrapper along would otherwise dispose it, and through it the inner service again.
  if (kind === 'wrap' && isObject(made) && made !== values[0] && disposerOf(made)) shared.exempt.add(made);
  if (kind !== 'class' && kind !== 'factory' && kind !== 'asyncFactory') return;
  // If the container began to close meanwhile, the caller gets DISPOSED in place of the object.
  if (job.owner === CALLER && !(routine.mayWait && isClosed(frame))) return;
  if (!isObject(made) || !values.includes(made)) own(routine, frame, made);
}

function prepare(node: Node, frame: Frame, job: Job, values: Values, instance: unknown): unknown {
  if (node.members.length > 0) injectMembers(node, values, instance);
  return node.flags & MAY_WAIT ? runHooks(node, frame, job, instance) : instance;
}

const prepareLater = (node: Node, frame: Frame, job: Job, values: Values): unknown =>
  after(take(), (instance) => attended(frame, job.task, () => prepare(node, frame, job, values, instance)));

function adoptLater(routine: Routine, frame: Frame, job: Job, values: Values, made: unknown): unknown {
  const pending = take();
  const finish = (outcome: unknown): unknown => {
    adopt(routine, frame, job, values, made);
    if (pending.failed) throw outcome;
    return outcome;
  };
  return after(pending, finish, finish);
}

/** The stages after the object exists. It is owned even if they fail, since it may hold something already. */
export function launch(routine: Routine, frame: Frame, job: Job, values: Values, result: unknown): unknown {
  const { node } = routine;
  const made = shared.weaver && node.kind !== 'class' ? withoutStaleProxy(result, frame) : result;
  let ready: unknown;
  try {
    const instance = intercepted(routine, frame, job, values, made);
    ready = instance === WAIT ? prepareLater(node, frame, job, values) : prepare(node, frame, job, values, instance);
  } finally {
    if (ready !== WAIT) adopt(routine, frame, job, values, made);
  }
  return ready === WAIT ? adoptLater(routine, frame, job, values, made) : ready;
}

/** Throws the engine's own overflow unless the stack has room for this many more calls. */
const probe = (calls: number): number => calls && probe(calls - 1) + 1;

function completeAttended(routine: Routine, frame: Frame, job: Job, values: Values, args?: Values): unknown {
  const { node } = routine;
  // A stack that ran out inside promise code would leave a rejection unhandled, or a creation that never ends.
  if (activity.depth > 4) probe(2000);
  const result = attended(frame, job.task, () => {
    const made = instantiate(node, frame, values, args);
    if (node.kind !== 'asyncFactory') return launch(routine, frame, job, values, made);
    return after(fromPromise(made), (awaited) =>
      attended(frame, job.task, () => launch(routine, frame, job, values, awaited)),
    );
  });
  if (result !== WAIT) return result;
  const pending = take();
  hold(frame, pending);
  // A cached service goes on starting for the next caller. A transient has none.
  if (job.async || node.lifetime !== 'transient') return wait(pending);
  throw new Failure(asyncRequired(node.name!));
}

/** Takes a service through every stage. */
export function complete(routine: Routine, frame: Frame, job: Job, values: Values, args?: Values): unknown {
  if (routine.mayWait) return completeAttended(routine, frame, job, values, args);
  return launch(routine, frame, job, values, instantiate(routine.node, frame, values, args));
}
