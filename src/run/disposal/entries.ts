// The list of calls that a scope has to make when it is disposed.
import { BUILT_OUT_OF_ORDER, type Node } from '../../graph/node.js';
import type { DisposalEntry, Hook } from '../state/records.js';
import type { ScopeState } from '../state/scope.js';
import { UNORDERED } from '../state/status.js';
import { attachScope } from './attached-scopes.js';

/** Leaves an object for the scope to dispose. */
export function addEntry(
  scope: ScopeState,
  instance: unknown,
  node: Node | undefined,
  hook?: Hook,
  key = node?.key,
): void {
  attachScope(scope);
  if (node !== undefined && node.flags & BUILT_OUT_OF_ORDER) scope.status |= UNORDERED;
  scope.firstEntry = { instance, node, key, step: 'dispose', hook, nextEntry: scope.firstEntry };
}

/** Puts `entries` at the front of the list, in their order. */
export function prependEntries(scope: ScopeState, entries: readonly DisposalEntry[]): void {
  for (let i = entries.length; i--;) {
    entries[i]!.nextEntry = scope.firstEntry;
    scope.firstEntry = entries[i];
  }
}

/** The entries, from the one to be disposed first. */
export function entriesOf({ firstEntry }: ScopeState): DisposalEntry[] {
  const entries: DisposalEntry[] = [];
  for (let entry = firstEntry; entry !== undefined; entry = entry.nextEntry) entries.push(entry);
  return entries;
}
