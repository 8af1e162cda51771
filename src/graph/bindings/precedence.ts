// Decides which of the bindings that are listed for one key count: defaults yield, replacements overrule, and the rest
// must not clash.
import { nameOf } from '../../declare/keys.js';
import { duplicateBinding, type Listing } from '../../errors/arguments.js';
import { boundAt, findListed, sees } from './lookup.js';
import { isListedBind, placeOf, Registration } from './registration.js';
import type { KeyEntry, Site } from './site.js';

const isDefault = ({ binding }: Registration): boolean => binding.verb === 'default';

/** What a private module lists among a fork's replacements stays its own, and replaces nothing. */
export const isReplacement = ({ layer, visibleIn }: Registration): boolean => layer?.kind === 'replace' && !visibleIn;

/** Within a layer defaults go last, so that they yield to a `bind` wherever it is listed. */
const inOrderOfEffect = (a: Registration, b: Registration): number =>
  a.layer!.startsAt - b.layer!.startsAt || +isDefault(a) - +isDefault(b);

/** Whether `added` came by a call of `add()` on the container that lists `other`, and not on a child of that. */
const isAddedBeside = (other: Registration, { layer }: Registration): boolean =>
  layer!.kind === 'add' && other.position >= layer!.joinsFrom;

const listingOf = (registration: Registration): Listing => ({
  module: registration.listedIn,
  place: registration.binding.place ?? placeOf(registration),
});

/** `replacement` where `old` stood. It sees what `old` saw, unless it comes from a private module itself. */
export function inPlaceOf(
  old: Registration,
  { binding, level, view, position, listedIn, layer }: Registration,
): Registration {
  const copy = new Registration(binding, level, view ?? old.view, position, listedIn ?? old.listedIn, layer);
  copy.visibleIn = old.visibleIn;
  return copy;
}

/** Of two listings of one bare class, the one that sees more. If each sees its own private parts, they differ. */
function mergeBare(rival: Registration, next: Registration): Registration | undefined {
  const seesMore = (one: Registration, other: Registration): boolean => {
    for (let { view } = one; !sees(other.view, view); view = view!.outer) if (view!.hidesParts) return true;
    return false;
  };
  if (!rival.binding.bare || !next.binding.bare) return undefined;
  return !seesMore(next, rival) ? rival : seesMore(rival, next) ? undefined : next;
}

/** Fills `entry.inForce`, and says whether a replacement found nothing to replace. */
export function decide(site: Site, key: unknown, entry: KeyEntry, isInjectable: boolean): boolean {
  let isNew = false;
  entry.replacement = undefined;
  const listed = [...entry.listed].sort(inOrderOfEffect);
  const inForce: Registration[] = (entry.inForce = []);

  for (let next of listed) {
    const { layer, visibleIn } = next;
    const replaces = isReplacement(next);
    const earlier = replaces ? entry.replacement : undefined;

    if (isDefault(next)) {
      if (isListedBind(findListed(site, visibleIn, key) ?? earlier)) continue;
      // What is added later counts as if it had been listed with the default.
      if (listed.some((later) => !isDefault(later) && !later.visibleIn && isAddedBeside(next, later))) continue;
    }

    const occupant = boundAt(site, visibleIn, key);
    const rival = earlier ?? occupant;
    if (rival && (rival.layer === layer || (isDefault(rival) === isDefault(next) && isAddedBeside(rival, next)))) {
      const merged = mergeBare(rival, next);
      if (!merged) throw duplicateBinding(nameOf(key), listingOf(rival), listingOf(next));
      if (merged === rival) continue;
      next = merged;
    }

    if (!replaces) {
      if (!visibleIn) isNew = false;
      inForce[occupant ? inForce.indexOf(occupant) : inForce.length] = next;
      continue;
    }
    let found = false;
    inForce.forEach((old, i) => {
      if (isDefault(next) && !isDefault(old)) return;
      inForce[i] = inPlaceOf(old, next);
      found = true;
    });
    entry.replacement = next;
    isNew ||= !found;
    // An @Injectable class is bound at the top level too, without being listed.
    if (!occupant && (!found || isInjectable)) inForce.push(next);
  }
  return isNew;
}
