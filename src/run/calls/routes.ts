// Finds the resolver for what a container is asked for.
import { checkDep } from '../../declare/dependencies.js';
import { isKey } from '../../declare/keys.js';
import { unwrapped } from '../../graph/bindings/registration.js';
import { clock, lastChange } from '../../graph/bindings/site.js';
import { linkDependency } from '../../graph/link/link.js';
import { isRegistered } from '../../graph/node-facts.js';
import type { Node } from '../../graph/node.js';
import { isRefused, refusal } from '../../graph/report/problems.js';
import { newRoute, type Resolver, type Route, type ScopeState, type SiteState } from '../state/scope.js';
import { tuning } from '../tuning.js';

/** Routes hold their keys, so there must not be too many. */
const ROUTE_LIMIT = 50_000;

/** The resolver of a node, if it can be built in `scope`. */
export function resolverOrThrow(node: Node, { parent, siteState: { site, tree } }: ScopeState): Resolver {
  if (isRefused(node, parent !== undefined)) throw refusal(node, site);
  return tree.upcalls.resolverOf(node);
}

function forgetRoutes(siteState: SiteState): void {
  siteState.routes.clear();
  siteState.latestRoute = newRoute();
}

/**
 * Drops the routes of a site whose bindings have changed. Most lead to the same resolvers again when they are next used.
 * The sites below it are refreshed when something next opens there, so the shortcuts to them go too.
 */
export function refreshRoutes(siteState: SiteState): SiteState {
  if (siteState.routedAt < lastChange(siteState.site)) {
    siteState.routedAt = clock.time;
    siteState.latestScopeSite = siteState.latestChildSite = siteState.site.latestChild = undefined;
    forgetRoutes(siteState);
  }
  return siteState;
}

function linkRoute(call: string, scope: ScopeState, dep: unknown): Resolver {
  checkDep(call, 'the key', dep);
  const { site, routes } = scope.siteState;
  const node = linkDependency(site, dep);
  const resolver = resolverOrThrow(node, scope);
  if (++resolver.lookups < tuning.routeAfter || !isKey(dep)) return resolver;
  // The names of a family may come from requests. A singleton's is held anyway.
  if (isRegistered(node) && unwrapped(node.registration).family && node.lifetime !== 'singleton') return resolver;
  if (routes.size >= ROUTE_LIMIT) forgetRoutes(scope.siteState);
  routes.set(dep, newRoute(dep, resolver));
  return resolver;
}

/** `call` names the public method, for the error if `dep` is no dependency. */
export function route(call: string, scope: ScopeState, dep: unknown): Resolver {
  const { siteState } = scope;
  // A handler asks for its services in the same order each time, and trying that order is faster than a lookup.
  const { latestRoute } = siteState;
  let taken: Route | undefined = latestRoute.successor;
  if (taken.askedKey !== dep) {
    taken = siteState.routes.get(dep);
    if (taken === undefined) return linkRoute(call, scope, dep);
    latestRoute.successor = taken;
  }
  if (taken !== latestRoute) siteState.latestRoute = taken;
  return taken.resolver;
}
