// Guesses why a key is unbound. This runs only after a failure.
import { codeOf, nameOf } from '../../declare/keys.js';
import { kindNamesByInput } from '../../declare/scopes.js';
import { hints } from '../../errors/wiring.js';
import { contributionsTo, findListed, keysInSight, namedTokens } from '../bindings/lookup.js';
import type { View } from '../bindings/registration.js';
import { inForceAmong, type Site } from '../bindings/site.js';

/** Whether two names differ only in case, or in one short stretch such as a dropped, added or swapped letter. */
function isNear(one: string, other: string): boolean {
  const [a, b] = [one.toLowerCase(), other.toLowerCase()];
  const shorter = Math.min(a.length, b.length);
  let start = 0;
  let end = 0;
  while (start < shorter && a[start] === b[start]) start++;
  while (start + end < shorter && a.at(-1 - end) === b.at(-1 - end)) end++;
  return Math.max(a.length, b.length) - start - end <= Math.min(2, shorter >> 2);
}

export function hintsFor(key: unknown, askedAt: Site, view: View, consumer: string | undefined): string[] {
  const name = nameOf(key);
  const tables = askedAt.chain.map((site) => site.table);
  const hiddenIn = inForceAmong(tables.flatMap((table) => table.get(key) ?? [])).find(
    (each) => each.visibleIn,
  )?.visibleIn;
  const inputs = tables.flatMap((table) =>
    [...table.values()].flatMap(({ suppliers }) => suppliers.flatMap((kind) => kind.keys)),
  );
  const others = [...keysInSight(askedAt, view, () => true), ...inputs].filter((other) => other !== key).map(nameOf);
  const near = others.find((other) => isNear(name, other));
  const kindName = !inputs.includes(key as never) && kindNamesByInput.get(key as object);
  return [
    kindName && hints.input(kindName),
    contributionsTo(askedAt, view, key).length
      ? hints.contributed(codeOf(key))
      : hiddenIn && hints.private(hiddenIn.name, consumer),
    (findListed(askedAt, view, key) ?? askedAt.chain[0]!.childKeys?.has(key as object)) && hints.inChild(),
    namedTokens(askedAt, view, key).length > 0 && hints.named(codeOf(key)),
    others.includes(name) ? hints.sameName(name) : near && hints.nearName(near),
    typeof key === 'function' && !key.name && hints.plainFunction(),
  ].filter((hint) => typeof hint === 'string');
}
