// Records the instances whose commit, rollback, start or stop hooks their scope has to call.
import { LIFECYCLE_ROLES, type LifecycleRole } from '../../declare/bindings.js';
import { memberLists, NONE, withRole, type Member } from '../../declare/class-records.js';
import { isObject, shared, STAND_IN } from '../../declare/shared.js';
import { alreadySettled, neverCommitted, neverStarted } from '../../errors/lifecycle.js';
import { nodeName } from '../../graph/node-facts.js';
import type { Node, ServiceNode } from '../../graph/node.js';
import { attachedScopes, attachScope } from '../disposal/attached-scopes.js';
import { markStoppable } from '../disposal/undo.js';
import { bindingIn, isClosed, isInside, scopeAt } from '../state/ancestors.js';
import { CALLER, SCOPE, type Context } from '../state/context.js';
import { Failure } from '../state/failure.js';
import type { Hook, Participant } from '../state/records.js';
import { extrasOf, type ScopeState, type ServiceResolver } from '../state/scope.js';
import { CLOSED, SETTLED, TRANSACTIONAL } from '../state/status.js';
import { isSupplied, membersOfResult } from './ownership.js';

const hasHooks = (members: readonly Member[]): boolean =>
  members.some(({ role }) => LIFECYCLE_ROLES.includes(role as never));

/** The scope that last took on each object, so that a factory which passes one along does not enlist it again. */
const enlistedIn = new WeakMap<object, ScopeState>();

/**
 * A weak map costs more than a commit, and a new instance of a class can be nobody else's. So nothing is put in
 * `enlistedIn` until a factory first returns an object with hooks. Then all that is enlisted is.
 */
function noteAllEnlisted(asker: ScopeState): void {
  const { tree } = asker.siteState;
  if (tree.notesAllHooked) return;
  tree.notesAllHooked = true;
  for (const scope of attachedScopes(scopeAt(asker, 0))) {
    const { unsettled = [], settled = [], startable = [] } = scope.extras ?? {};
    for (const { instance, forward } of [...unsettled, ...settled, ...startable]) {
      if (forward && isObject(instance)) enlistedIn.set(instance, scope);
    }
  }
}

/** Whether a factory's result is another binding's. A pool may hand it out again, once the scope that had it has settled. */
function isTaken(instance: object, scope: ScopeState, { registration }: ServiceNode): boolean {
  noteAllEnlisted(scope);
  const earlier = enlistedIn.get(instance);
  if (earlier && (!(earlier.status & (SETTLED | CLOSED)) || isInside(scope, earlier))) return true;
  // The root's values are exempt from disposal, and so is what this very binding says not to dispose.
  return isSupplied(instance, scope) || (shared.exempt.has(instance) && registration.binding.dispose !== false);
}

/** All that the classes of an object declare, the subclass's first. */
const declaredFor = (object: unknown): Member[] => memberLists(Object.getPrototypeOf(Object(object)) as object).flat();

/** A subclass uses its base, so it starts after it and does all else before it: it writes before the base commits. */
function methodsFor(role: LifecycleRole, members: readonly Member[], instance: unknown): readonly Member[] {
  const methods = withRole(members, role);
  if (methods.length < 2 || role === 'start') return methods;
  const order = declaredFor(instance);
  return [...methods].sort((a, b) => order.indexOf(a) - order.indexOf(b));
}

/** Why a service could never commit here, if so. The check has seen most of these, but not a factory's result. */
function refusalToCommit(node: Node, scope: ScopeState, { owner }: Context): Failure | undefined {
  const place = owner !== SCOPE ? 'held' : scope.extras?.openedBy && 'owned';
  if (place) return new Failure(neverCommitted(nodeName(node), node.lifetime === 'singleton' ? 'singleton' : place));
  // In a scope that is closed the caller gets DISPOSED, as for any service.
  return scope.status & SETTLED && !isClosed(scope) ? new Failure(alreadySettled(nodeName(node))) : undefined;
}

export function checkCanCommit(node: Node, scope: ScopeState, context: Context): void {
  const refusal = refusalToCommit(node, scope, context);
  if (refusal) throw refusal;
}

/** `isComplete` is false if the creation failed after the object existed. It may hold something to roll back already. */
export function enlist(
  resolver: ServiceResolver,
  scope: ScopeState,
  context: Context,
  values: readonly unknown[],
  instance: unknown,
  isNew: boolean,
  isComplete: boolean,
): void {
  const { node } = resolver;
  const mayBeOwn = isObject(instance) && (isNew || !(values.includes(instance) || STAND_IN in instance));
  let members = mayBeOwn ? membersOfResult(resolver, instance, isNew) : NONE;
  if (!hasHooks(members)) {
    if (!node.registration.binding.hooks) return;
  } else if (!isNew && isTaken(instance as object, scope, node)) members = NONE;
  const isNoted = isComplete && scope.siteState.tree.notesAllHooked && hasHooks(members);
  // A wrapper may be a proxy or a copy of the service inside it, whose hooks run once, on that service.
  if (node.kind === 'wrap') members = members.filter((member) => !declaredFor(values[0]).includes(member));

  const options = bindingIn(scope, node.registration).hooks;
  const hooksFor = (role: LifecycleRole): readonly Hook[] =>
    options?.[role] ? [options[role]] : methodsFor(role, members, instance);
  const participant = (first: LifecycleRole, second: LifecycleRole): Participant | undefined => {
    const [forward, backward] = [hooksFor(first), hooksFor(second)];
    if (!forward.length && !backward.length) return undefined;
    return { instance, node, forward, backward, phase: forward.length ? 'idle' : 'running' };
  };

  const unsettled = participant('commit', 'rollback');
  if (unsettled) {
    const refusal = refusalToCommit(node, scope, context);
    // The root keeps no transients, since they would pile up.
    if (context.owner !== CALLER) {
      const extras = extrasOf(scope);
      const known = extras.unsettled ?? [];
      // A factory may give the object of a failed try again.
      extras.unsettled = isNew
        ? known
        : known.filter((each) => each.forward || each.node !== node || each.instance !== instance);
      extras.unsettled.push(isComplete && !refusal ? unsettled : { ...unsettled, forward: undefined });
      attachScope(scope);
    }
    if (!refusal) scope.status |= TRANSACTIONAL;
    else if (isComplete) throw refusal;
  }
  const startable = isComplete && participant('start', 'stop');
  if (startable) {
    if (node.lifetime !== 'singleton') throw new Failure(neverStarted(nodeName(node)));
    attachScope(scope);
    (extrasOf(scope).startable ??= []).push(startable);
    if (startable.phase === 'running') markStoppable(scope);
  }
  // Last, so that what has failed or was refused is judged afresh the next time.
  if (isNoted) enlistedIn.set(instance as object, scope);
}
