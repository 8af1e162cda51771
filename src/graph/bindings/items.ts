// Flattens nested modules into one list, in which a module is an opening marker, its parts and an end marker.
import type { ModuleRecord, PartRecord } from '../../declare/modules.js';

/**
 * A layer is a run of items that were listed together: the parts of one `container`, of which a fork merges several, the
 * parts of a call of `add()`, or the replacements of a call of `replace()` or `fork()`.
 */
export type LayerKind = 'container' | 'replace' | 'add';

interface LayerMarker {
  readonly '~part': LayerKind;
  /** For `add`: how many items its container had. In a fork, other containers' items come before those. */
  readonly joins?: number;
}

export type Item = PartRecord | LayerMarker | { readonly '~part': 'end' };

type ModuleTest = (module: ModuleRecord) => boolean;

const END: Item = { '~part': 'end' };

const isModule = (item: Item): item is ModuleRecord => item['~part'] === 'module';

/** The modules that `parts` lead to without entering a private one. */
function reachable(parts: readonly PartRecord[]): Set<ModuleRecord> {
  const found = new Set(parts.filter(isModule));
  for (const module of found) if (!module.exports) module.parts.filter(isModule).forEach((inner) => found.add(inner));
  return found;
}

/** The modules that a flat list has loaded outside any private module. */
export function loadedBy(items: readonly Item[]): Set<ModuleRecord> {
  const loaded = new Set<ModuleRecord>();
  const hidden = [false];
  for (const item of items) {
    if (item['~part'] === 'end') hidden.pop();
    if (!isModule(item)) continue;
    if (!hidden.at(-1)) loaded.add(item);
    hidden.push(hidden.at(-1)! || !!item.exports);
  }
  return loaded;
}

/**
 * Appends `parts` to `items`. A module loads once. A private module gets its own copy of the modules that it lists,
 * except those that the parts around it load, before or after.
 */
function append(items: Item[], parts: readonly PartRecord[], isOutside: ModuleTest): void {
  const here = reachable(parts);
  const loaded = new Set<ModuleRecord>();
  const pending: Item[] = [...parts].reverse();
  for (let item; (item = pending.pop());) {
    if (!isModule(item)) items.push(item);
    else if (!loaded.has(item) && !isOutside(item)) {
      loaded.add(item);
      items.push(item);
      pending.push(END);
      if (item.exports) append(items, item.parts, (module) => here.has(module) || isOutside(module));
      else for (let i = item.parts.length; i--;) pending.push(item.parts[i]!);
    }
  }
}

/** `loaded` holds the modules that earlier layers have loaded, which are left out. */
export function flatten(parts: readonly PartRecord[], loaded?: ReadonlySet<ModuleRecord>): readonly Item[] {
  if (!parts.some(isModule)) return parts;
  const items: Item[] = [];
  append(items, parts, (module) => !!loaded?.has(module));
  return items;
}

/** The items of a fork: those of each container from the root down, then the replacements. */
export function forkItems(containers: readonly (readonly Item[])[], replacements: readonly PartRecord[]): Item[] {
  const items = containers.flatMap((own): Item[] => [{ '~part': 'container' }, ...own]);
  return [...items, { '~part': 'replace' }, ...flatten(replacements, loadedBy(items))];
}
