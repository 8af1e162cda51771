// Guesses why a key is unbound. This runs only after a failure.
import { nameOf } from '../declare/keys.js';
import { hints } from '../errors/wiring.js';
import { namedTokens } from './expand-handles.js';
import { findListed, gather } from './lookup.js';
import type { Site, Space } from './site.js';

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

export function hintsFor(key: unknown, askedAt: Site, space: Space, consumer: string | undefined): string[] {
  const name = nameOf(key);
  const hidden = askedAt.chain
    .flatMap((site) => site.privates)
    .find((each) => each.bindings.has(key) || each.contributions.has(key));
  const others = gather(askedAt, space, (each) => [...each.bindings.values()])
    .map(({ binding }) => binding.key)
    .concat(askedAt.kinds.flatMap((kind) => kind.keys))
    .filter((other) => other !== key)
    .map(nameOf);
  const near = others.find((other) => isNear(name, other));
  const contributed = gather(askedAt, space, (each) => each.contributions.get(key)).length > 0;
  return [
    contributed ? hints.contributed(name) : hidden && hints.private(hidden.name!, consumer),
    (findListed(askedAt, space, key) ?? askedAt.chain[0]!.childKeys?.has(key as object)) && hints.inChild(),
    namedTokens(askedAt, space, key).length > 0 && hints.named(name),
    others.includes(name) ? hints.sameName(name) : near && hints.nearName(near),
    typeof key === 'function' && !key.name && hints.plainFunction(),
  ].filter((hint) => typeof hint === 'string');
}
