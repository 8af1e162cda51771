// Opens roots, scopes and children.
import { checkObject } from '../../declare/checks.js';
import { NONE } from '../../declare/class-records.js';
import type { PartRecord } from '../../declare/modules.js';
import { checkKind } from '../../declare/scopes.js';
import { missingInput, unknownKind } from '../../errors/arguments.js';
import { outsideKind } from '../../errors/running.js';
import { flatten, forkItems, type Item } from '../../graph/bindings/items.js';
import { register } from '../../graph/bindings/register.js';
import { childSite } from '../../graph/bindings/shapes.js';
import { isDeclared, nearestOfKind, scopeSite, type Site } from '../../graph/bindings/site.js';
import { takeValuesForDisposal } from '../build/ownership.js';
import { refreshRoutes } from '../calls/routes.js';
import { newScopeState, SiteState, stateOfSite, Tree, type ScopeState, type Upcalls } from '../state/scope.js';

export function openRoot(
  items: readonly Item[],
  upcalls: Upcalls,
  codegen: boolean | undefined,
  firstOwn = 0,
): ScopeState {
  const site = register(items);
  const root = newScopeState(new SiteState(site, new Tree(upcalls, codegen)), undefined, 0, items);
  takeValuesForDisposal(root, site.values, firstOwn);
  return root;
}

export function openFork(original: ScopeState, replacements: readonly PartRecord[]): ScopeState {
  const chain: (readonly Item[])[] = [];
  for (let at: ScopeState | undefined = original; at; at = at.parent) if (at.items.length) chain.unshift(at.items);
  const { upcalls, codegen } = original.siteState.tree;
  const items = forkItems(chain, replacements);
  // The values that a fork inherits stay the original's to dispose.
  return openRoot(items, upcalls, codegen, items.map((item) => item['~part']).lastIndexOf('replace'));
}

export function openChild(parent: ScopeState, parts: readonly PartRecord[]): ScopeState {
  const items = flatten(parts);
  const site = childSite(parent.siteState.site, items);
  let siteState = parent.siteState.latestChildSite;
  if (siteState?.site !== site) siteState = parent.siteState.latestChildSite = refreshRoutes(stateOfSite(site));
  const child = newScopeState(siteState, parent, siteState.level, items);
  if (site.values.length > 0) takeValuesForDisposal(child, site.values, 0);
  return child;
}

export const openPlainScope = (parent: ScopeState): ScopeState => newScopeState(parent.siteState, parent, -1, NONE);

function siteForKind(parent: Site, kind: unknown): SiteState {
  checkKind('createScope()', 'the kind', kind);
  // Under isolate(), a runner's kind needs no declaring.
  if (!parent.scopeSites.has(kind) && !isDeclared(parent, kind)) throw unknownKind(kind.name);
  if (kind.within && !nearestOfKind(parent, kind.within)) throw outsideKind(kind.name, kind.within.name);
  return refreshRoutes(stateOfSite(scopeSite(parent, kind)));
}

/** `constructor` and `__proto__` can name an input, but what every object inherits under those names is not one. */
const lacks = (inputs: object, name: string): boolean =>
  name in Object.prototype ? !Object.hasOwn(inputs, name) : !(name in inputs);

export function openScope(parent: ScopeState, kind: unknown, inputs: unknown = {}, call = 'createScope()'): ScopeState {
  let siteState = parent.siteState.latestScopeSite;
  if (siteState === undefined || siteState.site.kind !== kind)
    siteState = parent.siteState.latestScopeSite = siteForKind(parent.siteState.site, kind);
  checkObject(call, 'the inputs', inputs);
  const scope = newScopeState(siteState, parent, siteState.level, NONE);
  const { names } = siteState.site.kind!;
  for (let i = 0; i < names.length; i++) {
    const name = names[i]!;
    const value = (inputs as Record<string, unknown>)[name];
    const isDoubtful = value === undefined || typeof value === 'function' || name === '__proto__';
    if (isDoubtful && lacks(inputs, name)) throw missingInput(call, siteState.site.kind!.name, name);
    scope.slots[i] = value;
  }
  return scope;
}
