// Refuses a synchronous call before it builds anything, if it is known that it would have to wait.
import { raise } from '../../errors/raise.js';
import { asyncRequired } from '../../errors/running.js';
import { handleOf, isAsync, isRootSingleton, nodeName } from '../../graph/node-facts.js';
import { ASYNC, type Node } from '../../graph/node.js';
import { stepsOf } from '../../graph/report/paths.js';
import { keptFor } from '../build/kept.js';
import { activity } from '../state/activity.js';
import { homeOf } from '../state/ancestors.js';
import type { Resolver, ScopeState } from '../state/scope.js';
import { BUSY, peek } from '../state/slots.js';

/** A node, the scope that would ask for it, and whether an `owned()` has opened a new scope on the way. */
type Visit = readonly [node: Node, scope: ScopeState, inNewScope: boolean, from?: Visit];

export function lookAhead(resolver: Resolver, asker: ScopeState): void {
  const seen = new Map<Node, (ScopeState | true)[]>();
  const visits: Visit[] = [[resolver.node, asker, false]];
  // If only the root's singletons were async, and they are built, no later call needs to look.
  let isReadyForGood = true;
  for (const visit of visits) {
    const [node, scope, inNewScope] = visit;
    const { lifetime } = node;
    const home = homeOf(node, scope);
    const isFresh = lifetime === 'transient' || (lifetime === 'scoped' && inNewScope);
    const where = (isFresh && inNewScope) || home;
    const seenIn = seen.get(node) ?? [];
    if (!(node.flags & ASYNC) || seenIn.includes(where)) continue;
    seen.set(node, [...seenIn, where]);

    const { slot, mustCallMake } = asker.siteState.tree.upcalls.resolverOf(node);
    const kept = mustCallMake && keptFor(node, scope, inNewScope);
    const content = kept ? peek(...kept) : isFresh ? undefined : slot && peek(home, slot);
    if (content && (kept || content === BUSY || !isRootSingleton(node))) isReadyForGood = false;
    // From inside a creation, a busy service may mean a cycle. Building it will tell.
    if (content && (content !== BUSY || activity.depth)) continue;
    if (isAsync(node)) {
      const path: Node[] = [];
      for (let at: Visit | undefined = visit; at; at = at[3]) path.push(at[0]);
      throw raise(asyncRequired(nodeName(node)), stepsOf(path.reverse()));
    }
    for (const dep of node.deps) visits.push([dep, home, handleOf(node) === 'owned' || (isFresh && inNewScope), visit]);
  }
  if (isReadyForGood) resolver.looksAhead = false;
}
