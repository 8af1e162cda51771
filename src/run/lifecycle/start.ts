// start(): builds the eager singletons, and then runs the start hooks.
import { membersOf } from '../../declare/class-records.js';
import { isClass, isFamilyKey } from '../../declare/keys.js';
import { ContainerError } from '../../errors/container-error.js';
import { startFailed } from '../../errors/lifecycle.js';
import { raise } from '../../errors/raise.js';
import { lifetimeOf, type Registration } from '../../graph/bindings/registration.js';
import { inForceAmong } from '../../graph/bindings/site.js';
import { link, linkBinding } from '../../graph/link/link.js';
import { nodeName } from '../../graph/node-facts.js';
import { verify } from '../../graph/report/problems.js';

import { doNothing, fromPromise } from '../async/pending.js';
import { resolveAsync } from '../calls/resolve.js';
import { admit } from '../calls/routes.js';
import { dispose } from '../disposal/dispose.js';
import { callHook } from '../disposal/disposers.js';
import { holdUntil } from '../disposal/list.js';
import { consumersFirst } from '../disposal/order.js';
import { markStoppable } from '../disposal/undo.js';
import { scopeDisposed } from '../state/failure.js';
import type { Participant } from '../state/records.js';
import { contextFor, extrasOf, isClosed, type ScopeState } from '../state/scope.js';
import { outcomeOf } from './work.js';

/** A listed singleton with a start hook is eager. For a factory, the class that is its key can tell so. */
function isEager(registration: Registration): boolean {
  const { eager, hooks, how, target, key } = registration.binding;
  if (eager || how === 'value' || lifetimeOf(registration) !== 'singleton' || isFamilyKey(key)) return eager;
  const type = target ?? key;
  return !!hooks?.start || (isClass(type) && membersOf(type).some(({ role }) => role === 'start'));
}

/** Builds them together, and waits for all of them even if one fails. */
async function buildEager(scope: ScopeState): Promise<void> {
  const { site, tree } = scope.shared;
  const eager = scope.opensLevel < 0 ? [] : inForceAmong(site.table.values()).filter(isEager);
  const failures: unknown[] = [];
  const build = async (registration: Registration): Promise<void> => {
    // One that was built before this may have called add().
    tree.engine.catchUp(scope);
    const node = link((linker) => linkBinding(linker, scope.shared.site, registration));
    await resolveAsync(admit(node, scope), scope, contextFor(scope), [], doNothing);
  };
  await Promise.all(eager.map((registration) => build(registration).catch((error: unknown) => failures.push(error))));
  if (failures.length) throw failures[0];
}

function isStopping(scope: ScopeState | undefined): boolean {
  return !!scope && (!!scope.extras?.stopping || isStopping(scope.parent));
}

async function startOne(scope: ScopeState, participant: Participant): Promise<void> {
  const { instance, node, forward } = participant;
  try {
    for (const hook of forward!) await outcomeOf(instance, callHook(instance, hook));
  } catch (cause) {
    throw startFailed(nodeName(node), cause);
  }
  participant.phase = 'running';
  markStoppable(scope);
}

/** Runs the start hooks, dependencies first. `taken` collects the services that this call has taken on. */
async function runStartHooks(scope: ScopeState, taken: Participant[]): Promise<void> {
  const extras = extrasOf(scope);
  // A hook may build more services that have hooks.
  for (
    let idle;
    (idle = consumersFirst(extras.startable ?? [], scope).filter(({ phase }) => phase === 'idle')).length;
  ) {
    for (const participant of idle.reverse()) {
      participant.phase = 'starting';
      taken.push(participant);
    }
    for (const participant of idle) {
      if (isClosed(scope) || isStopping(scope)) throw raise(scopeDisposed(scope, nodeName(participant.node)));
      const started = startOne(scope, participant);
      holdUntil(scope, fromPromise(started));
      await (extras.startHook = started);
    }
  }
}

/** Stops what a later start() has started, so that the next can try again. Returns what the hooks threw. */
async function undoStart(taken: Participant[]): Promise<unknown[]> {
  const errors: unknown[] = [];
  for (const participant of taken.reverse()) {
    const { instance, backward, phase } = participant;
    if (phase === 'stopped') continue;
    participant.phase = 'stopped';
    for (const hook of phase === 'running' ? backward : []) {
      try {
        await outcomeOf(instance, callHook(instance, hook));
      } catch (thrown) {
        errors.push(thrown);
      }
    }
    participant.phase = 'idle';
  }
  return errors;
}

async function startAll(scope: ScopeState, isFirst: boolean): Promise<void> {
  const { tree } = scope.shared;
  const taken: Participant[] = [];
  try {
    // A constructor or a hook may add more eager singletons.
    for (let seen = -1; seen !== tree.changeCount && !isClosed(scope);) {
      seen = tree.changeCount;
      await buildEager(scope);
      if (seen === tree.changeCount) await runStartHooks(scope, taken);
    }
  } catch (error) {
    // A stop() that is under way does the disposing, once the running work has ended.
    const undoing =
      !isFirst || isStopping(scope)
        ? undoStart(taken)
        : dispose(scope).then(
            () => [],
            ({ errors }: ContainerError) => errors,
          );
    const errors = await undoing;
    if (error instanceof ContainerError) Object.assign(error, { errors: [...error.errors, ...errors] });
    throw error;
  }
}

/** Verifies, builds and starts. If the first call fails, nothing is left running. */
export async function start(scope: ScopeState): Promise<void> {
  const { site, tree } = scope.shared;
  const extras = extrasOf(scope);
  const { starting } = extras;
  if (starting?.[1] === tree.changeCount) return starting[0];
  verify(site, []);
  const { changeCount } = tree;
  const promise = startAll(scope, !extras.hasStarted && !starting);
  extras.starting = [promise, changeCount];
  try {
    await promise;
    extras.hasStarted = true;
  } finally {
    if (extras.starting?.[0] === promise) extras.starting = undefined;
  }
}
