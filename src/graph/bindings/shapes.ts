// Children are often made per request from fresh bindings. Those that differ only in their values and functions have
// the same shape, and share one site. Each container keeps its own items, and the engines read the differences there.
import type { BindingRecord } from '../../declare/bindings.js';
import { kindOf, value, type DepRecord } from '../../declare/dependencies.js';
import { isKey } from '../../declare/keys.js';
import type { ModuleRecord } from '../../declare/modules.js';
import { isAsyncFunction, isObject } from '../../declare/shared.js';
import type { Item } from './items.js';
import { boundAt } from './lookup.js';
import { register } from './register.js';
import { lastChange, type Site } from './site.js';

const SHAPES_PER_KEY = 8;
const STRING_KEYS = 64;

const present = (): void => {};
const presentAsync = async (): Promise<void> => {};

/** All that linking asks of an init hook is whether it is there, and whether it is an async function. */
const blankInit = ({ init }: BindingRecord): BindingRecord['init'] =>
  init && (isAsyncFunction(init) ? presentAsync : present);

/** Which hooks a binding has, without the functions. */
const hookNames = ({ hooks }: BindingRecord): string | undefined => hooks && Object.keys(hooks).join();

/** A copy that holds nothing of a request. Linking calls a fallback, so that one is kept, and its site is not shared. */
function blank(item: Item): Item {
  if (item['~part'] === 'module') return { ...item, parts: [] };
  if (item['~part'] !== 'binding' || item.verb === 'fallback') return item;
  return {
    ...item,
    payload: undefined,
    deps: item.deps?.length ? item.deps.map((dep) => (kindOf(dep) === 'value' ? value(undefined) : dep)) : item.deps,
    init: blankInit(item),
    dispose: item.dispose && present,
    hooks: item.hooks && Object.fromEntries(Object.keys(item.hooks).map((role) => [role, present])),
  };
}

/** Whether a dependency is keys and handles alone. A nested constant or a forward reference could hold request data. */
function holdsNoRequestData(dep: unknown): boolean {
  if (isKey(dep) || kindOf(dep) === 'assisted') return true;
  const { inner, deps } = dep as DepRecord;
  return (kindOf(dep) ?? 'value') !== 'value' && holdsNoRequestData(inner) && (deps?.every(holdsNoRequestData) ?? true);
}

const canShare = (item: Item): boolean =>
  item['~part'] !== 'binding' ||
  (item.verb !== 'fallback' && (item.deps?.every((dep) => kindOf(dep) === 'value' || holdsNoRequestData(dep)) ?? true));

function sameDeps(known?: readonly unknown[], given?: readonly unknown[]): boolean {
  if (!known || !given || known.length !== given.length) return known === given;
  for (let i = 0; i < known.length; i++) if (!sameDep(known[i], given[i])) return false;
  return true;
}

function sameDep(known: unknown, given: unknown): boolean {
  if (known === given) return true;
  const kind = kindOf(known);
  if (!kind || kind === 'token' || kind !== kindOf(given)) return false;
  const [a, b] = [known as DepRecord, given as DepRecord];
  return kind === 'value' || (sameDep(a.inner, b.inner) && a.scopeKind === b.scopeKind && sameDeps(a.deps, b.deps));
}

function sameItem(known: Item, given: Item): boolean {
  if (known['~part'] !== given['~part']) return false;
  if (known['~part'] === 'binding') {
    const other = given as BindingRecord;
    return (
      known.key === other.key &&
      known.verb === other.verb &&
      known.how === other.how &&
      known.target === other.target &&
      known.lifetime === other.lifetime &&
      known.eager === other.eager &&
      known.init === blankInit(other) &&
      known.dispose === (other.dispose && present) &&
      known.bare === other.bare &&
      known.place === other.place &&
      (known.hooks === other.hooks || hookNames(known) === hookNames(other)) &&
      (known.deps === other.deps || sameDeps(known.deps, other.deps))
    );
  }
  if (known['~part'] !== 'module') return known === given;
  return known.name === (given as ModuleRecord).name && sameDeps(known.exports, (given as ModuleRecord).exports);
}

function fits({ shape: known }: Site, items: readonly Item[]): boolean {
  if (known.length !== items.length) return false;
  for (let i = 0; i < known.length; i++) if (!sameItem(known[i]!, items[i]!)) return false;
  return true;
}

/** The shapes that start with the same key as `items`. */
function candidatesFor(parent: Site, items: readonly Item[]): Site[] {
  const key = items.find((item) => item['~part'] === 'binding')?.key;
  const byFirstKey = (
    isObject(key) ? (parent.shapesByObject ??= new WeakMap()) : (parent.shapesByName ??= new Map())
  ) as Map<unknown, Site[]>;
  if (!byFirstKey.has(key)) {
    if (byFirstKey.size >= STRING_KEYS) byFirstKey.clear();
    byFirstKey.set(key, []);
  }
  return byFirstKey.get(key)!;
}

function findOrRegister(parent: Site, items: readonly Item[]): Site {
  const candidates = candidatesFor(parent, items);
  // Whether a default counts was decided by the parent's bindings at the time.
  const since = items.some((item) => (item as BindingRecord).verb === 'default') ? lastChange(parent) : 0;
  let site = candidates.find((shape) => shape.createdAt >= since && fits(shape, items));
  if (!site) {
    const shape = items.map(blank);
    site = register(shape, parent);
    site.shape = shape;
    const childKeys = (parent.chain[0]!.childKeys ??= new WeakSet());
    for (const key of site.table.keys()) if (isObject(key) && boundAt(site, undefined, key)) childKeys.add(key);
    if (!items.every(canShare)) return site;
    if (candidates.push(site) > SHAPES_PER_KEY) candidates.shift();
  }
  return (parent.latestChild = site);
}

/** The site for a child of `parent` with these items. */
export function childSite(parent: Site, items: readonly Item[]): Site {
  const latest = parent.latestChild;
  return latest && fits(latest, items) ? latest : findOrRegister(parent, items);
}
