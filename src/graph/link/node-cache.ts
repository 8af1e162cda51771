// Keeps the nodes of each site, so that a dependency is linked once, and tells which of them a change has outdated.
import { NONE } from '../../declare/class-records.js';
import { familyKeyOf, type TokenRecord } from '../../declare/keys.js';
import { components } from '../algorithms.js';
import type { View } from '../bindings/registration.js';
import { clock, type Site } from '../bindings/site.js';
import { depsOf } from '../node-facts.js';
import { DEPENDS_ON_UNBOUND, type Node } from '../node.js';

/** By registration, or by the record of a handle. Both are held weakly, since they may be made per request. */
export type NodeCache = WeakMap<object, Node>;

const caches = new WeakMap<Site, Map<View, NodeCache>>();

export function cacheOf(site: Site, view?: View): NodeCache {
  let byView = caches.get(site);
  if (!byView) caches.set(site, (byView = new Map()));
  let cache = byView.get(view);
  if (!cache) byView.set(view, (cache = new WeakMap()));
  return cache;
}

/** Most changes only bind new keys, and those cannot alter a graph in which every key was found. */
function mayBeOutdated({ site, flags, validAt }: Node): boolean {
  for (let at: Site | undefined = site; at; at = at.parent) {
    if ((flags & DEPENDS_ON_UNBOUND ? at.changedAt : at.reboundAt) > validAt) return true;
  }
  return false;
}

/** The keys whose bindings decide what a node is. */
export const keysBehind = ({ key }: Node): unknown[] =>
  key === undefined ? [] : [key, familyKeyOf(key as TokenRecord)];

/** A dependency may live at an outer site, which knows nothing of what this one has made of its key since. */
function isTouched(node: Node): boolean {
  const { site, deps, validAt } = node;
  const keys = [node, ...deps].flatMap(keysBehind);
  return (
    // The loop that kept a composite out may be gone, and the list no longer shows any part of it.
    !!node.leftOut ||
    site.chain.some(
      ({ resetAt, table }) => resetAt > validAt || keys.some((key) => (table.get(key)?.changedAt ?? 0) > validAt),
    )
  );
}

/**
 * Whether the node and all below it still agree with the bindings. A change does not seek out the nodes that it outdates.
 * They are found here, when they are next asked for, so a container that never changes keeps no record of consumers.
 */
export function isCurrent(node: Node): boolean {
  if (node.validAt !== clock.time && mayBeOutdated(node)) {
    for (const group of components([node], (each) => (each.validAt < 0 ? NONE : depsOf(each)), mayBeOutdated)) {
      const isOutdated = group.some((each) => isTouched(each) || each.deps.some((dep) => dep.validAt < 0));
      for (const each of group) each.validAt = isOutdated ? -1 : clock.time;
    }
  }
  return node.validAt >= 0;
}
