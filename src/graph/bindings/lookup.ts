// Which registration a key means, seen from one site and one view, and where its instance lives.
import { bindingRecord, selfBinding } from '../../declare/bindings.js';
import { isInjectable } from '../../declare/class-facts.js';
import { NONE } from '../../declare/class-records.js';
import { followForward } from '../../declare/forward.js';
import { familyKeyOf, type TokenRecord } from '../../declare/keys.js';
import type { FallbackSource } from '../../declare/fallback.js';
import type { LifetimeRecord } from '../../declare/scopes.js';
import { shared } from '../../declare/shared.js';
import type { Class } from '../../declare/types.js';
import { inListedOrder, inputRegistration, isListedBind, Registration, type View } from './registration.js';
import { FALLBACKS, nearestOfKind, type Site } from './site.js';

/** The binding that this very site has for `key` in this very view. */
export function boundAt(site: Site, view: View, key: unknown): Registration | undefined {
  const inForce = site.table.get(key)?.inForce ?? NONE;
  for (let i = 0; i < inForce.length; i++) if (inForce[i]!.visibleIn === view) return inForce[i];
  return undefined;
}

/** The binding or open input that is nearest: in the private modules around `view`, then from `site` up. */
export function findListed(site: Site, view: View, key: unknown): Registration | undefined {
  let found: Registration | undefined;
  for (; view && !found; view = view.outer) found = boundAt(site.chain[view.level]!, view, key);
  for (let at: Site | undefined = site; at && !found; at = at.parent) found = boundAt(at, undefined, key);
  if (found?.binding.verb !== 'default' || !found.level) return found;
  // A parent may have been given a `bind` after its child's default was filed.
  const outer = findListed(site.chain[found.level - 1]!, undefined, key);
  return isListedBind(outer) ? outer : found;
}

/** Whether what is visible in `module` can be seen from `view`. */
export const sees = (view: View, module: View): boolean => view === module || (!!view && sees(view.outer, module));

/** The contributions to `key` that can be seen, in the order listed, a parent's before a child's. */
export function contributionsTo(site: Site, view: View, key: unknown): readonly Registration[] {
  let found: readonly Registration[] = NONE;
  for (let i = 0; i < site.chain.length; i++) {
    const own = site.chain[i]!.table.get(key)?.contributions;
    if (own) found = found.concat(own.filter((each) => sees(view, each.visibleIn)));
  }
  return found;
}

/** Every key that is bound in sight, in the order listed. */
export function keysInSight(site: Site, view: View, isWanted: (key: unknown) => boolean): unknown[] {
  const found = site.chain
    .flatMap(({ table }) => [...table].flatMap(([key, { inForce }]) => (isWanted(key) ? inForce : [])))
    .filter((each) => sees(view, each.visibleIn));
  return [...new Set(found.sort(inListedOrder).map(({ binding }) => binding.key))];
}

/** The tokens `named(key, ...)` that are bound, in the order listed. */
export const namedTokens = (site: Site, view: View, key: unknown): TokenRecord[] =>
  keysInSight(site, view, (each) => (each as TokenRecord).base === key) as TokenRecord[];

/** The keys that the container resolves itself. */
export const builtIn = (key: unknown): 'container' | TokenRecord['builtIn'] =>
  typeof key === 'function' ? shared.classes.get(key)?.builtIn : (key as TokenRecord).builtIn;

/** An input of a kind of scope that is declared, but not open. */
function findUnopenedInput(site: Site, key: unknown): Registration | undefined {
  for (let at: Site | undefined = site; at; at = at.parent) {
    const entry = at.table.get(key);
    if (!entry?.suppliers.length) continue;
    const suppliers = at.chain.flatMap(({ table }) => table.get(key)?.suppliers ?? []);
    return (entry.unopenedInput ??= inputRegistration(at.level, key, [...new Set(suppliers)]));
  }
  return undefined;
}

/** A token can be held weakly, so that names which come from requests do not pile up. */
function findInFamily(site: Site, view: View, key: TokenRecord): Registration | undefined {
  const familyKey = familyKeyOf(key);
  const family = familyKey && findListed(site, view, familyKey);
  if (!family) return undefined;
  const served = (family.identity.served ??= new WeakMap());
  let member = served.get(key);
  if (!member) {
    member = new Registration({ ...family.binding, key }, family.level, family.view, family.position, family.listedIn);
    member.visibleIn = family.visibleIn;
    member.family = family;
    served.set(key, member);
  }
  return member;
}

