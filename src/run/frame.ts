import type { BindingRecord } from '../declare/bindings.js';
import { NONE } from '../declare/class-records.js';
import type { Item } from '../graph/items.js';
import type { Node } from '../graph/node.js';
import type { Registration, Site } from '../graph/site.js';
import type { Ledger } from './ledger.js';

/** What a root and all the containers below it have in common. */
export interface Tree {
  readonly codegen: boolean | undefined;
  /** Makes the public face of a frame. */
  readonly face: (frame: Frame) => unknown;
  /** Whether scopes record every object that they own in the shared set. See `ownership.ts`. */
  claimsAll: boolean;
}

/** Up to this many slots are reserved at once. Beyond it they are added on use, so that opening a scope stays cheap. */
const RESERVED_SLOTS = 32;

/** The state of one container: a root, a scope or a child. */
export class Frame {
  /** Inputs first, then cached instances. See `cache.ts`. */
  slots: unknown[];
  /** More about the slots that hold `BUSY`. */
  notes: unknown[] | undefined = undefined;
  /** The frame that opened this site: this one, unless it is a plain scope. */
  readonly base: Frame;
  /** Exists only while there is something to dispose or to wait for, here or below. */
  ledger: Ledger | undefined = undefined;
  closed = false;
  container: unknown = undefined;

  constructor(
    readonly tree: Tree,
    readonly site: Site,
    readonly parent: Frame | undefined,
    /** The items of a root or a child, with their values and functions. */
    public items: readonly Item[] = NONE,
    isPlainScope = false,
    /** The `owned()` that opened this scope. */
    readonly holder?: Node,
  ) {
    this.slots = new Array<unknown>(site.slots <= RESERVED_SLOTS ? site.slots : site.inputs);
    this.base = isPlainScope ? parent!.base : this;
  }
}

/** A parent does not know the children that have nothing to dispose, so each looks up instead. */
export function isClosed(frame: Frame): boolean {
  for (let at: Frame | undefined = frame; at !== undefined; at = at.parent) if (at.closed) return true;
  return false;
}

export function isInside(frame: Frame | undefined, outer: Frame): boolean {
  while (frame && frame !== outer) frame = frame.parent;
  return frame === outer;
}

/** The nearest frame that opened `site`. */
export function frameAt(frame: Frame, site: Site): Frame {
  let at = frame.base;
  while (at.site !== site) at = at.parent!.base;
  return at;
}

/** The frame that caches a node's instance and supplies its dependencies. */
export const homeOf = (node: Node, asker: Frame): Frame =>
  node.lifetime === 'scoped' || node.lifetime === 'transient' ? asker : frameAt(asker, node.site);

/** A binding with its value and functions, which the shared site of a child leaves out. */
export function bindingOf({ site, index, binding }: Registration, frame: Frame): BindingRecord {
  return site.parent === undefined || index < 0 ? binding : (frameAt(frame, site).items[index] as BindingRecord);
}
