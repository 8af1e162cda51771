// Finds the lifecycle hooks that would never be called.
import { neverCommitted, neverStarted } from '../../errors/lifecycle.js';
import type { Complaint } from '../../errors/raise.js';
import { shortestPath } from '../algorithms.js';
import { hasHook, nodeName } from '../node-facts.js';
import { COMMITS, SCOPED, type Fault, type Node, type RegisteredNode } from '../node.js';

export const hasCommitHooks = (node: Node): boolean => hasHook(node, 'commit', 'rollback');

/** Judges a service's own hooks by its lifetime. */
export function checkHooks(node: RegisteredNode): void {
  const { lifetime } = node;
  const refuse = (complain: (name: string) => Complaint): void => {
    node.fault ??= { subjects: [node.registration], topic: 'hook', explain: () => [complain(nodeName(node))] };
  };
  if (hasHook(node, 'start', 'stop') && lifetime !== 'singleton') refuse(neverStarted);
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
      return [neverCommitted(nodeName(path.at(-1)!), 'owned'), path];
    },
  };
}