/** A child's fallback is asked before its parent's, and the first listed before the second. */
function findExternal(site: Site, view: View, key: unknown): Registration | undefined {
  const fallbacks = contributionsTo(site, view, FALLBACKS);
  if (!fallbacks.length || builtIn(key)) return undefined;
  const source = [...fallbacks]
    .sort((a, b) => b.level - a.level)
    .find(({ binding }) => (binding.payload as FallbackSource).has(key));
  if (!source) return undefined;
  // The other container holds these keys anyway, and a string cannot be held weakly.
  const served = (source.served ??= new Map() as never);
  if (!served.has(key as object)) {
    const get = (): unknown => (source.binding.payload as FallbackSource).get(key);
    served.set(key as object, new Registration(bindingRecord('bind', key, 'external', undefined, get, NONE), 0));
  }
  return served.get(key as object);
}

function findInjectable({ injectables }: Site, key: object, isFirstUse: boolean): Registration | undefined {
  let found = injectables.get(key);
  if (!found && isFirstUse && isInjectable(key)) {
    injectables.set(key, (found = new Registration(selfBinding(key as Class), 0)));
  }
  return found;
}

/** What `key` is bound to, before any wrap. With `usedOnly`, an `@Injectable` class counts once it has been asked for. */
export function findUnwrapped(site: Site, view: View, key: unknown, usedOnly = false): Registration | undefined {
  const listed =
    findListed(site, view, key) ?? (typeof key === 'object' ? findInFamily(site, view, key as TokenRecord) : undefined);
  if (listed || site.standIn) return listed;
  return (
    findUnopenedInput(site, key) ??
    findExternal(site, view, key) ??
    findInjectable(site.chain[0]!, key as object, !usedOnly)
  );
}

function wrappedIn(service: Registration, wrap: Registration): Registration {
  let outer = (service.wrappers ??= new WeakMap()).get(wrap);
  if (!outer) {
    outer = new Registration(wrap.binding, wrap.level, wrap.view, wrap.position, wrap.listedIn);
    outer.wrapped = service;
    outer.wrap = wrap;
    if (service.identity !== service) outer.identity = wrappedIn(service.identity, wrap);
    service.wrappers.set(wrap, outer);
  }
  return outer;
}

function applyWraps(service: Registration, site: Site, view: View): Registration {
  const wraps = site.table.get(service.binding.key)?.wraps ?? NONE;
  for (let i = 0; i < wraps.length; i++) if (wraps[i]!.view === view) service = wrappedIn(service, wraps[i]!);
  return service;
}

/** `inner` inside the wraps of its own private modules and, if its key leaves them, those of every container down to `site`. */
export function withWraps(site: Site, inner: Registration): Registration {
  let service = inner;
  for (let { view } = inner; view; view = view.outer) {
    service = applyWraps(service, site.chain[view.level]!, view);
    if (view === inner.visibleIn) return service;
  }
  for (let i = 0; i < site.chain.length; i++) service = applyWraps(service, site.chain[i]!, undefined);
  return service;
}

/** Whether a site has anything to say about `key`, or could have. */
function isMentioned(site: Site | undefined, key: unknown): boolean {
  for (; site; site = site.parent) if (site.standIn || site.table.has(key) || site.table.has(FALLBACKS)) return true;
  return false;
}

/** What a consumer that asks for `key` gets. */
export function findService(site: Site, view: View, key: unknown): Registration | undefined {
  // Most classes are listed nowhere, and a cold start asks for each several times.
  if (typeof key === 'function' && !isMentioned(site, key)) return findInjectable(site.chain[0]!, key, true);
  const inner = findUnwrapped(site, view, key);
  return inner && withWraps(site, inner);
}

export function isBound(site: Site, key: unknown): boolean {
  const found = findUnwrapped(site, undefined, key);
  return found ? !found.suppliers || found.position >= 0 : builtIn(key) !== undefined;
}

/** `start`, and each service that it leads to as a wrap or an alias. The last one makes the instance. */
export function delegationChain(site: Site, start: Registration): Registration[] {
  const chain = new Set([start]);
  for (const { wrapped, binding, view } of chain) {
    const next = wrapped ?? (binding.how === 'alias' && findService(site, view, followForward(binding.deps![0])));
    if (next) chain.add(next);
  }
  return [...chain];
}

/**
 * The site whose containers keep an instance and supply its dependencies, when it is asked for at `site`. It is never
 * above `level`, where the service is bound.
 */
export function homeSite(site: Site, lifetime: LifetimeRecord, level: number): Site {
  if (lifetime === 'singleton') return site.chain[level]!;
  return typeof lifetime === 'string'
    ? site
    : site.chain[Math.max((nearestOfKind(site, lifetime) ?? site).level, level)]!;
}
