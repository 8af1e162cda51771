// The ways to link. A worklist takes the place of recursion, so that no graph can overflow the stack.
import { selfBinding } from '../../declare/bindings.js';
import { kindOf } from '../../declare/dependencies.js';
import { constructorParameters } from '../../declare/parameters.js';
import type { Class } from '../../declare/types.js';
import { explore } from '../algorithms.js';
import { findListed, findUnwrapped, withWraps } from '../bindings/lookup.js';
import { Registration, type View } from '../bindings/registration.js';
import { inForceAmong, type Site } from '../bindings/site.js';
import { check } from '../check/check.js';
import { isRegistered } from '../node-facts.js';
import { DEPENDS_ON_UNBOUND, type HandleNode, type Node, type RegisteredNode, type ServiceNode } from '../node.js';
import { expandHandle } from './expand-handles.js';
import { expandService } from './expand-services.js';
import { Linker } from './linker.js';
import { cacheOf } from './node-cache.js';
import { weavingFor } from './weaving.js';

/** Links whatever `ask` asks the linker for and all that it leads to, and checks the new nodes. */
export function link<T>(ask: (linker: Linker) => T): T {
  const linker = new Linker();
  const result = ask(linker);
  const { fresh } = linker;
  for (let i = 0; i < fresh.length; i++) {
    const node = fresh[i]!;
    if (node.kind === 'handle') expandHandle(linker, node);
    else if (isRegistered(node) && !node.deps.length) expandService(linker, node);
  }
  if (fresh.length > 0) check(fresh);
  return result;
}

export const linkDependency = (site: Site, dep: unknown, view?: View): Node =>
  link((linker) => linker.dependency(site, view, dep, true));

/** The node that injects the members of an existing instance of `type`. */
export const linkExisting = (site: Site, type: Class): Node =>
  link((linker) => {
    const cache = cacheOf(site);
    if (!linker.canUse(cache.get(type))) {
      cache.set(type, linker.addRegistered(site, 'existing', new Registration(selfBinding(type), site.level)));
    }
    return cache.get(type)!;
  });

/** What `node` would be if it were linked now, at `site`. */
export const relink = (site: Site, node: RegisteredNode | HandleNode): Node =>
  link((linker) => {
    if (node.kind === 'handle') return linker.dependency(site, node.view, node.record, true);
    const { kind, registration } = node;
    return kind === 'product' || kind === 'existing'
      ? linker.addRegistered(site, kind, registration)
      : linker.service(site, registration);
  });

/** A copy of `node` that depends on nothing but the weaving for objects with this prototype, if they need any. */
export const linkLateWeaving = (node: ServiceNode, prototype: object | null): Node | undefined =>
  link((linker) => {
    const weaving = weavingFor(linker, node, prototype);
    if (!weaving) return undefined;
    const copy = linker.addRegistered(node.site, node.kind, node.registration, node.lifetime);
    copy.deps = [weaving];
    return copy;
  });

/** The node that a binding gives to those who ask for it, or its product if only a factory can build it. */
export function linkBinding(linker: Linker, site: Site, registration: Registration): Node {
  const { how, target, deps } = registration.binding;
  const isAssisted =
    how === 'class' && (deps ?? constructorParameters(target!, deps)).some((dep) => kindOf(dep) === 'assisted');
  return isAssisted
    ? linker.addRegistered(site, 'product', registration)
    : linker.service(site, withWraps(site, registration));
}

/** Links `extras`, and every binding and interceptor that is in force at `site`. */
export function linkEverything(site: Site, extras: readonly unknown[]): Node[] {
  const isInForce = (registration: Registration): boolean => {
    const { visibleIn, binding } = registration;
    const isBinding = binding.verb === 'bind' || binding.verb === 'default';
    return isBinding ? findListed(site, visibleIn, binding.key) === registration : binding.verb === 'contribute';
  };
  const roots = link((linker) => [
    ...extras.map((dep) => linker.dependency(site, undefined, dep, true)),
    ...site.chain.flatMap((at) => {
      const listed = at.kind ? [] : inForceAmong(at.table.values());
      const interceptors = listed.filter(({ binding }) => binding.verb === 'intercept');
      // A wrap or a contribution may be all that mentions an input or an @Injectable class.
      const mentioned = [...at.table.values()]
        .flatMap(({ wraps, contributions }) =>
          wraps.length + contributions.length ? [...wraps, ...contributions] : [],
        )
        .filter(({ binding, visibleIn }) => !visibleIn && (binding.verb === 'wrap' || binding.verb === 'contribute'));
      return [
        ...[...listed.filter(isInForce), ...interceptors].map((registration) =>
          linkBinding(linker, site, registration),
        ),
        ...[...new Set(mentioned.map(({ binding }) => binding.key))]
          .filter((key) => findUnwrapped(site, undefined, key))
          .map((key) => linker.dependency(site, undefined, key)),
      ];
    }),
  ]);
  // A composite that is left out of a list here may be in it in a scope, and the list may be all that mentions it.
  // Every list has this flag, so most of a graph is passed over.
  const towardLists = (nodes: readonly Node[]): Node[] => nodes.filter(({ flags }) => flags & DEPENDS_ON_UNBOUND);
  const reached = explore(towardLists(roots), ({ leftOut, deps }) => towardLists(leftOut ? [leftOut, ...deps] : deps));
  return [...roots, ...[...reached.keys()].flatMap(({ leftOut }) => leftOut ?? [])];
}
