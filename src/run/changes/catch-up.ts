// A parent does not know all its scopes and children, so a change cannot tell them. Each catches up when it is next used.
import { withWraps } from '../../graph/bindings/lookup.js';
import { unwrapped, type Registration } from '../../graph/bindings/registration.js';
import { copySite } from '../../graph/bindings/site.js';
import { refreshRoutes } from '../calls/routes.js';
import type { Replaced } from '../state/records.js';
import { extrasOf, SiteState, type ScopeState } from '../state/scope.js';
import { peek } from '../state/slots.js';

/** Gives a scope a site of its own under its parent's. Its instances stay where they are. */
export function moveToOwnSite(scope: ScopeState): void {
  const { site, tree, layout } = scope.siteState;
  scope.siteState = new SiteState(copySite(site, scope.parent!.siteState.site), tree, layout);
}

/** The service in each selection of its wraps that it has had, outermost first. A parent's new wrap goes inside a child's. */
function wrappings({ wrapped, wrap, identity }: Registration): Registration[] {
  const inner = wrapped ? wrappings(wrapped) : [identity];
  return [...inner.flatMap(({ wrappers }) => wrappers?.get(wrap!) ?? []), ...inner];
}

/** If the scope has an instance for the replaced binding, notes that its key goes on giving that here. */
function keepInstance(scope: ScopeState, replaced: Replaced): void {
  const { previous, cachedAs } = replaced;
  const { site, layout } = scope.siteState;
  // A child may have put wraps of its own around it, or around the service behind its alias.
  for (const inner of [previous, unwrapped(cachedAs)]) {
    for (const service of wrappings(withWraps(site, inner))) {
      const slot = layout.slotsByService.get(service);
      if (!slot || !peek(scope, slot)) continue;
      const kept = (extrasOf(scope).kept ??= new Map());
      kept.set(previous.binding.key, [...(kept.get(previous.binding.key) ?? []), { ...replaced, slot }]);
      return;
    }
  }
  for (const { service } of scope.extras?.unindexed?.keys() ?? []) {
    const member = unwrapped(service as Registration);
    if (member.family?.identity === previous.identity)
      keepInstance(scope, { ...replaced, previous: member, cachedAs: member });
  }
}

/** The root is never behind: every change brings it up to date. */
export function catchUp(scope: ScopeState): void {
  const behind: ScopeState[] = [];
  for (let at = scope; at.era.isPast; at = at.parent!) behind.push(at);
  for (const each of behind.reverse()) {
    const parent = each.parent!;
    // A child that has changed has left the site that it shared, and what is open below it follows.
    if (parent.siteState.level === each.siteState.level) each.siteState = parent.siteState;
    else if (parent.siteState.site !== each.siteState.site.parent) moveToOwnSite(each);
    refreshRoutes(each.siteState);
    for (let { marker } = each.era; marker.nextMarker; marker = marker.nextMarker) {
      for (let above = each.parent; above; above = above.parent) {
        for (const replaced of above.extras?.replaced?.get(marker) ?? []) keepInstance(each, replaced);
      }
    }
    each.era = parent.era;
  }
}
