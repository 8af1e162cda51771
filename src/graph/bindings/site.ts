import { NONE } from '../../declare/class-records.js';
import type { KindRecord } from '../../declare/scopes.js';
import type { Item } from './items.js';
import { inListedOrder, inputRegistration, type Registration } from './registration.js';

/** All that one site says about one key. */
export interface KeyEntry {
  /** Every `bind` and `bindDefault`, and those of them that count, with implied classes: at most one for each view. */
  listed: readonly Registration[];
  inForce: readonly Registration[];
  contributions: readonly Registration[];
  wraps: readonly Registration[];
  /** The kinds of scope that have the key as an input, and what the key means while none of them is open. */
  suppliers: readonly KindRecord[];
  unopenedInput?: Registration;
  /** The last replacement, which also applies wherever the key is implied by `toClass`, now or later. */
  replacement?: Registration;
  changedAt: number;
}

/** Interceptors and fallbacks have no key, so they are filed as contributions to these. */
export const INTERCEPTORS = {};
export const FALLBACKS = {};

/** Counts every `add()` and `replace()`, so that what was worked out earlier can tell whether it still holds. */
export const clock = { time: 0 };

export const emptyEntry = (): KeyEntry => ({
  listed: NONE,
  inForce: NONE,
  contributions: NONE,
  wraps: NONE,
  suppliers: NONE,
  changedAt: 0,
});

/**
 * A position in the tree of containers, as far as linking can tell: the root, a scope of some kind or a child of some
 * shape, under another site. All containers at one site share its nodes, so a site never holds what a request supplies.
 * A plain scope changes no lookup, and stays at its parent's site.
 */
export class Site {
  /** From the root down to this site, and this site's index in that list. */
  readonly chain: readonly Site[];
  readonly level: number;
  /** By key. A kind of scope that is declared here is its own supplier. */
  table = new Map<unknown, KeyEntry>();
  /** The supplied values that a new container here has to take note of: all at the root, else those to dispose. */
  values: readonly Registration[] = NONE;
  /** Gives the mock for whatever is unbound, under `isolate()`. */
  standIn: ((key: unknown, how: string) => unknown) | undefined;
  /** At the root: the `@Injectable` classes that nobody listed. They are held weakly, since one may be made per request. */
  readonly injectables = new WeakMap<object, Registration>();
  /** The sites of the scopes that open here. */
  readonly scopeSites = new Map<KindRecord, Site>();

  /** When anything last changed here; when a key last got another meaning; when the change could touch every key. */
  changedAt = 0;
  reboundAt = 0;
  resetAt = 0;
  verifiedAt = -1;
  readonly createdAt = clock.time;

  /** For a child: the items that it was made from, without their values and functions. See `shapes.ts`. */
  shape: readonly Item[] = NONE;
  /** The sites of children, by their first key, and the one that was used last. */
  shapesByObject: WeakMap<object, Site[]> | undefined = undefined;
  shapesByName: Map<unknown, Site[]> | undefined = undefined;
  latestChild: Site | undefined = undefined;
  /** At the root: keys that some child binds, for a hint. */
  childKeys: WeakSet<object> | undefined = undefined;

  constructor(
    readonly parent?: Site,
    readonly kind?: KindRecord,
  ) {
    this.level = parent ? parent.level + 1 : 0;
    this.chain = [...(parent?.chain ?? NONE), this];
    this.standIn = parent?.standIn;
    kind?.keys.forEach((key, i) =>
      this.table.set(key, { ...emptyEntry(), inForce: [inputRegistration(this.level, key, [kind], i)] }),
    );
  }
}

/** The nearest site of that kind, `site` included. */
export function nearestOfKind(site: Site | undefined, kind: KindRecord): Site | undefined {
  while (site && site.kind !== kind) site = site.parent;
  return site;
}

export const isDeclared = (site: Site, kind: KindRecord): boolean =>
  site.chain.some((at) => at.table.get(kind)?.suppliers.length);

/** The site of a scope of that kind. Scopes of one kind that nest directly share a site, however deep they go. */
export function scopeSite(parent: Site, kind: KindRecord): Site {
  if (!parent.scopeSites.has(kind)) parent.scopeSites.set(kind, parent.kind === kind ? parent : new Site(parent, kind));
  return parent.scopeSites.get(kind)!;
}

/** A site that starts with the same bindings under `parent`, and can then change alone. */
export function copySite(site: Site, parent: Site): Site {
  const copy = new Site(parent, site.kind);
  copy.table = new Map(site.table);
  return copy;
}

/** When a binding last changed at `site` or above it. */
export function lastChange(site: Site | undefined): number {
  let time = 0;
  for (; site; site = site.parent) if (site.changedAt > time) time = site.changedAt;
  return time;
}

/** The bindings, contributions and interceptors that count among `entries`, in the order listed. */
export function inForceAmong(entries: Iterable<KeyEntry>): Registration[] {
  const found: Registration[] = [];
  for (const { inForce, contributions } of entries) {
    for (let i = 0; i < inForce.length; i++) found.push(inForce[i]!);
    for (let i = 0; i < contributions.length; i++) found.push(contributions[i]!);
  }
  return found.sort(inListedOrder);
}
