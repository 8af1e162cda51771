// A scope that had an instance for a key when that was replaced goes on giving it, as a request in flight should.
import { homeSite } from '../../graph/bindings/lookup.js';
import { unwrapped } from '../../graph/bindings/registration.js';
import type { Node, RegisteredNode } from '../../graph/node.js';
import { scopeAt } from '../state/ancestors.js';
import type { Slot } from '../state/records.js';
import type { Make, Resolver, ScopeState } from '../state/scope.js';
import { BUSY, peek } from '../state/slots.js';
import { contentOf } from './cache.js';

/** Where the older instance is that `asker` gets in place of the node's, or that a new scope inside it would. */
export function keptFor(node: Node, asker: ScopeState, inNewScope = false): [ScopeState, Slot] | undefined {
  const { key, registration } = node as RegisteredNode;
  const inner = unwrapped(registration);
  // A child's own binding or wrap of the key is not bypassed.
  for (let scope = asker; scope.parent && scope.siteState.level >= registration.level; scope = scope.parent) {
    for (const { slot, level, previous, lifetime } of scope.extras?.kept?.get(key) ?? []) {
      const home =
        lifetime === 'scoped'
          ? !inNewScope && asker
          : scopeAt(asker, homeSite(asker.siteState.site, lifetime, scope.siteState.level).level);
      const applies = home === scope && previous.visibleIn === inner.visibleIn && inner.level <= level;
      if (applies && peek(scope, slot)) return [scope, slot];
    }
  }
  return undefined;
}

export const keepingOldInstances =
  ({ node, mayWait }: Resolver, make: Make): Make =>
  (asker, context, args) => {
    const kept = keptFor(node, asker);
    if (kept && (mayWait || peek(...kept) !== BUSY)) return contentOf(node, ...kept, context);
    // The new graph cannot wait for an old creation. Having given the new service, the scope stays with it.
    kept?.[0].extras!.kept!.delete(node.key);
    return make(asker, context, args);
  };
