// Disposes a scope, one call at a time: stop hooks, then its children, then rollbacks, then what it owns. The same steps
// serve `using` and `await using`.
import { NONE } from '../../declare/class-records.js';
import { nameOf } from '../../declare/keys.js';
import { disposalFailed, disposalMustWait, type DisposerError } from '../../errors/running.js';
import { doNothing, fromPromise, ignore, isThenable } from '../async/pending.js';
import { activity, isTrackedInside } from '../state/activity.js';
import type { Disposal, DisposalEntry } from '../state/records.js';
import { extrasOf, type ScopeState } from '../state/scope.js';
import { ATTACHED, CLOSED, CUT_OFF, IN_DISPOSER, STOPPABLE, UNORDERED } from '../state/status.js';
import { attachedScopes, delayDisposal, detachScope, notify } from './attached-scopes.js';
import { callEntry, isKnownAsync } from './disposers.js';
import { prependEntries } from './entries.js';
import { putEntriesInOrder } from './order.js';
import { takeStopHooks, takeUnsettled, undoEntries } from './undo.js';

const DONE = Promise.resolve();

export const errorOfEntry = ({ key, hook }: DisposalEntry, thrown: unknown): DisposerError => [
  nameOf(key),
  thrown,
  !hook,
];

function recordError({ disposal }: ScopeState, entry: DisposalEntry, thrown: unknown): void {
  (disposal!.disposerErrors ??= []).push(errorOfEntry(entry, thrown));
}

function awaitEntry(scope: ScopeState, entry: DisposalEntry, result: PromiseLike<unknown>): void {
  delayDisposal(scope, fromPromise(result), (thrown) => recordError(scope, entry, thrown));
}

function runEntry(scope: ScopeState, entry: DisposalEntry, sync: boolean): void {
  scope.status |= IN_DISPOSER;
  activity.disposers++;
  try {
    const result = callEntry(entry, sync);
    if (result !== entry.instance && isThenable(result)) awaitEntry(scope, entry, result);
  } catch (thrown) {
    recordError(scope, entry, thrown);
  }
  activity.disposers--;
  scope.status &= ~IN_DISPOSER;
}

/** Whether disposing `scope` would have to wait for code that is on the stack. */
export const isRunningInside = (scope: ScopeState): boolean =>
  isTrackedInside(scope) ||
  (activity.disposers > 0 && attachedScopes(scope).some(({ status }) => status & IN_DISPOSER));

/** Lets go of instances and inputs, unless a creation that is on the stack or was cut off may still read them. */
function release(scope: ScopeState): void {
  if (activity.depth > 0 || scope.status & CUT_OFF) return;
  const { extras } = scope;
  scope.slots = [];
  scope.items = NONE;
  if (extras !== undefined)
    extras.notes = extras.unindexed = extras.settled = extras.startable = extras.newLazies = undefined;
}

/** Makes the scope part of `disposal`, unless another that is still active has it. */
function takeOver(scope: ScopeState, disposal: Disposal): boolean {
  const other = scope.disposal;
  if (other !== undefined) {
    if (other.isActive) return false;
    if (other.disposerErrors?.length) (disposal.disposerErrors ??= []).push(...other.disposerErrors.splice(0));
  }
  scope.disposal = disposal;
  scope.status |= CLOSED;
  return true;
}

function queueStopHooks(scope: ScopeState): void {
  const entries = takeStopHooks(scope);
  // One more call that does nothing keeps the children alive until the last hook has finished.
  if (entries.length) prependEntries(scope, [...entries, { ...entries[0]!, hook: doNothing }]);
}

/** Goes as far as it can without waiting. Returns the scope at which it had to stop, if it did. */
function drain(top: ScopeState, disposal: Disposal, sync: boolean): ScopeState | undefined {
  for (let scope = top; ;) {
    if (scope.disposal !== disposal && !takeOver(scope, disposal)) return scope;
    const { status, extras, lastChild } = scope;
    const isStopping = status & STOPPABLE || scope.firstEntry?.step === 'stop';
    if (lastChild !== undefined && !isStopping) {
      scope = lastChild;
      continue;
    }
    if (extras !== undefined && (status & CUT_OFF ? extras.hookCount : extras.busyCount) > 0) return scope;
    if (status & STOPPABLE) {
      queueStopHooks(scope);
      continue;
    }
    if (!isStopping) {
      if (status & UNORDERED) putEntriesInOrder(scope);
      if (extras?.unsettled !== undefined) prependEntries(scope, undoEntries(takeUnsettled(scope), 'rollback'));
    }

    const entry = scope.firstEntry;
    if (entry === undefined) {
      detachScope(scope);
      release(scope);
      if (scope === top) return undefined;
      scope = scope.parent!;
    } else if (entry.step === 'scope') {
      if (extras!.ownedScopes!.has(entry.instance as ScopeState)) scope = entry.instance as ScopeState;
      else scope.firstEntry = entry.nextEntry;
    } else if (sync && isKnownAsync(entry)) return scope;
    else {
      scope.firstEntry = entry.nextEntry;
      runEntry(scope, entry, sync);
    }
  }
}

async function finishLater(scope: ScopeState, disposal: Disposal, stoppedAt: ScopeState | undefined): Promise<void> {
  do {
    await (stoppedAt && new Promise<void>((wake) => (extrasOf(stoppedAt!).listeners ??= []).push(wake)));
  } while ((stoppedAt = scope.status & ATTACHED ? drain(scope, disposal, false) : undefined));
  release(scope);
  if (disposal.disposerErrors) throw disposalFailed(disposal.disposerErrors);
}

export function dispose(scope: ScopeState): Promise<void> {
  // A creation that is on the stack gets to finish first, and is disposed with the rest.
  const isCreating = activity.depth > 0;
  if (!((scope.status |= CLOSED) & ATTACHED) && !isCreating) {
    release(scope);
    return DONE;
  }
  const disposal: Disposal = { disposerErrors: undefined, isActive: true };
  const stoppedAt = isCreating ? undefined : drain(scope, disposal, false);
  const mustWait = isCreating || stoppedAt !== undefined;
  if (!mustWait && disposal.disposerErrors === undefined) return DONE;
  const done = mustWait
    ? finishLater(scope, disposal, stoppedAt)
    : Promise.reject(disposalFailed(disposal.disposerErrors!));
  if (!isRunningInside(scope)) return done;
  // This disposal waits for the very code that called it, which must not wait for it in turn.
  ignore(done);
  return DONE;
}

export const disposeSoon = (scope: ScopeState): void => ignore(DONE.then(() => dispose(scope)));

export function disposeNow(scope: ScopeState): void {
  if (!((scope.status |= CLOSED) & ATTACHED)) return release(scope);
  if (scope.disposal?.isActive && isRunningInside(scope)) return;
  const disposal: Disposal = { disposerErrors: undefined, isActive: true };
  const stoppedAt = drain(scope, disposal, true);
  if (stoppedAt) {
    disposal.isActive = false;
    for (let at: ScopeState | undefined = stoppedAt; at; at = at.parent) notify(at);
    const slow = stoppedAt.disposal === disposal && !stoppedAt.extras?.busyCount && stoppedAt.firstEntry;
    throw disposalMustWait(slow ? nameOf(slow.key) : undefined, disposal.disposerErrors ?? []);
  }
  if (disposal.disposerErrors) throw disposalFailed(disposal.disposerErrors);
}
