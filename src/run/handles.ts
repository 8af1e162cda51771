// The values that lazy(), provider(), owned(), all() and their kin inject.
import type { DepRecord } from '../declare/dependencies.js';
import type { Lazy, Owned, Provider } from '../declare/types.js';
import { raise } from '../errors/raise.js';
import { asyncRequired } from '../errors/running.js';
import type { Node } from '../graph/node.js';
import { stepsOf } from '../graph/paths.js';
import { combiner } from './build.js';
import { dispose } from './disposal.js';
import { sealed } from './failure.js';
import { Frame } from './frame.js';
import { CALLER, Job, JOBS, SCOPE, type Make, type Owner } from './job.js';
import { resolve, resolveAsync } from './resolve.js';
import { routineOf, sourceOf } from './routine.js';
import { Task } from './task.js';
import { after, ignore, take, WAIT } from './waiting.js';

/** The job for what a handle builds later. */
const later = ({ task, consumer }: Job, owner: Owner): Job =>
  task === undefined && consumer === undefined ? JOBS[owner] : new Job(owner, false, task, consumer);

/** A singleton's provider or factory can be called without end, so what it builds is the caller's. */
const repeatedly = (job: Job): Job => later(job, job.owner === SCOPE ? SCOPE : CALLER);

const providerOf = (target: Node, frame: Frame, job: Job): Provider<unknown> => ({
  get: () => resolve(routineOf(target), frame, job),
  getAsync: () => resolveAsync(routineOf(target), frame, job),
});

function lazyOf(target: Node, frame: Frame, job: Job): Lazy<unknown> {
  let held: [unknown] | undefined;
  let pending: [Promise<unknown>, Task] | undefined;
  const keep = (value: unknown): unknown => (held ??= [value])[0];
  const begin = (): Promise<unknown> => {
    // Callers of a cached service share its creation anyway.
    if (sourceOf(target).lifetime !== 'transient') return resolveAsync(routineOf(target), frame, job, undefined, keep);
    const task = new Task(job, target);
    const end = (): void => {
      task.finish();
      pending = undefined;
    };
    const promise = resolveAsync(
      routineOf(target),
      frame,
      new Job(job.owner, false, task, job.consumer),
      undefined,
      keep,
    );
    return held ? promise : (pending = [promise.finally(end), task])[0];
  };
  return {
    get() {
      if (held) return held[0];
      if (pending) throw raise(asyncRequired(target.name ?? 'The service'), stepsOf([target]));
      return keep(resolve(routineOf(target), frame, job));
    },
    async getAsync() {
      if (held) return held[0];
      if (!pending) return begin();
      try {
        pending[1].admit(new Job(job.owner, true, job.task));
      } catch (error) {
        throw sealed(error, target);
      }
      return pending[0];
    },
  };
}

function ownedIn(scope: Frame, value: unknown): Owned<unknown> {
  const release = (): Promise<void> => dispose(scope);
  return { value, dispose: release, [Symbol.asyncDispose]: release };
}

function ownedMaker(node: Node): Make {
  return (frame, { async, task, consumer }) => {
    const scope = new Frame(frame.tree, frame.site, frame, undefined, true, node);
    // Nobody will ever hold a scope whose service failed.
    const abandon = (error: unknown): never => {
      ignore(dispose(scope));
      throw error;
    };
    try {
      const value = routineOf(node.deps[0]!).make(scope, new Job(SCOPE, async, task, consumer));
      return value === WAIT ? after(take(), (ready) => ownedIn(scope, ready), abandon) : ownedIn(scope, value);
    } catch (error) {
      return abandon(error);
    }
  };
}

/** The prototype that a lazyProxy can claim before its service exists. */
function expectedPrototype(target: Node): object | undefined {
  const { kind, registration } = sourceOf(target);
  const type = kind === 'class' ? registration!.binding.target : target.key;
  return typeof type === 'function' ? (type.prototype as object) : undefined;
}

export function handleMaker(node: Node): Make {
  const { deps, data } = node;
  const { adapt } = data as DepRecord;
  const target = deps[0]!;
  switch (node.handle!) {
    case 'optional':
      return () => undefined;
    case 'all':
      return combiner(node, (values) => values);
    case 'byName':
      return (frame, job) =>
        new Map(deps.map((dep, i) => [(data as string[])[i], providerOf(dep, frame, repeatedly(job))]));
    case 'lazy':
      return (frame, job) => lazyOf(target, frame, later(job, job.owner));
    case 'lazyProxy': {
      const prototype = expectedPrototype(target);
      return (frame, job) => adapt!(lazyOf(target, frame, later(job, job.owner)), prototype);
    }
    case 'provider':
      return (frame, job) => providerOf(target, frame, repeatedly(job));
    case 'current':
      return (frame, job) => {
        const here = providerOf(target, frame, repeatedly(job));
        return node.site.standIn ? here : adapt!(here, undefined);
      };
    case 'owned':
      return ownedMaker(node);
    case 'factory':
      return (frame, asking) => {
        const job = repeatedly(asking);
        return (...args: unknown[]) => resolve(routineOf(target), frame, job, args);
      };
    case 'asyncFactory':
      return (frame, asking) => {
        const job = repeatedly(asking);
        return (...args: unknown[]) => resolveAsync(routineOf(target), frame, job, args);
      };
  }
}
