// Puts a finished object's interceptors around it.
import type { Alter } from '../declare/aspects.js';
import { peekAt, STAND_IN } from '../declare/shared.js';
import { origins } from '../errors/raise.js';
import { constructorCycle } from '../errors/wiring.js';
import type { Node } from '../graph/node.js';
import { isRefused, refusal } from '../graph/problems.js';
import { isRootSingleton } from './cache.js';
import { Failure } from './failure.js';
import { isInside, type Frame } from './frame.js';
import { Job } from './job.js';
import { isIntercepted } from './profiles.js';
import { dependencyOf, sourceOf, type Routine } from './routine.js';
import { Task } from './task.js';
import { andThen } from './waiting.js';

type Weaving = (instance: unknown, alter: Alter) => unknown;

/** Supplied objects are left as they are. `injectInto` has no way to hand out a proxy. */
const alterFor = ({ kind }: Node): Alter => (kind === 'target' ? 'always' : kind !== 'value' && kind !== 'input');

/** What factories returned and had intercepted, itself or as a proxy: the object, and the frame of its interceptors. */
const results = new WeakMap<object, readonly [made: unknown, frame?: Frame]>();

/** A pool may hand out again the proxy that was made for another scope. This is the object behind it, if so. */
export function withoutStaleProxy(made: unknown, frame: Frame): unknown {
  const [behind, madeFor] = results.get(made as object) ?? [];
  return madeFor && !isInside(frame, madeFor) ? behind : made;
}

/** What is handed out for `made`: itself, with its methods intercepted in place, or a proxy. */
export function intercepted(
  routine: Routine,
  frame: Frame,
  job: Job,
  values: readonly unknown[],
  made: unknown,
): unknown {
  const { node } = routine;
  const last = node.deps.length - 1;
  if (last >= 0 && node.deps[last]!.kind === 'weaving') return (values[last] as Weaving)(made, alterFor(node));
  if (node.kind === 'class' || !isIntercepted(routine, made) || values.includes(made)) return made;
  return alterFor(node) && isPassedAlong(made as object) ? made : interceptedLate(routine, frame, job, made);
}

/** Whether `made` is another binding's object, or a proxy of one, and so has been intercepted already. */
function isPassedAlong(made: object): boolean {
  const isWoven = (name: string | symbol): unknown =>
    peekAt(Reflect.getOwnPropertyDescriptor(made, name)?.value, '~original');
  return STAND_IN in made || (!results.has(made) && Reflect.ownKeys(made).some(isWoven));
}

const isSameEverywhere = ({ registration, deps }: Node): boolean =>
  !registration!.site.parent && deps.every((dep) => isRootSingleton(sourceOf(dep)));

function interceptedLate({ node, profile }: Routine, frame: Frame, job: Job, made: unknown): unknown {
  const twin = profile!.twin!;
  if (isRefused(twin, frame.parent !== undefined)) {
    const [complaint, steps] = origins.get(refusal(twin, frame.site))!;
    throw new Failure(complaint, undefined, steps.slice(1));
  }
  // Linking has not seen this edge. If it closes a loop among async transients, no stack would run out to end it.
  for (let at = job.task; at; at = at.waiters?.[0]) if (at.node === twin) throw new Failure(constructorCycle());
  const task = job.async ? new Task(job, twin) : undefined;
  const inner = task ? new Job(job.owner, true, task, job.consumer) : job;
  return andThen(dependencyOf(twin, 0).in(frame, inner), (weaving) => {
    task?.finish();
    if (!alterFor(node)) return (weaving as Weaving)(made, false);
    // A factory may hand one object to many scopes, so what belongs to one of them must not be left on it.
    const woven = (weaving as Weaving)(made, !frame.parent || twin.deps[0]!.deps.every(isSameEverywhere));
    results.set(woven as object, woven === made ? [made] : [made, frame]);
    return woven;
  });
}
