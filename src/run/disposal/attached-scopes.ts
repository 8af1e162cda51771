// A scope is attached to its parent only while it has something to dispose or to wait for, so one that owns
// nothing can be dropped without being disposed.
import { after, type Pending } from '../async/pending.js';
import { extrasOf, type ScopeState } from '../state/scope.js';
import { ATTACHED, CLOSED, CUT_OFF, UNORDERED } from '../state/status.js';

/** Attaches a scope to its parent, and so on up. */
export function attachScope(scope: ScopeState): void {
  for (let at = scope; !(at.status & ATTACHED);) {
    const { parent, extras } = at;
    at.status |= ATTACHED;
    // Something was built after its container had been disposed, by a constructor that disposed it.
    if (at.status & CLOSED) at.siteState.tree.upcalls.disposeSoon(at);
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

/** Whether a scope can be detached without being disposed. The root stays, to spare each request attaching it anew. */
const isIdle = ({ parent, status, firstEntry, lastChild, extras }: ScopeState): boolean =>
  parent !== undefined &&
  !(status & CLOSED) &&
  !firstEntry &&
  !lastChild &&
  !(extras && (extras.busyCount || extras.ownedScopes?.size || extras.unsettled || extras.startable));

/** Detaches a scope, and each one above that was attached only for its sake. */
export function detachScope(scope: ScopeState): void {
  for (let at: ScopeState | undefined = scope; at !== undefined;) {
    const { parent, earlierSibling, laterSibling }: ScopeState = at;
    at.status &= ~ATTACHED;
    at.disposal = at.earlierSibling = at.laterSibling = undefined;
    if (at.extras?.openedBy !== undefined) parent!.extras!.ownedScopes!.delete(at);
    else if (laterSibling !== undefined) laterSibling.earlierSibling = earlierSibling;
    else if (parent !== undefined) parent.lastChild = earlierSibling;
    if (earlierSibling !== undefined) earlierSibling.laterSibling = laterSibling;
    notify(at);
    at = parent !== undefined && isIdle(parent) ? parent : undefined;
  }
}

/** `scope` and the attached scopes below it, each after its parent. */
export function attachedScopes(scope: ScopeState): ScopeState[] {
  const scopes = [scope];
  for (const { lastChild, extras } of scopes) {
    const children: ScopeState[] = [];
    for (let child = lastChild; child; child = child.earlierSibling) children.push(child);
    for (const child of [...children.reverse(), ...(extras?.ownedScopes?.keys() ?? [])]) scopes.push(child);
  }
  return scopes;
}

/** Makes the disposal of `scope` wait for `work`. A hook or a disposer has `onFailure`; `stop()` may cut off the rest. */
export function delayDisposal(scope: ScopeState, work: Pending, onFailure?: (thrown: unknown) => void): void {
  const extras = extrasOf(scope);
  const release = (outcome: unknown): void => {
    if (work.hasFailed) onFailure?.(outcome);
    if (onFailure) extras.hookCount--;
    if (--extras.busyCount && !(scope.status & CUT_OFF)) return;
    if (isIdle(scope)) detachScope(scope);
    else notify(scope);
  };
  attachScope(scope);
  extras.busyCount++;
  if (onFailure) extras.hookCount++;
  after(work, release, release);
}
