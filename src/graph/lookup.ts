// Which registration a key means, seen from one site and one space, and where its instance lives.
import { selfBinding } from '../declare/bindings.js';
import { declaredLifetime, isInjectable } from '../declare/class-facts.js';
import { kindOf, type DepRecord } from '../declare/dependencies.js';
import { isKey, type TokenRecord } from '../declare/keys.js';
import type { LifetimeRecord } from '../declare/scopes.js';
import { shared } from '../declare/shared.js';
import type { Class } from '../declare/types.js';
import { inputRegistration, Registration, type Site, type Space } from './site.js';

/** The binding or open input that is nearest: in the private modules around `space`, then from `site` up. */
export function findListed(site: Site, space: Space, key: unknown): Registration | undefined {
  let found: Registration | undefined;
  for (let inner = space; !found && inner.parent; inner = inner.parent) found = inner.bindings.get(key);
  for (let at: Site | undefined = site; !found && at; at = at.parent) found = at.space.bindings.get(key);
  return found;
}

function findUnlisted(site: Site, key: unknown): Registration | undefined {
  if (site.standIn) return undefined;
  if (site.kinds.length) {
    const suppliers = site.kinds.filter((kind) => kind.keys.includes(key as string));
    if (suppliers.length) {
      if (!site.unopened.has(key)) site.unopened.set(key, inputRegistration(site, key, suppliers));
      return site.unopened.get(key);
    }
  }
  const root = site.chain[0]!;
  let found = root.injectables.get(key as object);
  if (!found && isInjectable(key)) {
    root.injectables.set(key as object, (found = new Registration(selfBinding(key as Class), root, root.space)));
  }
  return found;
}

/** The keys that the container resolves itself. */
export function builtIn(key: unknown): 'container' | 'consumer' | undefined {
  return typeof key === 'function' ? shared.classes.get(key)?.builtIn : (key as TokenRecord).builtIn;
}

/** What `key` is bound to, before any wrap. */
export const findBare = (site: Site, space: Space, key: unknown): Registration | undefined =>
  findListed(site, space, key) ?? findUnlisted(site, key);

function applyWraps(service: Registration, wraps: readonly Registration[] | undefined): Registration {
  for (const wrap of wraps ?? []) {
    let outer = (service.wrapped ??= new WeakMap()).get(wrap);
    if (!outer) {
      outer = new Registration(wrap.binding, wrap.site, wrap.space, wrap.index, wrap.module);
      outer.inner = service;
      service.wrapped.set(wrap, outer);
    }
    service = outer;
  }
  return service;
}

/** `bare` inside the wraps of its own private modules and, if its key leaves them, those of every container down to `site`. */
export function withWraps(site: Site, bare: Registration): Registration {
  const { key } = bare.binding;
  let service = bare;
  for (let space = bare.space; space.parent; space = space.parent) {
    service = applyWraps(service, space.wraps.get(key));
    if (space === bare.landing) return service;
  }
  for (let i = 0; i < site.chain.length; i++) {
    const { wraps } = site.chain[i]!.space;
    if (wraps.size) service = applyWraps(service, wraps.get(key));
  }
  return service;
}

export function find(site: Site, space: Space, key: unknown): Registration | undefined {
  const bare = findBare(site, space, key);
  return bare && withWraps(site, bare);
}

/** What `pick` takes from each space in sight, in the order listed, a parent's before a child's. */
export function gather(
  site: Site,
  space: Space,
  pick: (space: Space) => readonly Registration[] | undefined,
): Registration[] {
  const spaces = site.chain.map((at) => at.space);
  for (let inner = space; inner.parent; inner = inner.parent) spaces.push(inner);
  return spaces
    .flatMap((each) => pick(each) ?? [])
    .sort((a, b) => a.site.chain.length - b.site.chain.length || a.index - b.index);
}

export function isBound(site: Site, key: unknown): boolean {
  const found = findBare(site, site.space, key);
  return found ? !found.suppliers || found.index >= 0 : builtIn(key) !== undefined;
}

/** A forward reference that threw, or gave something other than a key. */
export class Unreadable {
  constructor(readonly details?: { cause: unknown }) {}
}

/** Follows a forward reference. Any other dependency is returned as it is. */
export function follow(dep: unknown): unknown {
  const isArrow = typeof dep === 'function' && dep.prototype === undefined;
  if (!isArrow && kindOf(dep) !== 'forward') return dep;
  try {
    const key = ((isArrow ? dep : (dep as DepRecord).inner) as () => unknown)();
    return isKey(key) ? key : new Unreadable();
  } catch (cause) {
    return new Unreadable({ cause });
  }
}

export function lifetimeOf({ binding }: Registration): LifetimeRecord {
  const declared = binding.how === 'class' ? declaredLifetime(binding.target!) : undefined;
  return binding.lifetime ?? declared ?? (binding.how === 'value' ? 'singleton' : 'transient');
}

const deeper = (a: Site, b: Site): Site => (a.chain.length > b.chain.length ? a : b);

/**
 * The service at the end of a chain of wraps and aliases, and the deepest site that binds a link of it. A wrap lives as
 * long as that service, and cannot be cached above that site.
 */
export function endOf(site: Site, start: Registration): [service: Registration, floor: Site] {
  const seen = new Set<Registration>();
  let floor = start.site;
  for (let service = start; ;) {
    seen.add(service);
    floor = deeper(floor, service.site);
    const { how, deps } = service.binding;
    const next = service.inner ?? (how === 'alias' ? find(site, service.space, follow(deps![0])) : undefined);
    if (!next || seen.has(next)) return [service, floor];
    service = next;
  }
}

/** The site whose containers keep the instance and supply its dependencies, when it is asked for at `site`. */
export function homeOf(site: Site, lifetime: LifetimeRecord, floor: Site): Site {
  if (lifetime === 'singleton') return floor;
  return typeof lifetime === 'string' ? site : deeper(site.nearest(lifetime) ?? site, floor);
}
