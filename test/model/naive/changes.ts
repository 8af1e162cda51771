// What add() and replace() mean for the objects that exist.
import type { Part } from '../app.js';
import { innermost, type Thing } from './build.js';
import type { Lookup } from './lookup.js';
import type { Place } from './place.js';

/** The singletons of a container to which their keys still lead, and all that those hold. */
export function heldBy(place: Place, things: readonly Thing[], lookup: Lookup): Thing[] {
  const isInUse = ({ service }: Thing) => {
    const now = service.home && lookup.find(service.key, place, service.home);
    return !service.home || (now && innermost(now).id === innermost(service).id);
  };
  const held = new Set(
    things.filter((each) => each.at === place && each.service.life === 'singleton' && isInUse(each)),
  );
  for (const thing of held) for (const other of thing.holds) held.add(other);
  return [...held];
}

export const wrapsBuiltSingleton = (place: Place, parts: Part[], lookup: Lookup): boolean =>
  parts
    .flatMap((part) => (part.part === 'wrap' ? lookup.all(part.key, place, place.top) : []))
    .filter(({ life }) => life === 'singleton')
    .some((service) => lookup.chain(service, place).some(({ id }) => place.cache.has(id)));

/** Makes the change, and lets each of `scopes` keep the instances that it has for keys which then lead elsewhere. */
export function keepInstances(changed: Place, scopes: Place[], lookup: Lookup, change: () => void): void {
  const homes = [changed.top, ...new Set(changed.bindings.map(({ home }) => home).filter(({ outer }) => outer))];
  // An alias leads to its service's instance, whether or not anything has asked for the alias.
  const aliases = changed.chain.flatMap(({ bindings }) => bindings.map(({ spec }) => spec.key));
  const meanings = [...new Set([...lookup.asked, ...aliases])].flatMap((key) =>
    homes.flatMap((home) => {
      const service = lookup.find(key, changed, home);
      if (!service?.home || (home.outer && service.home !== home)) return [];
      const instances = scopes.flatMap((scope) => {
        const seen = lookup.find(key, scope, home);
        if (!seen || innermost(seen).id !== innermost(service).id) return [];
        const cached = lookup.chain(seen, scope).find(({ how }) => how !== 'alias');
        if (!cached || cached.how === 'input' || cached.life === 'singleton' || !scope.cache.has(cached.id)) return [];
        // An alias keeps nothing where a child has led it to a service of its own.
        if (!lookup.chain(service, changed).some(({ id }) => id === innermost(cached).id)) return [];
        return [{ scope, life: cached.life, value: scope.cache.get(cached.id) }];
      });
      return [{ key, home, id: service.id, instances }];
    }),
  );
  const idsBefore = changed.bindings.map((entry) => lookup.service(entry).id);
  change();
  for (const { key, home, id, instances } of meanings) {
    const now = lookup.find(key, changed, home);
    // A fallback names no keys, so a scope cannot tell which of its instances it overrules.
    if (now?.id === id || now?.traits?.includes('from a fallback')) continue;
    changed.kept = changed.kept.filter((kept) => kept.key !== key);
    for (const { scope, ...rest } of instances) scope.kept.push({ key, home, changed, ...rest });
  }
  // A class that went with its alias is a new service if it comes back.
  const idsAfter = changed.bindings.map((entry) => lookup.service(entry).id);
  const injectables = [...lookup.asked].flatMap((key) => lookup.find(key, changed, changed.top) ?? []);
  const gone = idsBefore.filter((id) => ![...idsAfter, ...injectables.map((each) => innermost(each).id)].includes(id));
  for (const { cache } of [changed, ...scopes])
    for (const id of cache.keys()) if (gone.some((old) => id.includes(old))) cache.delete(id);
}
