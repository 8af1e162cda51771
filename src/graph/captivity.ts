// A service must not keep one that lives in a shorter scope.
import type { KindRecord, LifetimeRecord } from '../declare/scopes.js';
import type { Complaint } from '../errors/raise.js';
import { captive, noScope } from '../errors/wiring.js';
import { shortestPath } from './algorithms.js';
import { SCOPED, type Fault, type Need, type Node } from './node.js';

const isWithin = ({ within }: KindRecord, outer: unknown): boolean =>
  within !== undefined && (within === outer || isWithin(within, outer));

/** Whether a service of this lifetime can never have such a scope around it. */
export const outlives = (lifetime: LifetimeRecord, need: Need): boolean =>
  lifetime === 'singleton' || [need].flat().every((kind) => isWithin(kind, lifetime));

export const noScopeFor = ({ name, need }: Node): Complaint =>
  noScope(name!, need && [need].flat().map((kind) => kind.name));

/** The path from `roots` to a service with a need that `isMissed` accepts or, if `anyScope`, to a `'scoped'` one. */
export function pathToScope(
  roots: readonly Node[],
  isMissed: (need: Need) => boolean,
  anyScope: boolean,
  avoid?: 'owned',
): Node[] | undefined {
  const leadsOn = (node: Node): boolean =>
    !(avoid && node.handle === avoid) && ((anyScope && (node.flags & SCOPED) > 0) || node.needs.some(isMissed));
  return shortestPath(
    roots.filter(leadsOn),
    (node) => node.deps.filter(leadsOn),
    (node) => (node.need ? isMissed(node.need) : anyScope && node.lifetime === 'scoped'),
  );
}

export function captiveFault(holder: Node): Fault {
  const { deps, lifetime } = holder;
  const isMissed = (need: Need): boolean => outlives(lifetime, need);
  return {
    subjects: [holder.registration],
    topic: 'captive',
    explain() {
      const kept = pathToScope(deps, isMissed, lifetime === 'singleton', 'owned');
      if (kept) return [captive(holder.name!, kept.at(-1)!.name!, kept.at(-1)!.label), kept];
      // Nothing is kept captive behind owned(), but the scope that it opens is of no kind.
      const path = pathToScope(deps, isMissed, false)!;
      return [noScopeFor(path.at(-1)!), path];
    },
  };
}
