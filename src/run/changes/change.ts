// add() and replace(): edits the bindings of a running container, or refuses and changes nothing.
import { NONE } from '../../declare/class-records.js';
import { isKey } from '../../declare/keys.js';
import type { ModuleRecord, PartRecord } from '../../declare/modules.js';
import { cannotChange } from '../../errors/lifecycle.js';
import { markChanged, swapWithPrevious, type Draft } from '../../graph/bindings/draft.js';
import { flatten, loadedBy, type Item } from '../../graph/bindings/items.js';
import { builtIn, delegationChain, findUnwrapped, withWraps } from '../../graph/bindings/lookup.js';
import { isReplacement } from '../../graph/bindings/precedence.js';
import { fileItems } from '../../graph/bindings/register.js';
import { impliedClass, lifetimeOf, unwrapped, type Registration } from '../../graph/bindings/registration.js';
import type { Site } from '../../graph/bindings/site.js';
import { takeValuesForDisposal } from '../build/ownership.js';
import { refreshRoutes } from '../calls/routes.js';
import { scopeAt } from '../state/ancestors.js';
import type { Replaced } from '../state/records.js';
import { extrasOf, type ScopeState } from '../state/scope.js';
import { UNORDERED } from '../state/status.js';
import { catchUp, moveToOwnSite } from './catch-up.js';
import { Holdings } from './holdings.js';
import { checkSingletons } from './stale.js';

/** What a container that changes has to remember between one change and the next. */
interface History {
  readonly loadedModules: Set<ModuleRecord>;
  readonly holdings: Holdings;
  /** A child's own site. */
  ownSite?: Site;
}

const REPLACEMENTS: Item = { '~part': 'replace' };

const histories = new WeakMap<ScopeState, History>();

function historyOf(scope: ScopeState): History {
  if (!histories.has(scope)) {
    const { items } = scope;
    histories.set(scope, { loadedModules: loadedBy(items), holdings: new Holdings() });
    scope.items = [...items];
  }
  return histories.get(scope)!;
}

/** What a key means in every view, wraps included. */
function servicesOf(site: Site, key: unknown): Registration[] {
  const hidden = site.table.get(key)?.inForce.filter(({ visibleIn }) => visibleIn) ?? NONE;
  return [...hidden, findUnwrapped(site, undefined, key, true) ?? []].flat().map((each) => withWraps(site, each));
}

/** What open scopes may have cached for a service. */
function cachedFor(site: Site, service: Registration): Replaced | undefined {
  const chain = delegationChain(site, service);
  const lifetime = lifetimeOf(chain.at(-1)!);
  const cachedAs = chain.find(({ binding }) => binding.how !== 'alias');
  if (!cachedAs || lifetime === 'transient' || lifetime === 'singleton') return undefined;
  return { previous: unwrapped(service), cachedAs, lifetime, level: site.level };
}

/** A setting may be replaced without end. Of three replacements in a row, the middle one no longer decides anything. */
function forgetOverruled({ siteState, items, parent }: ScopeState, key: unknown): void {
  const entry = siteState.site.table.get(key)!;
  const run = entry.listed.slice(-3).filter((each) => isReplacement(each) && each.binding.verb === 'bind');
  const middle = run[1]!;
  if (run.length < 3 || middle.view || impliedClass(middle)) return;
  entry.listed = entry.listed.filter((each) => each !== middle);
  // A child reads its functions from its items, perhaps for a creation that is under way.
  if (!parent) (items as Item[])[middle.position] = REPLACEMENTS;
}

/** Files `items` and checks the singletons. If it throws, the bindings are as they were. */
function applyItems(scope: ScopeState, items: readonly Item[], holdings: Holdings): Registration[] {
  const { site, tree } = scope.siteState;
  const draft: Draft = { site, firstNew: scope.items.length, before: new Map(), touchesAll: false };
  let added: Registration[];
  try {
    added = fileItems(draft, items);
  } finally {
    swapWithPrevious(draft);
  }
  // For a moment the table is as it was, to see what the edited keys meant.
  const keys = [...draft.before!.keys()].filter(isKey);
  const previous = keys.flatMap((key) => servicesOf(site, key));
  const cached = previous.map((service) => cachedFor(site, service));
  const rebinds = previous.length > 0 || keys.some(builtIn);
  swapWithPrevious(draft);
  markChanged(draft, rebinds);
  try {
    holdings.update(scope);
    checkSingletons(scope, draft, holdings);
  } catch (error) {
    swapWithPrevious(draft);
    // The check has linked nodes to the keys that are now unbound again.
    markChanged(draft, true);
    throw error;
  }

  const extras = extrasOf(scope);
  for (const item of items) (scope.items as Item[]).push(item);
  for (const key of keys) forgetOverruled(scope, key);
  const replaced: Replaced[] = [];
  previous.forEach(({ binding: { key }, identity }, i) => {
    if (servicesOf(site, key).some((now) => now.identity === identity)) return;
    // Whoever changes a child means that child to show it, whatever it has kept from its parent's earlier bindings.
    extras.kept?.delete(key);
    if (!cached[i]) return;
    replaced.push(cached[i]);
    (tree.replacedKeys ??= new Set()).add(key);
  });
  // They are forgotten once every scope that is older than this change has caught up or gone.
  const { marker } = scope.era;
  if (replaced.length) {
    (extras.replaced ??= new WeakMap()).set(marker, replaced);
    marker.nextMarker = {};
  }
  return added;
}

export function change(scope: ScopeState, kind: 'add' | 'replace', parts: readonly PartRecord[]): void {
  if (scope.opensLevel < 0 || scope.siteState.site.kind) throw cannotChange(kind);
  const root = scopeAt(scope, 0);
  const history = historyOf(scope);
  const marker: Item = kind === 'add' ? { '~part': kind, joins: scope.items.length } : REPLACEMENTS;
  const items = [marker, ...flatten(parts, history.loadedModules)];
  let added: Registration[];
  // Children of one shape share a site, which the others go on using.
  if (scope.parent && scope.siteState.site !== history.ownSite) moveToOwnSite(scope);
  history.ownSite = scope.siteState.site;
  try {
    added = applyItems(scope, items, history.holdings);
  } finally {
    root.era.isPast = true;
    root.era = { isPast: false, marker: root.era.marker.nextMarker ?? root.era.marker };
    root.siteState.tree.changeCount++;
    refreshRoutes(root.siteState);
    catchUp(scope);
  }
  for (const module of loadedBy(items)) history.loadedModules.add(module);
  const values = added.filter(({ binding }) => binding.how === 'value');
  takeValuesForDisposal(scope, values, 0);
  if (values.some(({ binding }) => binding.dispose)) scope.status |= UNORDERED;
}
