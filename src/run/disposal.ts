// Disposes a frame: its children, then what it owns, one at a time. The same steps serve `using` and `await using`.
import type { Callback } from '../declare/bindings.js';
import { callMember, NONE } from '../declare/class-records.js';
import { nameOf } from '../declare/keys.js';
import { isAsyncFunction, shared } from '../declare/shared.js';
import { disposalFailed, disposalMustWait } from '../errors/running.js';
import { disposerOf, methodAt } from './disposable.js';
import { putInOrder } from './disposal-order.js';
import type { Frame } from './frame.js';
import { activity, isRunningInside } from './job.js';
import { hold, notify, retire, type Disposal, type Entry, type Ledger } from './ledger.js';
import { fromPromise, ignore, isThenable } from './waiting.js';

const DONE = Promise.resolve();

const methodOf = (object: unknown, sync: boolean): Callback | undefined =>
  (sync ? methodAt(object, Symbol.dispose) : undefined) ?? disposerOf(object);

/** Whether it can be told, without calling it, that a disposer would have to be waited for. */
function isSlow({ instance, how }: Entry): boolean {
  if (how) return isAsyncFunction(typeof how === 'object' ? methodAt(instance, how.name!) : how);
  return (
    isAsyncFunction(methodOf(instance, true)) ||
    (!methodAt(instance, Symbol.dispose) && !!methodAt(instance, Symbol.asyncDispose))
  );
}

function callDisposer({ instance, how }: Entry, sync: boolean): unknown {
  if (typeof how === 'object') return callMember(instance, how);
  if (typeof how !== 'function') return methodOf(instance, sync)?.call(instance);
  // The option may hand the object back to a pool, which hands it out again.
  shared.claimed.delete(instance as object);
  return how(instance);
}

function note({ disposal }: Ledger, { key }: Entry, thrown: unknown): void {
  (disposal!.mishaps ??= []).push([nameOf(key), thrown]);
}

function disposeEntry(ledger: Ledger, entry: Entry, sync: boolean): void {
  const outer = activity.frames;
  activity.frames = { frame: ledger.frame, outer };
  try {
    const result = callDisposer(entry, sync);
    if (result !== entry.instance && isThenable(result)) awaitDisposer(ledger, entry, result);
  } catch (thrown) {
    note(ledger, entry, thrown);
  }
  activity.frames = outer;
}

function awaitDisposer(ledger: Ledger, entry: Entry, result: PromiseLike<unknown>): void {
  hold(ledger.frame, fromPromise(result), (thrown) => note(ledger, entry, thrown));
}

/** Lets go of instances and inputs, unless a creation on the stack may still read them. */
function release(frame: Frame): void {
  if (activity.depth > 0) return;
  frame.slots = [];
  frame.items = NONE;
  frame.notes = undefined;
}

/** Goes as far as it can without waiting. Returns the ledger at which it had to stop, if it did. */
function drain(top: Ledger, disposal: Disposal, sync: boolean): Ledger | undefined {
  for (let ledger = top; ;) {
    const other = ledger.disposal;
    if (other !== disposal) {
      if (other?.active) return ledger;
      if (other?.mishaps?.length) (disposal.mishaps ??= []).push(...other.mishaps.splice(0));
      ledger.disposal = disposal;
      ledger.frame.closed = true;
    }
    if (ledger.child !== undefined) {
      ledger = ledger.child;
      continue;
    }
    if (ledger.pending > 0) return ledger;
    if (ledger.unordered) putInOrder(ledger);
    const { first: entry, frame } = ledger;
    if (entry === undefined) {
      retire(ledger);
      release(frame);
      if (ledger === top) return undefined;
      ledger = frame.parent!.ledger!;
      continue;
    }
    if (entry.how === 'scope') {
      if (ledger.owned!.has(entry.instance as Ledger)) ledger = entry.instance as Ledger;
      else ledger.first = entry.next;
      continue;
    }
    if (sync && isSlow(entry)) return ledger;
    ledger.first = entry.next;
    disposeEntry(ledger, entry, sync);
  }
}

const outcome = ({ mishaps }: Disposal): Promise<void> => (mishaps ? Promise.reject(disposalFailed(mishaps)) : DONE);

async function finishLater(frame: Frame, disposal: Disposal, stoppedAt: Ledger | undefined): Promise<void> {
  do {
    await (stoppedAt && new Promise<void>((wake) => (stoppedAt!.listeners ??= []).push(wake)));
  } while ((stoppedAt = frame.ledger && drain(frame.ledger, disposal, false)));
  release(frame);
  if (disposal.mishaps) throw disposalFailed(disposal.mishaps);
}

export function dispose(frame: Frame): Promise<void> {
  frame.closed = true;
  const { ledger } = frame;
  if (ledger === undefined && activity.depth === 0) {
    release(frame);
    return DONE;
  }
  const disposal: Disposal = { mishaps: undefined, active: true };
  // A creation that is on the stack gets to finish first, and is disposed with the rest.
  const stoppedAt = activity.depth > 0 ? undefined : drain(ledger!, disposal, false);
  const done = stoppedAt || activity.depth > 0 ? finishLater(frame, disposal, stoppedAt) : outcome(disposal);
  if (!isRunningInside(frame)) return done;
  // This disposal waits for the very code that called it, which must not wait for it in turn.
  ignore(done);
  return DONE;
}

export function disposeNow(frame: Frame): void {
  frame.closed = true;
  const { ledger } = frame;
  if (ledger === undefined) return release(frame);
  if (ledger.disposal?.active && isRunningInside(frame)) return;
  const disposal: Disposal = { mishaps: undefined, active: true };
  const stoppedAt = drain(ledger, disposal, true);
  if (stoppedAt) {
    disposal.active = false;
    for (let at: Frame | undefined = stoppedAt.frame; at?.ledger; at = at.parent) notify(at.ledger);
    const slow = stoppedAt.disposal === disposal && !stoppedAt.pending && stoppedAt.first;
    throw disposalMustWait(slow ? nameOf(slow.key) : undefined, disposal.mishaps ?? []);
  }
  if (disposal.mishaps) throw disposalFailed(disposal.mishaps);
}
