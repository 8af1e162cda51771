// A service must not keep one that lives in a shorter scope.
import { codeOf } from '../../declare/keys.js';
import type { KindRecord, LifetimeRecord } from '../../declare/scopes.js';
import { neverCommitted } from '../../errors/lifecycle.js';
import type { Complaint } from '../../errors/raise.js';
import { captive, noScope, ownedHasNoKind, reachBy } from '../../errors/wiring.js';
import { shortestPath } from '../algorithms.js';
import { handleOf, isNamed, lifetimeLabel, nodeName, opensScope, registrationOf } from '../node-facts.js';
import { COMMITS, SCOPED, type Fault, type Need, type Node } from '../node.js';
import { hasCommitHooks } from './hooks.js';

const isWithin = ({ within }: KindRecord, outer: unknown): boolean =>
  within !== undefined && (within === outer || isWithin(within, outer));

/** Whether a service of this lifetime can never have such a scope around it. */
export const outlives = (lifetime: LifetimeRecord, need: Need): boolean =>
  lifetime === 'singleton' || [need].flat().every((kind) => isWithin(kind, lifetime));

export const noScopeFor = (node: Node): Complaint =>
  noScope(
    isNamed(node) ? nodeName(node) : `The ${handleOf(node)}`,
    node.ownNeed && [node.ownNeed].flat().map((kind) => kind.name),
  );

/**
 * The path from `roots` to a node with a need that `isMissed` accepts or, if `anyScope`, to one that needs some scope.
 * With `sameScope`, it does not lead into the scopes that `owned()` and `runner()` open.
 */
export function pathToScope(
  roots: readonly Node[],
  isMissed: (need: Need) => boolean,
  anyScope: boolean,
  sameScope = false,
): Node[] | undefined {
  const search = (isOnPath: (node: Node) => boolean, isGoal: (node: Node) => unknown): Node[] | undefined => {
    const leadsOn = (node: Node): boolean => !(sameScope && opensScope(node)) && isOnPath(node);
    return shortestPath(roots.filter(leadsOn), (node) => node.deps.filter(leadsOn), isGoal);
  };
  // The two are sought apart: on the way to a missing kind there may be scoped services that have their scope.
  const toKind = search(
    ({ needs }) => needs.some(isMissed),
    ({ ownNeed }) => ownNeed && isMissed(ownNeed),
  );
  const toScoped = search(
    ({ flags }) => anyScope && (flags & SCOPED) > 0,
    (node) => node.lifetime === 'scoped' || hasCommitHooks(node),
  );
  return toScoped && !(toKind && toKind.length < toScoped.length) ? toScoped : toKind;
}

export function captiveFault(holder: Node): Fault {
  const { deps, lifetime } = holder;
  const isMissed = (need: Need): boolean => outlives(lifetime, need);
  return {
    subjects: [registrationOf(holder)],
    topic: 'captive',
    explain() {
      const kept = pathToScope(deps, isMissed, lifetime === 'singleton', true);
      // Nothing is kept captive behind owned(), but the scope that it opens is of no kind.
      const path = kept ?? pathToScope(deps, isMissed, false)!;
      const held = path.at(-1)!;
      if (!kept) return [{ ...noScopeFor(held), fix: ownedHasNoKind(codeOf(held.key)) }, path];
      if (held.lifetime === 'transient') return [neverCommitted(nodeName(held), 'held'), path];
      // The scope of owned() has no inputs, and commits nothing.
      const way = held.ownNeed ? 'current' : held.flags & COMMITS ? 'runner' : held.needs.length ? 'current' : 'owned';
      return [captive(nodeName(holder), lifetimeLabel(held), reachBy[way](codeOf(held.key))), path];
    },
  };
}
