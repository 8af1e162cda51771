// Records the instances whose commit, rollback, start or stop hooks their scope has to call.
import type { LifecycleRole } from '../../declare/bindings.js';
import { withRole } from '../../declare/class-records.js';
import { isObject, STAND_IN } from '../../declare/shared.js';
import { alreadySettled, neverCommitted, neverStarted } from '../../errors/lifecycle.js';
import { nodeName } from '../../graph/node-facts.js';
import type { Node } from '../../graph/node.js';
import { listScope } from '../disposal/list.js';
import { markStoppable } from '../disposal/undo.js';
import { SCOPE, type Context } from '../state/context.js';
import { Failure } from '../state/failure.js';
import type { Hook, Participant } from '../state/records.js';
import { bindingIn, extrasOf, SETTLED, TRANSACTIONAL, type ScopeState, type ServiceResolver } from '../state/scope.js';
import { isNewInstance, isSupplied, membersOfResult } from './ownership.js';

/** The scope that last took on each object, so that a factory which passes one along does not enlist it again. */
const enlistedIn = new WeakMap<object, ScopeState>();

/** Refuses a service that could never commit here. The check has seen most of these, but not a factory's result. */
export function checkCanCommit(node: Node, scope: ScopeState, { owner }: Context): void {
  const place = owner !== SCOPE ? 'held' : scope.extras?.openedBy && 'owned';
  if (place) throw new Failure(neverCommitted(nodeName(node), node.lifetime === 'singleton' ? 'singleton' : place));
  if (scope.status & SETTLED) throw new Failure(alreadySettled(nodeName(node)));
}

/** `isComplete` is false if the creation failed after the object existed. It may hold something to roll back already. */
export function enlist(
  resolver: ServiceResolver,
  scope: ScopeState,
  context: Context,
  instance: unknown,
  isPassedOn: boolean,
  isComplete: boolean,
): void {
  const { node } = resolver;
  const isNew = isNewInstance(node, instance);
  let members =
    isObject(instance) && !isPassedOn && (isNew || !(STAND_IN in instance))
      ? membersOfResult(resolver, instance, isNew)
      : [];
  if (!members.length && !node.registration.binding.hooks) return;
  if (!isNew && members.length) {
    // A pool may hand the object out again, once the scope that had it has settled.
    const earlier = enlistedIn.get(instance as object);
    if ((earlier && !(earlier.status & SETTLED)) || isSupplied(instance as object, scope)) members = [];
  }

  const options = bindingIn(scope, node.registration).hooks;
  const hooksFor = (role: LifecycleRole): readonly Hook[] =>
    options?.[role] ? [options[role]] : withRole(members, role);
  const participant = (first: LifecycleRole, second: LifecycleRole): Participant | undefined => {
    const [forward, backward] = [hooksFor(first), hooksFor(second)];
    if (!forward.length && !backward.length) return undefined;
    if (isObject(instance)) enlistedIn.set(instance, scope);
    listScope(scope);
    return {
      instance,
      node,
      forward: isComplete ? forward : undefined,
      backward,
      phase: forward.length ? 'idle' : 'running',
    };
  };

  const unsettled = participant('commit', 'rollback');
  if (unsettled) {
    (extrasOf(scope).unsettled ??= []).push(unsettled);
    scope.status |= TRANSACTIONAL;
    if (isComplete) checkCanCommit(node, scope, context);
  }
  const startable = isComplete && participant('start', 'stop');
  if (!startable) return;
  if (node.lifetime !== 'singleton') throw new Failure(neverStarted(nodeName(node)));
  (extrasOf(scope).startable ??= []).push(startable);
  if (startable.phase === 'running') markStoppable(scope);
}
