// add() and replace(): edits the bindings of a running container, or refuses and changes nothing.
import { NONE } from '../../declare/class-records.js';
import type { ModuleRecord, PartRecord } from '../../declare/modules.js';
import { cannotChange } from '../../errors/lifecycle.js';
import { stamp, toggle, type Draft } from '../../graph/bindings/draft.js';
import { flatten, loadedBy, type Item } from '../../graph/bindings/items.js';
import { builtIn, delegationChain, findUnwrapped, withWraps } from '../../graph/bindings/lookup.js';
import { fileItems } from '../../graph/bindings/register.js';
import { lifetimeOf, type Registration } from '../../graph/bindings/registration.js';
import type { Site } from '../../graph/bindings/site.js';
import { ownValues } from '../build/ownership.js';
import type { Replaced } from '../state/records.js';
import type { ScopeState } from '../state/scope.js';
import { catchUp, moveToOwnSite } from './catch-up.js';
import { Holdings } from './holdings.js';
import { checkSingletons } from './stale.js';

/** What a container that changes has to remember between one change and the next. */
interface History {
  readonly loadedModules: Set<ModuleRecord>;
  /** Where the parts of the last container start among its items. A fork merges several. */
  readonly containerAt: number;
  readonly holdings: Holdings;
  /** A child's own site. */
  ownSite?: Site;
}

const histories = new WeakMap<ScopeState, History>();

function historyOf(scope: ScopeState): History {
  if (!histories.has(scope)) {
    const { items } = scope;
    const containerAt = Math.max(0, items.map((item) => item['~part']).lastIndexOf('child'));
    histories.set(scope, { loadedModules: loadedBy(items), containerAt, holdings: new Holdings() });
    scope.items = [...items];
  }
  return histories.get(scope)!;
}

/** The bindings that an edited key has, in every view. */
function bindingsOf(site: Site, key: unknown): Registration[] {
  const hidden = site.table.get(key)?.inForce.filter(({ visibleIn }) => visibleIn) ?? NONE;
  return [...hidden, findUnwrapped(site, undefined, key, true) ?? []].flat();
}

/** What open scopes may have cached for `previous`, if its key now leads elsewhere. */
function cachedFor(site: Site, previous: Registration): Replaced[] {
  const chain = delegationChain(site, withWraps(site, previous));
  const lifetime = lifetimeOf(chain.at(-1)!);
  const cachedAs = chain.find(({ binding }) => binding.how !== 'alias');
  if (!cachedAs || lifetime === 'transient' || lifetime === 'singleton') return [];
  return [{ key: previous.binding.key, previous, cachedAs, wasScoped: lifetime === 'scoped', level: site.level }];
}

/** Files `items`, checks the singletons, and says what was replaced. If it throws, the bindings are as they were. */
function applyItems(
  scope: ScopeState,
  items: readonly Item[],
  { containerAt, holdings }: History,
): [added: Registration[], replaced: Replaced[]] {
  const { site } = scope.shared;
  const draft: Draft = { site, firstNew: scope.items.length, before: new Map(), touchesAll: false };
  let added: Registration[];
  try {
    added = fileItems(draft, items, containerAt);
  } finally {
    toggle(draft);
  }
  // For a moment the table is as it was, to see what the edited keys meant.
  const keys = [...draft.before!.keys()].filter((key) => key !== undefined);
  const previous = keys.flatMap((key) => bindingsOf(site, key));
  const replaced = previous.flatMap((each) => cachedFor(site, each));
  const rebinds = previous.length > 0 || keys.some(builtIn);
  toggle(draft);
  stamp(draft, rebinds);
  try {
    holdings.update(scope);
    checkSingletons(scope, draft, holdings);
  } catch (error) {
    toggle(draft);
    stamp(draft, rebinds);
    throw error;
  }
  return [added, replaced];
}

/** `kind` is `fork` for replacements, since they follow its rules. */
export function change(scope: ScopeState, kind: 'add' | 'fork', parts: readonly PartRecord[]): void {
  if (scope.opensLevel < 0 || scope.shared.site.kind) throw cannotChange(kind === 'add' ? kind : 'replace');
  const { tree } = scope.shared;
  const history = historyOf(scope);
  const items: Item[] = [{ '~part': kind }, ...flatten(parts, history.loadedModules)];
  let added: Registration[];
  let replaced: readonly Replaced[] = NONE;
  try {
    // Children of one shape share a site, which the others go on using.
    if (scope.parent && scope.shared.site !== history.ownSite) moveToOwnSite(scope);
    history.ownSite = scope.shared.site;
    [added, replaced] = applyItems(scope, items, history);
    for (const item of items) (scope.items as Item[]).push(item);
    for (const module of loadedBy(items)) history.loadedModules.add(module);
    for (const { key } of replaced) (tree.replacedKeys ??= new Set()).add(key);
  } finally {
    tree.changeCount++;
    scope.seenChange.nextChange = { nextChange: undefined, changedScope: scope, replaced };
    catchUp(scope);
  }
  ownValues(
    scope,
    added.filter(({ binding }) => binding.how === 'value'),
    0,
  );
}
