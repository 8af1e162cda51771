// Finds the dependencies of a node that stands for lazy(), all(), factory() and their kin.
import { selfBinding } from '../declare/bindings.js';
import { kindOf, type DepRecord } from '../declare/dependencies.js';
import { isClass, isKey, type TokenRecord } from '../declare/keys.js';
import { brokenForward } from '../errors/wiring.js';
import type { Linker } from './link.js';
import { builtIn, find, findBare, follow, gather, withWraps, type Unreadable } from './lookup.js';
import { DEFERS, type Node } from './node.js';
import { Registration, type Site, type Space } from './site.js';

const AROUND_ONE_KEY: unknown[] = ['lazy', 'lazyProxy', 'provider', 'owned', 'current'];

/** Whether the key inside a dependency is unbound. */
export function isAbsent(site: Site, space: Space, dep: unknown): boolean {
  while (AROUND_ONE_KEY.includes(kindOf(dep))) dep = (dep as DepRecord).inner;
  const key = follow(dep);
  return isKey(key) && !site.standIn && !findBare(site, space, key) && !builtIn(key);
}

/** The tokens `named(key, ...)` that are bound, in the order listed. */
export function namedTokens(site: Site, space: Space, key: unknown): TokenRecord[] {
  const isNamed = ({ binding }: Registration): boolean => (binding.key as TokenRecord).base === key;
  const found = gather(site, space, (each) => [...each.bindings.values()].filter(isNamed));
  return [...new Set(found.map(({ binding }) => binding.key as TokenRecord))];
}

function productOf(linker: Linker, { site, space }: Node, { inner, deps }: DepRecord): Node | undefined {
  const target = follow(inner);
  if (!isClass(target)) return linker.fault(site, inner, 'forward', brokenForward((target as Unreadable).details));
  const own = findBare(site, space, target);
  if (!own && site.standIn) return undefined;
  if (!deps && own?.binding.how === 'class' && own.binding.target === target)
    return linker.standalone('class', site, own);
  // A list belongs to the consumer that wrote it. Without one, a class that no module lists sees none from inside.
  const registration = new Registration({ ...selfBinding(target), deps }, site, deps ? space : site.space);
  return linker.standalone('class', site, registration);
}

function dependenciesOf(linker: Linker, node: Node, record: DepRecord): Node[] {
  const { site, space } = node;
  const { inner } = record;
  switch (node.handle) {
    case 'all': {
      const plain = find(site, space, inner);
      const added = gather(site, space, (each) => each.contributions.get(inner)).map((each) => withWraps(site, each));
      return (plain ? [plain, ...added] : added).map((registration) => linker.service(site, registration));
    }
    case 'byName': {
      const tokens = namedTokens(site, space, inner);
      node.data = tokens.map((token) => token.qualifier);
      return tokens.map((token) => linker.dependency(site, space, token));
    }
    case 'factory':
    case 'asyncFactory': {
      const product = productOf(linker, node, record);
      return product ? [product] : [];
    }
    case 'optional':
      return isAbsent(site, space, inner) ? [] : [linker.dependency(site, space, inner)];
    default:
      // The current scope is asked from outside, so it does not see into the consumer's module.
      return [linker.dependency(site, node.handle === 'current' ? site.space : space, inner)];
  }
}

export function expandHandle(linker: Linker, node: Node): void {
  const record = node.data as DepRecord;
  const { site, handle } = node;
  node.deps = dependenciesOf(linker, node, record);
  if (site.standIn && !node.deps.length) {
    // An optional that is present is its one dependency under another name.
    node.deps = [linker.leaf('constant', site, site.standIn(follow(record.inner), handle!))];
    node.handle = 'optional';
  }
  if (node.defers || handle === 'owned') node.flags |= DEFERS;
}
