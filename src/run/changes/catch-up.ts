// A parent does not know all its scopes and children, so a change cannot tell them. Each catches up when it is next used.
import { clock, copySite, lastChange } from '../../graph/bindings/site.js';
import type { Replaced } from '../state/records.js';
import { extrasOf, isInside, SiteState, type ScopeState } from '../state/scope.js';
import { peek } from '../state/slots.js';

/** Gives a scope a site of its own under its parent's. Its instances stay where they are. */
export function moveToOwnSite(scope: ScopeState): void {
  const { site, tree, layout } = scope.shared;
  scope.shared = new SiteState(copySite(site, scope.parent!.shared.site), tree, layout);
}

function keepInstance(scope: ScopeState, replaced: Replaced): void {
  const slot = scope.shared.layout.slotsByService.get(replaced.cachedAs.identity);
  if (!slot || !peek(scope, slot)) return;
  const kept = (extrasOf(scope).kept ??= new Map());
  kept.set(replaced.key, [...(kept.get(replaced.key) ?? []), { ...replaced, slot }]);
}

/** Drops the routes of a site whose bindings have changed. Most lead to the same resolvers again when they are next used. */
export function refreshRoutes(shared: SiteState): void {
  if (shared.routedAt >= lastChange(shared.site)) return;
  shared.routedAt = clock.time;
  shared.routes.clear();
  shared.latestKey = shared;
}

export function catchUp(scope: ScopeState): void {
  const behind: ScopeState[] = [];
  for (let at: ScopeState | undefined = scope; at?.seenChange.nextChange; at = at.parent) behind.push(at);
  for (const each of behind.reverse()) {
    const { parent, shared } = each;
    // A child that has changed has left the site that it shared, and what is open below it follows.
    if (parent?.shared.level === shared.level) each.shared = parent.shared;
    else if (parent && parent.shared.site !== shared.site.parent) moveToOwnSite(each);
    refreshRoutes(each.shared);
    for (let change; (change = each.seenChange.nextChange); each.seenChange = change) {
      if (isInside(each, change.changedScope)) for (const replaced of change.replaced) keepInstance(each, replaced);
    }
  }
}
