// What happens to a service once its dependencies are there: it is made, intercepted, injected, started and owned.
import type { Callback } from '../declare/bindings.js';
import { callMember } from '../declare/class-records.js';
import { isObject } from '../declare/shared.js';
import { origins } from '../errors/raise.js';
import { asyncRequired } from '../errors/running.js';
import { BROKEN, MAY_WAIT, SCOPED, type Node } from '../graph/node.js';
import { refusal } from '../graph/problems.js';
import { Failure } from './failure.js';
import { bindingOf, isClosed, type Frame } from './frame.js';
import { attended, CALLER, type Job } from './job.js';
import { hold } from './ledger.js';
import { own } from './ownership.js';
import { isIntercepted } from './profiles.js';
import { dependencyMaker, sourceOf, type Routine } from './routine.js';
import { after, andThen, ignore, isThenable, take, wait, WAIT } from './waiting.js';

type Values = readonly unknown[];
type Weaving = (instance: unknown, mayAlter: boolean) => unknown;

export const isRefused = (node: Node, frame: Frame): boolean =>
  (node.flags & BROKEN) > 0 || node.needs.length > 0 || ((node.flags & SCOPED) > 0 && !frame.parent);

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

/** What is handed out for `made`: itself, with its methods intercepted in place, or a proxy. */
export function intercepted(routine: Routine, frame: Frame, job: Job, values: Values, made: unknown): unknown {
  const { kind, deps } = routine.node;
  const mayAlter = kind !== 'value' && kind !== 'input';
  if (deps.at(-1)?.kind === 'weaving') return (values.at(-1) as Weaving)(made, mayAlter);
  // What a factory passes along, or a wrap's proxy of its service, has been intercepted already.
  if (kind === 'class' || !isIntercepted(routine, made) || values.includes(made)) return made;
  const { prototype, twin } = routine.profile!;
  if (kind === 'wrap' && isObject(values[0]) && Object.getPrototypeOf(values[0]) === prototype) return made;
  if (isRefused(twin!, frame)) {
    const [complaint, steps] = origins.get(refusal(twin!, frame.site))!;
    throw new Failure(complaint, undefined, steps.slice(1));
  }
  return andThen(dependencyMaker(twin!, 0)(frame, job), (weaving) => (weaving as Weaving)(made, mayAlter));
}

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
    return after(Promise.resolve(result), () =>
      attended(frame, job.task, () => runHooks(node, frame, job, instance, i + 1)),
    );
  }
  return instance;
}

/** Under a wrap the inner service is what is disposed, and supplied objects are not the container's. */
export function adopt(routine: Routine, frame: Frame, job: Job, values: Values, made: unknown): void {
  const { kind } = routine.node;
  if (kind !== 'class' && kind !== 'factory' && kind !== 'asyncFactory') return;
  // Once the container is closing, the caller gets DISPOSED in place of the object.
  if (job.owner === CALLER && !isClosed(frame)) return;
  if (!isObject(made) || !values.includes(made)) own(routine, frame, made);
}

/** An object that exists is owned, even if starting it fails: it may hold something already. */
function start(routine: Routine, frame: Frame, job: Job, values: Values, made: unknown): unknown {
  const { node } = routine;
  let ready: unknown;
  try {
    ready = andThen(intercepted(routine, frame, job, values, made), (instance) => {
      injectMembers(node, values, instance);
      return runHooks(node, frame, job, instance);
    });
  } finally {
    if (ready !== WAIT) adopt(routine, frame, job, values, made);
  }
  return ready === WAIT ? wait(take().finally(() => adopt(routine, frame, job, values, made))) : ready;
}

function completeAttended(routine: Routine, frame: Frame, job: Job, values: Values, args?: Values): unknown {
  const { node } = routine;
  const result = attended(frame, job.task, () => {
    const made = instantiate(node, frame, values, args);
    if (node.kind !== 'asyncFactory') return start(routine, frame, job, values, made);
    return after(Promise.resolve(made), (awaited) =>
      attended(frame, job.task, () => start(routine, frame, job, values, awaited)),
    );
  });
  if (result !== WAIT) return result;
  const promise = take();
  hold(frame, promise);
  // A cached service goes on starting for the next caller. A transient has none.
  if (job.async || node.lifetime !== 'transient') return wait(promise);
  ignore(promise);
  throw new Failure(asyncRequired(node.name!));
}

/** Takes a service through every stage. */
export function complete(routine: Routine, frame: Frame, job: Job, values: Values, args?: Values): unknown {
  const { node } = routine;
  if (node.flags & MAY_WAIT) return completeAttended(routine, frame, job, values, args);
  return start(routine, frame, job, values, instantiate(node, frame, values, args));
}
