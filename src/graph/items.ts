// Flattens nested modules into one list, in which a module is an opening marker, its parts and an end marker.
import type { ModuleRecord, PartRecord } from '../declare/modules.js';

/** `child` and `fork` start a layer of a forked container, whose bindings overrule those before. */
export type Item = PartRecord | { readonly '~part': 'end' | 'child' | 'fork' };

const END: Item = { '~part': 'end' };

const isModule = (item: Item): item is ModuleRecord => item['~part'] === 'module';

/** The modules that `parts` lead to without entering a private one. */
function reachable(parts: readonly PartRecord[]): Set<ModuleRecord> {
  const found = new Set(parts.filter(isModule));
  for (const module of found) if (!module.exports) module.parts.filter(isModule).forEach((inner) => found.add(inner));
  return found;
}

/** The modules that a flat list has loaded outside any private module. */
function loadedBy(items: readonly Item[]): Set<ModuleRecord> {
  const loaded = new Set<ModuleRecord>();
  const hidden = [false];
  for (const item of items) {
    if (item === END) hidden.pop();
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
function append(items: Item[], parts: readonly PartRecord[], outside: ReadonlySet<ModuleRecord>): void {
  const here = new Set([...outside, ...reachable(parts)]);
  const loaded = new Set(outside);
  const pending: Item[] = [...parts].reverse();
  for (let item; (item = pending.pop());) {
    if (!isModule(item)) items.push(item);
    else if (!loaded.has(item)) {
      loaded.add(item);
      items.push(item);
      pending.push(END);
      if (item.exports) append(items, item.parts, here);
      else for (let i = item.parts.length; i--;) pending.push(item.parts[i]!);
    }
  }
}

export function flatten(parts: readonly PartRecord[]): readonly Item[] {
  if (!parts.some(isModule)) return parts;
  const items: Item[] = [];
  append(items, parts, new Set());
  return items;
}

/** The items of a fork: those of each container from the root down, then the replacements. */
export function layered(chain: readonly (readonly Item[])[], replacements: readonly PartRecord[]): readonly Item[] {
  const items = chain.flatMap((layer): Item[] => [{ '~part': 'child' }, ...layer]);
  const loaded = loadedBy(items);
  items.push({ '~part': 'fork' });
  append(items, replacements, loaded);
  return items;
}
