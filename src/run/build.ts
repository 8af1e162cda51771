// Builds one service: gathers its dependencies, then takes it through the stages in `stages.ts`.
import { asyncRequired, disposed } from '../errors/running.js';
import type { Node } from '../graph/node.js';
import { failed, Failure } from './failure.js';
import { isClosed, type Frame } from './frame.js';
import { CALLER, type Job, type Make } from './job.js';
import { isDisposable, own } from './ownership.js';
import { hasOwnDisposal } from './profiles.js';
import { dependencyMaker, type Routine } from './routine.js';
import { complete } from './stages.js';
import { after, andThen, ignore, take, wait, WAIT } from './waiting.js';

/** Continues once every promise is fulfilled, unless the frame was disposed meanwhile. */
export function afterAll(frame: Frame, waits: Promise<unknown>[], next: () => unknown): typeof WAIT {
  return after(waits.length > 1 ? Promise.all(waits) : waits[0]!, () => {
    if (isClosed(frame)) throw new Failure(disposed());
    return next();
  });
}

function makersOf(node: Node): Make[] {
  const makers = new Array<Make>(node.deps.length);
  for (let i = 0; i < makers.length; i++) makers[i] = dependencyMaker(node, i);
  return makers;
}

const fillLater = (values: unknown[], index: number): Promise<unknown> =>
  take().then((box) => void (values[index] = box[0]));

/** The values of all `makers`, or WAIT. Each is started before any is waited for, so independent ones run together. */
function gather(makers: readonly Make[], frame: Frame, job: Job, args?: readonly unknown[]): unknown {
  const values = new Array<unknown>(makers.length);
  let waits: Promise<unknown>[] | undefined;
  try {
    for (let i = 0; i < makers.length; i++) {
      if ((values[i] = makers[i]!(frame, job, args)) === WAIT) (waits ??= []).push(fillLater(values, i));
    }
  } catch (error) {
    waits?.forEach(ignore);
    throw error;
  }
  return waits ? whenFilled(frame, waits, values) : values;
}

const whenFilled = (frame: Frame, waits: Promise<unknown>[], values: unknown[]): unknown =>
  afterAll(frame, waits, () => values);

/** For a node whose value is a function of its dependencies alone. */
export function combiner(node: Node, combine: (values: unknown[]) => unknown): Make {
  let makers: Make[] | undefined;
  return (frame, job) =>
    andThen(gather((makers ??= makersOf(node)), frame, job), combine as (values: unknown) => unknown);
}

/** Adds `node` to the trail of a failure that is yet to come. */
export function blameLater(node: Node): typeof WAIT {
  return wait(
    take().catch((error: unknown) => {
      throw failed(error, node);
    }),
  );
}

const completeLater = (routine: Routine, frame: Frame, job: Job, args?: readonly unknown[]): unknown =>
  andThen(WAIT, (values) => complete(routine, frame, job, values as unknown[], args));

/** Builds any service, synchronously if it can. */
export function builder(routine: Routine): Make {
  const { node } = routine;
  let makers: Make[] | undefined;
  return (frame, job, args) => {
    try {
      if (node.kind === 'asyncFactory' && !job.async) throw new Failure(asyncRequired(node.name!));
      const values = gather((makers ??= makersOf(node)), frame, job, args);
      const made =
        values === WAIT
          ? completeLater(routine, frame, job, args)
          : complete(routine, frame, job, values as unknown[], args);
      return made === WAIT ? blameLater(node) : made;
    } catch (error) {
      throw failed(error, node);
    }
  };
}

/** What `builder` amounts to for a plain class when nothing waits, without the array of arguments. */
export function constructs(routine: Routine): Make {
  const { node } = routine;
  const { arity } = node;
  const Type = node.registration!.binding.target as new (...args: unknown[]) => object;
  const alwaysOwned = hasOwnDisposal(routine);
  const makers = makersOf(node);
  const [a, b, c, d, e] = makers as [Make, Make, Make, Make, Make];
  return (f, j, x) => {
    try {
      // prettier-ignore
      const made =
        arity === 0 ? new Type() :
        arity === 1 ? new Type(a(f, j, x)) :
        arity === 2 ? new Type(a(f, j, x), b(f, j, x)) :
        arity === 3 ? new Type(a(f, j, x), b(f, j, x), c(f, j, x)) :
        arity === 4 ? new Type(a(f, j, x), b(f, j, x), c(f, j, x), d(f, j, x)) :
        arity === 5 ? new Type(a(f, j, x), b(f, j, x), c(f, j, x), d(f, j, x), e(f, j, x)) :
        new Type(...(gather(makers, f, j, x) as unknown[]));
      if (j.owner !== CALLER && (alwaysOwned || isDisposable(made))) own(routine, f, made);
      return made;
    } catch (error) {
      throw failed(error, node);
    }
  };
}
