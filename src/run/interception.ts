// Puts a finished object's interceptors around it.
import { isObject, peekAt } from '../declare/shared.js';
import { origins } from '../errors/raise.js';
import { constructorCycle } from '../errors/wiring.js';
import type { Node } from '../graph/node.js';
import { isRefused, refusal } from '../graph/problems.js';
import { isRootSingleton } from './cache.js';
import { Failure } from './failure.js';
import type { Frame } from './frame.js';
import { Job } from './job.js';
import { isIntercepted } from './profiles.js';
import { dependencyOf, sourceOf, type Routine } from './routine.js';
import { Task } from './task.js';
import { andThen } from './waiting.js';

type Weaving = (instance: unknown, mayAlter: boolean) => unknown;

const mayAlter = ({ kind }: Node): boolean => kind !== 'value' && kind !== 'input';

const isSameEverywhere = ({ registration, deps }: Node): boolean =>
  !registration!.site.parent && deps.every((dep) => isRootSingleton(sourceOf(dep)));

const proxies = new WeakSet<object>();

function weave(weaving: unknown, made: unknown, inPlace: boolean): unknown {
  const woven = (weaving as Weaving)(made, inPlace);
  if (woven !== made) proxies.add(woven as object);
  return woven;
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
  if (last >= 0 && node.deps[last]!.kind === 'weaving') return weave(values[last], made, mayAlter(node));
  if (node.kind === 'class' || !isIntercepted(routine, made) || isPassedAlong(routine, values, made as object))
    return made;
  return interceptedLate(routine, frame, job, made);
}

/** Factory results that were intercepted. One that comes again, as from a pool, needs the interceptors of its new scope. */
const results = new WeakSet<object>();

/** Whether `made` is another binding's object, or a wrap's proxy of one, and so has been intercepted already. */
function isPassedAlong({ node, profile }: Routine, values: readonly unknown[], made: object): boolean {
  const [inner] = values;
  if (values.includes(made) || proxies.has(made)) return true;
  if (node.kind === 'wrap' && isObject(inner) && Object.getPrototypeOf(inner) === profile!.prototype) return true;
  if (!mayAlter(node) || results.has(made)) return false;
  const isWoven = (name: string | symbol): unknown =>
    peekAt(Reflect.getOwnPropertyDescriptor(made, name)?.value, '~original');
  if (Reflect.ownKeys(made).some(isWoven)) return true;
  results.add(made);
  return false;
}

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
    // A factory may hand one object to many scopes, so what belongs to one of them must not be left on it.
    return weave(weaving, made, mayAlter(node) && (!frame.parent || twin.deps[0]!.deps.every(isSameEverywhere)));
  });
}
