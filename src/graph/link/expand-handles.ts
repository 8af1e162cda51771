// Finds the dependencies of a node that stands for lazy(), all(), factory() and their kin.
import { selfBinding } from '../../declare/bindings.js';
import { followForward, type BrokenForward } from '../../declare/forward.js';
import { isClass } from '../../declare/keys.js';
import { brokenForward, undeclaredKind } from '../../errors/wiring.js';
import { contributionsTo, findService, findUnwrapped, namedTokens, withWraps } from '../bindings/lookup.js';
import { Registration } from '../bindings/registration.js';
import { isDeclared, nearestOfKind, scopeSite } from '../bindings/site.js';
import { defers } from '../node-facts.js';
import { BUILT_OUT_OF_ORDER, DEPENDS_ON_UNBOUND, type HandleNode, type Node } from '../node.js';
import type { Linker } from './linker.js';

function productOf(linker: Linker, node: HandleNode): Node[] {
  const { site, view, record } = node;
  const { inner, deps } = record;
  const target = followForward(inner);
  if (!isClass(target))
    return [linker.addFault(site, inner, 'forward', brokenForward((target as BrokenForward).details))];
  const own = findUnwrapped(site, view, target);
  if (!own && site.standIn) return [];
  node.flags |= DEPENDS_ON_UNBOUND;
  const isOwn = !deps && own?.binding.how === 'class' && own.binding.target === target;
  // A list belongs to the consumer that wrote it. Without one, a class that no module lists sees none from inside.
  const registration = isOwn ? own : new Registration({ ...selfBinding(target), deps }, site.level, deps && view);
  return [linker.addRegistered(site, 'product', registration)];
}

/** What a runner runs, as it would be linked in the scope that each call opens. */
function jobOf(linker: Linker, node: HandleNode): Node {
  const { site, view, record } = node;
  const kind = record.scopeKind!;
  if (!isDeclared(site, kind) && !site.standIn) {
    return linker.addFault(site, kind, 'undeclared', undeclaredKind("A runner's job", kind.name));
  }
  if (kind.within && !nearestOfKind(site, kind.within)) node.needs = [(node.ownNeed = kind.within)];
  // Jobs that start each other would otherwise lead to ever deeper sites.
  return linker.dependency(nearestOfKind(site, kind) ? site : scopeSite(site, kind), view, record.inner);
}

function dependenciesOf(linker: Linker, node: HandleNode): Node[] {
  const { site, view, record } = node;
  const { inner } = record;
  switch (node.handle) {
    case 'all': {
      const plain = findService(site, view, inner);
      const contributed = contributionsTo(site, view, inner).map((each) => withWraps(site, each));
      return (plain ? [plain, ...contributed] : contributed).map((registration) => linker.service(site, registration));
    }
    case 'byName':
      return namedTokens(site, view, inner)
        .filter((token) => typeof token.qualifier === 'string')
        .map((token) => linker.dependency(site, view, token));
    case 'factory':
    case 'asyncFactory':
      return productOf(linker, node);
    case 'runner':
      return [jobOf(linker, node)];
    case 'current':
      // The current scope is asked from outside, so it does not see into the consumer's module.
      return [linker.dependency(site, undefined, inner)];
    case 'optional':
    case 'lazy':
    case 'lazyProxy':
    case 'provider':
    case 'owned':
      return [linker.dependency(site, view, inner)];
  }
}

export function expandHandle(linker: Linker, node: HandleNode): void {
  const { site, handle, record } = node;
  node.deps = dependenciesOf(linker, node);
  if (handle === 'all' || handle === 'byName') {
    node.key = record.inner;
    node.flags |= DEPENDS_ON_UNBOUND;
  }
  if (site.standIn && !node.deps.length) {
    // The whole list or factory is mocked. An optional that is present is its one dependency under another name.
    node.deps = [linker.addConstant(site, site.standIn(followForward(record.inner), handle))];
    node.handle = 'optional';
  }
  if (defers(node) || handle === 'owned') node.flags |= BUILT_OUT_OF_ORDER;
}
