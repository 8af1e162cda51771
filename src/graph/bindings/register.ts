// Files a flat list of items in a site's table, and refuses lists that contradict themselves.
import { selfBinding, type BindingRecord } from '../../declare/bindings.js';
import { nameOf, type TokenRecord } from '../../declare/keys.js';
import type { ModuleRecord } from '../../declare/modules.js';
import type { KindRecord } from '../../declare/scopes.js';
import { notEager, nothingToWrap, unboundExport } from '../../errors/arguments.js';
import { appended, edit, type Draft } from './draft.js';
import { followExports, settleKeys } from './implied.js';
import type { Item } from './items.js';
import { contributionsTo, delegationChain, findUnwrapped } from './lookup.js';
import { impliedClass, lifetimeOf, Registration, type Layer, type PrivateModule, type View } from './registration.js';
import { FALLBACKS, inForceAmong, INTERCEPTORS, isDeclared, Site } from './site.js';

function fileBinding(draft: Draft, registration: Registration): void {
  const { binding, view } = registration;
  const { verb, key, payload } = binding;
  if (verb === 'standIn') {
    draft.site.standIn = payload as Site['standIn'];
    return;
  }
  const keyless = verb === 'intercept' ? INTERCEPTORS : verb === 'fallback' && FALLBACKS;
  const entry = edit(draft, keyless || key);
  if (keyless) draft.touchesAll = true;
  if (!keyless && verb !== 'wrap') followExports(registration);
  else if (view) view.hidesParts = true;
  // The class of an alias is bound only once the keys are decided, and that has to know whether the module hides it.
  const implied = view && impliedClass(registration);
  if (implied) followExports(new Registration(selfBinding(implied), 0, view));

  if (verb === 'wrap') entry.wraps = appended(draft, entry.wraps, registration);
  else if (keyless || verb === 'contribute') entry.contributions = appended(draft, entry.contributions, registration);
  else entry.listed = appended(draft, entry.listed, registration);
  // A new name alters what byName() lists for its key.
  if (draft.before && (key as TokenRecord | undefined)?.base !== undefined) edit(draft, (key as TokenRecord).base);
}

function fileKind(draft: Draft, kind: KindRecord): void {
  if (isDeclared(draft.site, kind)) return;
  draft.touchesAll = true;
  edit(draft, kind).suppliers = [kind];
  for (const key of kind.keys) {
    const entry = edit(draft, key);
    entry.suppliers = [...entry.suppliers, kind];
  }
}

function checkWrap(site: Site, { binding: { key }, view, listedIn }: Registration): void {
  const exists = view
    ? view.offered.has(key)
    : findUnwrapped(site, view, key) || contributionsTo(site, view, key).length;
  // A class that went with its alias leaves its wraps idle, since whoever replaced the alias cannot remove them.
  const wasImplied = (): boolean =>
    [...site.table.values()].some(({ listed }) =>
      listed.some((each) => each.view === view && impliedClass(each) === key),
    );
  if (!exists && !site.standIn && !wasImplied()) throw nothingToWrap(nameOf(key), listedIn?.name);
}

/** Reads `items`, which follow the `draft.firstNew` that the site has read already. Returns the new registrations in force. */
export function fileItems(draft: Draft, items: readonly Item[]): Registration[] {
  const { site, firstNew, before } = draft;
  const { level } = site;
  const modules: PrivateModule[] = [];
  const wraps: Registration[] = [];
  const around: [view: View, module: ModuleRecord | undefined][] = [];
  let view: View;
  let module: ModuleRecord | undefined;
  let layer: Layer = { kind: 'container', startsAt: 0, joinsFrom: 0 };

  for (let i = 0; i < items.length; i++) {
    const item = items[i]!;
    const position = firstNew + i;
    switch (item['~part']) {
      case 'binding': {
        const registration = new Registration(item, level, view, position, module, layer);
        fileBinding(draft, registration);
        if (item.verb === 'wrap') wraps.push(registration);
        break;
      }
      case 'kind':
        fileKind(draft, item);
        break;
      case 'module':
        around.push([view, module]);
        module = item;
        if (!item.exports) break;
        view = {
          name: item.name,
          outer: view,
          exported: new Set(item.exports),
          level,
          position,
          offered: new Set(),
          hidesParts: false,
        };
        modules.push(view);
        break;
      case 'end':
        [view, module] = around.pop()!;
        break;
      default:
        layer = { kind: item['~part'], startsAt: position, joinsFrom: position - (item.joins ?? 0) };
    }
  }
  settleKeys(draft);

  for (const { name, exported, offered } of modules) {
    for (const key of exported) if (!offered.has(key)) throw unboundExport(name, nameOf(key));
  }
  for (const wrap of wraps) checkWrap(site, wrap);
  const edited = before ? [...before.keys()].map((key) => site.table.get(key)!) : site.table.values();
  const added = inForceAmong(edited).filter(({ position }) => position >= firstNew);
  for (const registration of added) {
    const { eager, how, key }: BindingRecord = registration.binding;
    // A fork may put a transient behind an alias that was eager in good faith.
    if (!eager || how !== 'alias' || registration.position < layer.startsAt) continue;
    if (lifetimeOf(delegationChain(site, registration).at(-1)!) !== 'singleton') throw notEager(nameOf(key));
  }
  return added;
}

/** The site of a root or a child with these items. */
export function register(items: readonly Item[], parent?: Site): Site {
  const site = new Site(parent);
  const added = fileItems({ site, firstNew: 0, before: undefined, touchesAll: false }, items);
  site.values = added.filter(({ binding }) => binding.how === 'value' && (!parent || binding.dispose));
  return site;
}
