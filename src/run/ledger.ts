// What a frame must dispose or wait for. A frame has a ledger, and its parent knows of it, only while there is any.
import type { Callback } from '../declare/bindings.js';
import type { Member } from '../declare/class-records.js';
import type { Mishap } from '../errors/running.js';
import { DEFERS, type Node } from '../graph/node.js';
import { dispose } from './disposal.js';
import type { Frame } from './frame.js';
import { follow, ignore, type Pending } from './waiting.js';

export interface Entry {
  /** The object, or the ledger of an owned scope. */
  readonly instance: unknown;
  /** Undefined for a supplied value. */
  readonly node: Node | undefined;
  readonly key: unknown;
  /** A binding's option, a `@PreDestroy` method, or else the object's own way. */
  readonly how: Callback | Member | 'scope' | undefined;
  /** The entry that is disposed after this one. */
  next: Entry | undefined;
}

/** One call of `dispose()`, or a synchronous one that had to give up. */
export interface Disposal {
  mishaps: Mishap[] | undefined;
  active: boolean;
}

export class Ledger {
  /** The entry to be disposed first: the latest, until they are put in order. */
  first: Entry | undefined = undefined;
  /** Set when the order of creation may not be the order of need. */
  unordered = false;
  /** The latest child. Children are a linked list, since one joins and leaves for each request. */
  child: Ledger | undefined = undefined;
  earlier: Ledger | undefined = undefined;
  later: Ledger | undefined = undefined;
  /** Scopes opened by `owned()`, each with the entry that came before it. */
  owned: Map<Ledger, Entry | undefined> | undefined = undefined;
  /** Creations and disposers that are under way. */
  pending = 0;
  disposal: Disposal | undefined = undefined;
  listeners: (() => void)[] | undefined = undefined;

  constructor(readonly frame: Frame) {}
}

const ledgerOf = (frame: Frame): Ledger => frame.ledger ?? openLedger(frame);

function openLedger(frame: Frame): Ledger {
  let ledger = (frame.ledger = new Ledger(frame));
  for (let at = frame; ;) {
    // Something was built after its container had been disposed, by a constructor that disposed it.
    if (at.closed) disposeSoon(at);
    const { parent, holder } = at;
    if (parent === undefined) break;
    const known = parent.ledger;
    const above = (parent.ledger = known ?? new Ledger(parent));
    if (holder !== undefined) {
      (above.owned ??= new Map()).set(ledger, above.first);
      above.unordered = true;
    } else {
      if ((ledger.earlier = above.child) !== undefined) ledger.earlier.later = ledger;
      above.child = ledger;
    }
    if (known !== undefined) break;
    at = parent;
    ledger = above;
  }
  return frame.ledger;
}

const disposeSoon = (frame: Frame): void => ignore(Promise.resolve(frame).then(dispose));

export function notify(ledger: Ledger): void {
  const { listeners } = ledger;
  if (listeners === undefined) return;
  ledger.listeners = undefined;
  for (const listener of listeners) listener();
}

/** Whether a ledger can go without being disposed. The root keeps its own, to spare each request making it anew. */
const isIdle = ({ frame, first, child, owned, pending }: Ledger): boolean =>
  frame.parent !== undefined && !frame.closed && !first && !child && !owned?.size && !pending;

/** Takes a ledger out of the tree, and each one above that was there only for its sake. */
export function retire(first: Ledger): void {
  for (let ledger: Ledger | undefined = first; ledger !== undefined;) {
    const { frame, earlier, later }: Ledger = ledger;
    const above: Ledger | undefined = frame.parent?.ledger;
    frame.ledger = undefined;
    if (frame.holder !== undefined) above!.owned!.delete(ledger);
    else if (later !== undefined) later.earlier = earlier;
    else if (above !== undefined) above.child = earlier;
    if (earlier !== undefined) earlier.later = later;
    notify(ledger);
    ledger = above !== undefined && isIdle(above) ? above : undefined;
  }
}

/** Makes the disposal of `frame` wait for `work`. */
export function hold(frame: Frame, work: Pending, onFailure?: (thrown: unknown) => void): void {
  const ledger = ledgerOf(frame);
  const release = (outcome: unknown): void => {
    if (work.failed) onFailure?.(outcome);
    if (--ledger.pending) return;
    if (isIdle(ledger)) retire(ledger);
    else notify(ledger);
  };
  ledger.pending++;
  follow(work, release, release);
}

export function enter(
  frame: Frame,
  instance: unknown,
  node: Node | undefined,
  how: Entry['how'],
  key = node?.key,
): void {
  const ledger = ledgerOf(frame);
  if (node !== undefined && node.flags & DEFERS) ledger.unordered = true;
  ledger.first = { instance, node, key, how, next: ledger.first };
}

/** The entries, from the one to be disposed first. */
export function entriesOf({ first }: Ledger): Entry[] {
  const entries: Entry[] = [];
  for (let entry = first; entry !== undefined; entry = entry.next) entries.push(entry);
  return entries;
}
