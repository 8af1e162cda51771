// Builds one service: gathers its dependencies, then takes it through the stages in `stages.ts`.
import { asyncRequired, disposed } from '../errors/running.js';
import type { Node } from '../graph/node.js';
import { disposerOf } from './disposable.js';
import { failed, Failure } from './failure.js';
import { isClosed, type Frame } from './frame.js';
import { warm } from './generate.js';
import { CALLER, type Job, type Make } from './job.js';
import { hasOwnDisposal, own } from './ownership.js';
import { dependencyOf, type Routine } from './routine.js';
import { complete } from './stages.js';
import { after, afterEach, take, WAIT, type Pending } from './waiting.js';

type Args = readonly unknown[] | undefined;

/** Continues once every result has come, unless the frame was disposed meanwhile. */
export function afterAll(frame: Frame, waits: readonly Pending[], next: () => unknown): typeof WAIT {
  return afterEach(waits, () => {
    if (isClosed(frame)) throw new Failure(disposed());
    return next();
  });
}

function dependenciesOf(node: Node): Routine[] {
  const routines = new Array<Routine>(node.deps.length);
  for (let i = 0; i < routines.length; i++) routines[i] = dependencyOf(node, i);
  return routines;
}

/** The values of all `deps`, or WAIT. Each is started before any is waited for, so independent ones run together. */
function gather(deps: readonly Routine[], frame: Frame, job: Job, args?: Args): unknown {
  const values = new Array<unknown>(deps.length);
  let waits: Pending[] | undefined;
  for (let i = 0; i < deps.length; i++) {
    const dep = deps[i]!;
    // Generated code cannot wait, but it can serve the branches of an async graph that never do.
    const isBranch = job.async && !dep.mayWait;
    if (isBranch && dep.calls >= 0) warm(dep, frame);
    values[i] = dep.ready ? dep.value : isBranch ? dep.run(frame, job, args) : dep.make(frame, job, args);
    if (values[i] !== WAIT) continue;
    if (waits === undefined) waits = [take()];
    else waits.push(take());
  }
  return waits === undefined ? values : whenFilled(frame, waits, values);
}

function whenFilled(frame: Frame, waits: Pending[], values: unknown[]): unknown {
  return afterAll(frame, waits, () => {
    for (let i = 0, next = 0; i < values.length; i++) if (values[i] === WAIT) values[i] = waits[next++]!.value;
    return values;
  });
}

/** For a node whose value is a function of its dependencies alone. */
export function combiner(node: Node, combine: (values: unknown) => unknown): Make {
  let deps: Routine[] | undefined;
  return (frame, job) => {
    const values = gather((deps ??= dependenciesOf(node)), frame, job);
    return values === WAIT ? after(take(), combine) : combine(values);
  };
}

/** Adds `node` to the trail of a failure that is yet to come. */
export function blameLater(node: Node): typeof WAIT {
  return after(take(), undefined, (error) => {
    throw failed(error, node);
  });
}

const completeLater = (routine: Routine, frame: Frame, job: Job, args: Args): unknown =>
  after(take(), (values) => complete(routine, frame, job, values as unknown[], args));

/** Builds any service, synchronously if it can. */
export function builder(routine: Routine): Make {
  const { node } = routine;
  let deps: Routine[] | undefined;
  return (frame, job, args) => {
    try {
      if (node.kind === 'asyncFactory' && !job.async) throw new Failure(asyncRequired(node.name!));
      const values = gather((deps ??= dependenciesOf(node)), frame, job, args);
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
  const alwaysOwned = hasOwnDisposal(node);
  const deps = dependenciesOf(node);
  const [a, b, c, d, e] = deps as [Routine, Routine, Routine, Routine, Routine];
  return (f, j, x) => {
    try {
      // prettier-ignore
      const made =
        arity === 0 ? new Type() :
        arity === 1 ? new Type(a.in(f, j, x)) :
        arity === 2 ? new Type(a.in(f, j, x), b.in(f, j, x)) :
        arity === 3 ? new Type(a.in(f, j, x), b.in(f, j, x), c.in(f, j, x)) :
        arity === 4 ? new Type(a.in(f, j, x), b.in(f, j, x), c.in(f, j, x), d.in(f, j, x)) :
        arity === 5 ? new Type(a.in(f, j, x), b.in(f, j, x), c.in(f, j, x), d.in(f, j, x), e.in(f, j, x)) :
        new Type(...(gather(deps, f, j, x) as unknown[]));
      if (j.owner !== CALLER && (alwaysOwned || disposerOf(made) !== undefined)) own(routine, f, made, true);
      return made;
    } catch (error) {
      throw failed(error, node);
    }
  };
}
