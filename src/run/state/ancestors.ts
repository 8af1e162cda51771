// What a scope finds by looking at the scopes around it.
import type { BindingRecord, Callback } from '../../declare/bindings.js';
import type { Registration } from '../../graph/bindings/registration.js';
import type { Node } from '../../graph/node.js';
import { FOR_CALLER, FOR_SCOPE, type Context } from './context.js';
import type { ScopeState } from './scope.js';
import { CLOSED } from './status.js';

/** A parent does not know the children that have nothing to dispose, so each looks up instead. */
export function isClosed(scope: ScopeState): boolean {
  for (let at: ScopeState | undefined = scope; at !== undefined; at = at.parent) if (at.status & CLOSED) return true;
  return false;
}

export function isInside(scope: ScopeState | undefined, outer: unknown): boolean {
  while (scope && scope !== outer) scope = scope.parent;
  return scope === outer;
}

/** The nearest scope that opened the site at `level`. */
export function scopeAt(scope: ScopeState, level: number): ScopeState {
  while (scope.opensLevel !== level) scope = scope.parent!;
  return scope;
}

/** The scope that caches a node's instance and supplies its dependencies. */
export const homeOf = ({ lifetime, site }: Node, asker: ScopeState): ScopeState =>
  lifetime === 'scoped' || lifetime === 'transient' ? asker : scopeAt(asker, site.level);

/** A transient asked of the root is the caller's; one asked of a scope or a child is theirs. */
export const contextFor = (scope: ScopeState): Context => (scope.parent === undefined ? FOR_CALLER : FOR_SCOPE);

/** A binding with its value and functions, which the shared site of a child leaves out. */
export const bindingIn = (scope: ScopeState, { level, position, binding }: Registration): BindingRecord =>
  level === 0 || position < 0 ? binding : (scopeAt(scope, level).items[position] as BindingRecord);

export const functionIn = (scope: ScopeState, registration: Registration): Callback =>
  bindingIn(scope, registration).payload as Callback;
