// The edits that one list of parts makes to a site's table. They can be taken back, so a refused change leaves no trace.
import { NONE } from '../../declare/class-records.js';
import { clock, emptyEntry, type KeyEntry, type Site } from './site.js';

export interface Draft {
  readonly site: Site;
  /** The position of the first item that is being read. It is 0 for a new site. */
  readonly firstNew: number;
  /** Each key that was edited, with the entry that it had before. A new site needs no such record. */
  readonly before: Map<unknown, KeyEntry | undefined> | undefined;
  /** Whether the parts can alter what any key leads to, as an interceptor or a fallback can. */
  touchesAll: boolean;
}

/** The entry of `key`, safe to write to. Other sites may share the entries that were there before. */
export function edit({ site: { table }, before }: Draft, key: unknown): KeyEntry {
  let entry = table.get(key);
  if (entry && (!before || before.has(key))) return entry;
  before?.set(key, entry);
  table.set(key, (entry = entry ? { ...entry, unopenedInput: undefined } : emptyEntry()));
  return entry;
}

/** `list` with one more item. Only the lists of a new site grow in place: no earlier entry can hold those. */
export function appended<T>({ before }: Draft, list: readonly T[], item: T): readonly T[] {
  if (list === NONE) return [item];
  if (before) return [...list, item];
  (list as T[]).push(item);
  return list;
}

/** Marks the edited keys as changed, so that whatever was linked to them is linked again. */
export function markChanged({ site, before, touchesAll }: Draft, rebinds: boolean): void {
  const time = (site.changedAt = ++clock.time);
  if (rebinds || touchesAll) site.reboundAt = time;
  if (touchesAll) site.resetAt = time;
  for (const key of before!.keys()) site.table.set(key, { ...(site.table.get(key) ?? emptyEntry()), changedAt: time });
}

/** Takes the edits back or, when called again, makes them again. */
export function swapWithPrevious({ site: { table }, before }: Draft): void {
  for (const [key, entry] of before!) {
    before!.set(key, table.get(key));
    if (entry) table.set(key, entry);
    else table.delete(key);
  }
}
