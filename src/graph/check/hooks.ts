// Finds the lifecycle hooks that would never be called.
import { neverCommitted, neverStarted } from '../../errors/lifecycle.js';
import type { Complaint } from '../../errors/raise.js';
import { shortestPath } from '../algorithms.js';
import type { Site } from '../bindings/site.js';
import { hasHook, isNamed, nodeName, registrationOf } from '../node-facts.js';
import { COMMITS, SCOPED, type Fault, type Node, type RegisteredNode } from '../node.js';

export const hasCommitHooks = (node: Node): boolean => hasHook(node, 'commit', 'rollback');

/** Whether it has a start hook but no binding of its own: an `@Injectable` class, or one name of a family. */
export const startsUnlisted = (node: Node): boolean =>
  hasHook(node, 'start') && (registrationOf(node)!.position < 0 || !!registrationOf(node)!.family);

/** Only at these does `start()` have to search the graph. */
export const sitesWithUnlistedStart = new WeakSet<Site>();

/** Judges a service's own hooks by its lifetime. */
export function checkHooks(node: RegisteredNode): void {
  const { lifetime } = node;
  const refuse = (complain: (name: string) => Complaint): void => {
    node.fault ??= { subjects: [node.registration], topic: 'hook', explain: () => [complain(nodeName(node))] };
  };
  if (hasHook(node, 'start', 'stop') && lifetime !== 'singleton') refuse(neverStarted);
  if (startsUnlisted(node)) sitesWithUnlistedStart.add(node.site);
  if (!hasCommitHooks(node)) return;
  if (lifetime === 'singleton') refuse((name) => neverCommitted(name, 'singleton'));
  // Only a scope can commit, so even a transient needs one. This also keeps singletons from holding it.
  else if (typeof lifetime === 'string') node.flags |= COMMITS | SCOPED;
}

/** The fault of an `owned()` that leads to a commit hook: its scope is disposed, but never committed. */
export function ownedCommitFault(owned: Node): Fault {
  const committing = (node: Node): Node[] => node.deps.filter((dep) => dep.flags & COMMITS);
  return {
    subjects: [owned],
    topic: 'hook',
    explain() {
      const path = shortestPath(committing(owned), committing, hasCommitHooks)!;
      return [neverCommitted(nodeName(path.at(-1)!), 'owned', nodeName(path.find(isNamed)!)), path];
    },
  };
}
