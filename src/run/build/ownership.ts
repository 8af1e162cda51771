// Decides which objects a scope comes to own. Each object has one owner, the first.
import type { BindingRecord, Callback } from '../../declare/bindings.js';
import { withRole, type Member } from '../../declare/class-records.js';
import { isObject, shared, STAND_IN } from '../../declare/shared.js';
import type { Registration } from '../../graph/bindings/registration.js';
import type { ClassNode, ServiceNode } from '../../graph/node.js';
import { attachedScopes } from '../disposal/attached-scopes.js';
import { isDisposable } from '../disposal/disposers.js';
import { addEntry, entriesOf } from '../disposal/entries.js';
import { bindingIn, scopeAt } from '../state/ancestors.js';
import type { ScopeState, ServiceResolver } from '../state/scope.js';
import { profileOf } from './profiles.js';

/** Whether `object` is a container around `scope`, or a value or an input of one. The root's values are in `exempt`. */
export function isSupplied(object: object, scope: ScopeState): boolean {
  for (let at: ScopeState | undefined = scope; at; at = at.parent) {
    if (at.container === object) return true;
    if (!at.parent) break;
    const inputs = (at.opensLevel >= 0 && at.siteState.site.kind?.keys.length) || 0;
    for (let i = 0; i < inputs; i++) if (at.slots[i] === object) return true;
    if (at.items.some((item) => (item as BindingRecord).payload === object)) return true;
  }
  return false;
}

/**
 * Recording an object in a weak set costs more than building it, and a new instance of a class can have no owner yet.
 * So scopes record nothing until a factory first returns something that might be theirs. Then all record what they have.
 */
function claim(object: unknown, scope: ScopeState): boolean {
  if (!isObject(object)) return true;
  const { tree } = scope.siteState;
  if (!tree.claimsAll) {
    tree.claimsAll = scope.parent !== undefined;
    const owned = attachedScopes(scopeAt(scope, 0)).slice(1).flatMap(entriesOf);
    for (const { instance } of owned) if (isObject(instance)) shared.claimed.add(instance);
  }
  return !shared.claimed.has(object) && !!shared.claimed.add(object);
}

function claimNew(instance: object, scope: ScopeState): void {
  if (scope.siteState.tree.claimsAll || scope.parent === undefined) shared.claimed.add(instance);
}

/** A constructor, too, can return an object that it did not make. */
export const isNewInstance = (node: ServiceNode, made: unknown): boolean =>
  (node.kind === 'class' || node.kind === 'product') &&
  Object.prototype.isPrototypeOf.call(node.target.prototype, made as object);

/** Whether a class's binding or its decorators say how it is disposed, so that its instances need no looking at. */
export const declaresDisposal = ({ registration, members }: ClassNode): boolean =>
  registration.binding.dispose !== undefined || withRole(members, 'destroy').length > 0;

/** For a new instance that has a disposer of its own, of a class that declares no other. */
export function takeNewForDisposal(scope: ScopeState, instance: object, node: ServiceNode): void {
  claimNew(instance, scope);
  addEntry(scope, instance, node);
}

/** The decorated members of what a class or a factory made. */
export const membersOfResult = (resolver: ServiceResolver, made: object, isNew: boolean): readonly Member[] =>
  isNew ? resolver.node.members : profileOf(resolver, made).members;

/** Leaves what a class or factory made for the scope to dispose, if it can be disposed and has no owner. */
export function takeForDisposal(
  resolver: ServiceResolver,
  scope: ScopeState,
  made: unknown,
  isNew = isNewInstance(resolver.node, made),
): void {
  const { node } = resolver;
  const option = node.registration.binding.dispose && bindingIn(scope, node.registration).dispose;
  if (!isObject(made)) return option ? addEntry(scope, made, node, option) : undefined;
  if (!isNew && STAND_IN in made) return;
  if (option === false) return void shared.exempt.add(made);
  const destroyers = withRole(membersOfResult(resolver, made, isNew), 'destroy');
  if (!option && !destroyers.length && !isDisposable(made)) return;
  if (isNew) claimNew(made, scope);
  else if (isSupplied(made, scope) || shared.exempt.has(made) || !claim(made, scope)) return;
  if (option || !destroyers.length) addEntry(scope, made, node, option);
  else for (const hook of destroyers) addEntry(scope, made, node, hook);
}

/** A bound value with a `dispose` option is owned from the start, whether or not anything asks for it. */
export function takeValuesForDisposal(scope: ScopeState, values: readonly Registration[], firstOwn: number): void {
  for (const registration of values) {
    const { payload, dispose, key } = bindingIn(scope, registration);
    if (!scope.parent && isObject(payload)) shared.exempt.add(payload);
    const isOwn = dispose && registration.position >= firstOwn;
    if (isOwn && claim(payload, scope)) addEntry(scope, payload, undefined, dispose as Callback, key);
  }
}
