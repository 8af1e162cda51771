// What a scope must dispose or wait for. A scope is listed with its parent only while there is any, so one that owns
// nothing can be dropped without being disposed.
import { DEFERS, type Node } from '../../graph/node.js';
import { after, type Pending } from '../async/pending.js';
import type { DisposalEntry, Hook } from '../state/records.js';
import { CLOSED, CUT_OFF, extrasOf, LISTED, UNORDERED, type ScopeState } from '../state/scope.js';

/** Lists a scope with its parent, and so on up. */
export function listScope(scope: ScopeState): void {
  for (let at = scope; !(at.status & LISTED);) {
    const { parent, extras } = at;
    at.status |= LISTED;
    // Something was built after its container had been disposed, by a constructor that disposed it.
    if (at.status & CLOSED) at.shared.tree.engine.disposeSoon(at);
    if (parent === undefined) return;
    if (extras?.openedBy !== undefined) {
      (extrasOf(parent).ownedScopes ??= new Map()).set(at, parent.firstEntry);
      parent.status |= UNORDERED;
    } else {
      if ((at.earlierSibling = parent.lastChild) !== undefined) at.earlierSibling.laterSibling = at;
      parent.lastChild = at;
    }
    at = parent;
  }
}

/** Wakes whoever waits for the scope. */
export function notify({ extras }: ScopeState): void {
  const listeners = extras?.listeners;
  if (listeners === undefined) return;
  extras!.listeners = undefined;
  for (const listener of listeners) listener();
}

/** Whether a scope can leave the list without being disposed. The root stays, to spare each request listing it anew. */
const isIdle = ({ parent, status, firstEntry, lastChild, extras }: ScopeState): boolean =>
  parent !== undefined &&
  !(status & CLOSED) &&
  !firstEntry &&
  !lastChild &&
  !(extras && (extras.busyCount || extras.ownedScopes?.size || extras.unsettled || extras.startable));

/** Takes a scope off its parent's list, and each one above that was listed only for its sake. */
export function unlistScope(scope: ScopeState): void {
  for (let at: ScopeState | undefined = scope; at !== undefined;) {
    const { parent, earlierSibling, laterSibling }: ScopeState = at;
    at.status &= ~LISTED;
    at.disposal = at.earlierSibling = at.laterSibling = undefined;
    if (at.extras?.openedBy !== undefined) parent!.extras!.ownedScopes!.delete(at);
    else if (laterSibling !== undefined) laterSibling.earlierSibling = earlierSibling;
    else if (parent !== undefined) parent.lastChild = earlierSibling;
    if (earlierSibling !== undefined) earlierSibling.laterSibling = laterSibling;
    notify(at);
    at = parent !== undefined && isIdle(parent) ? parent : undefined;
  }
}

/** `scope` and the listed scopes below it, each after its parent. */
export function listedScopes(scope: ScopeState): ScopeState[] {
  const scopes = [scope];
  for (const { lastChild, extras } of scopes) {
    const children: ScopeState[] = [];
    for (let child = lastChild; child; child = child.earlierSibling) children.push(child);
    for (const child of [...children.reverse(), ...(extras?.ownedScopes?.keys() ?? [])]) scopes.push(child);
  }
  return scopes;
}

/** Makes the disposal of `scope` wait for `work`. A hook or a disposer has `onFailure`; `stop()` may cut off the rest. */
export function holdUntil(scope: ScopeState, work: Pending, onFailure?: (thrown: unknown) => void): void {
  const extras = extrasOf(scope);
  const release = (outcome: unknown): void => {
    if (work.hasFailed) onFailure?.(outcome);
    if (onFailure) extras.hookCount--;
    if (--extras.busyCount && !(scope.status & CUT_OFF)) return;
    if (isIdle(scope)) unlistScope(scope);
    else notify(scope);
  };
  listScope(scope);
  extras.busyCount++;
  if (onFailure) extras.hookCount++;
  after(work, release, release);
}

/** Leaves an object for the scope to dispose. */
export function addEntry(
  scope: ScopeState,
  instance: unknown,
  node: Node | undefined,
  hook?: Hook,
  key = node?.key,
): void {
  listScope(scope);
  if (node !== undefined && node.flags & DEFERS) scope.status |= UNORDERED;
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
