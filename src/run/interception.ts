// Puts a finished object's interceptors around it.
import { isObject, peekAt } from '../declare/shared.js';
import { origins } from '../errors/raise.js';
import type { Node } from '../graph/node.js';
import { isRefused, refusal } from '../graph/problems.js';
import { Failure } from './failure.js';
import type { Frame } from './frame.js';
import type { Job } from './job.js';
import { isIntercepted } from './profiles.js';
import { dependencyOf, type Routine } from './routine.js';
import { nestedJob } from './task.js';
import { andThen } from './waiting.js';

type Weaving = (instance: unknown, mayAlter: boolean) => unknown;

const mayAlter = ({ kind }: Node): boolean => kind !== 'value' && kind !== 'input';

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
  if (last >= 0 && node.deps[last]!.kind === 'weaving') return (values[last] as Weaving)(made, mayAlter(node));
  if (node.kind === 'class' || !isIntercepted(routine, made) || isPassedAlong(routine, values, made as object))
    return made;
  return interceptedLate(routine, frame, job, made);
}

/** Factory results that were intercepted. One that comes again, as from a pool, needs the interceptors of its new scope. */
const results = new WeakSet<object>();

/** Whether `made` is another binding's object, or a wrap's proxy of one, and so has been intercepted already. */
function isPassedAlong({ node, profile }: Routine, values: readonly unknown[], made: object): boolean {
  const [inner] = values;
  if (values.includes(made)) return true;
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
  // Linking has not seen this edge, so it may close a loop, whose rounds must be counted.
  const inner = job.async ? nestedJob(job) : job;
  return andThen(dependencyOf(twin, 0).in(frame, inner), (weaving) => {
    if (inner !== job) inner.task!.finish();
    return (weaving as Weaving)(made, mayAlter(node));
  });
}
