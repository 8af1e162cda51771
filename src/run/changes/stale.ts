// Finds a built singleton that a change would leave with wiring that no longer matches the bindings.
import { NONE } from '../../declare/class-records.js';
import { nameOf } from '../../declare/keys.js';
import { shared } from '../../declare/shared.js';
import { staleSingleton } from '../../errors/lifecycle.js';
import { raise } from '../../errors/raise.js';
import { pathTo } from '../../graph/algorithms.js';
import type { Draft } from '../../graph/bindings/draft.js';
import { contributionsTo, delegationChain, findUnwrapped, withWraps } from '../../graph/bindings/lookup.js';
import { lifetimeOf, unwrapped, type Registration } from '../../graph/bindings/registration.js';
import { FALLBACKS } from '../../graph/bindings/site.js';
import { linkLateWeaving, relink } from '../../graph/link/link.js';
import { keysBehind } from '../../graph/link/node-cache.js';
import {
  defers,
  handleOf,
  isNamed,
  isRegistered,
  isService,
  nodeName,
  registrationOf,
  weavesLate,
} from '../../graph/node-facts.js';
import type { HandleNode, Node, RegisteredNode, ServiceNode } from '../../graph/node.js';
import { stepsOf } from '../../graph/report/paths.js';
import type { Holding } from '../state/records.js';
import type { ScopeState } from '../state/scope.js';
import { peek } from '../state/slots.js';
import type { Holdings } from './holdings.js';

/** Whether the container has an instance of the service as one of its singletons, or is creating one. */
function isBuilt(scope: ScopeState, service: object | undefined): boolean {
  const { tree, layout } = scope.siteState;
  const slot = service && (scope.parent ? layout : tree.rootLayout).slotsByService.get(service);
  return !!slot && !!peek(scope, slot);
}

/** The singleton as it is bound now. One whose own key is replaced is out of use, unless another holds it. */
function inUse({ site }: Draft, { registration }: RegisteredNode): Registration | undefined {
  const { binding, visibleIn } = unwrapped(registration);
  if (binding.verb === 'contribute') return registration;
  const inner = findUnwrapped(site, visibleIn, binding.key, true);
  return (
    inner && delegationChain(site, withWraps(site, inner)).find(({ identity }) => identity === registration.identity)
  );
}

/** The interceptors that this change lists, among those of a weaving. */
const hasNewInterceptor = ({ site, firstNew }: Draft, weaving: Node | undefined): boolean =>
  weaving?.kind === 'weaving' &&
  weaving.deps.map(registrationOf).some((each) => each!.level === site.level && each!.position >= firstNew);

function getsInterceptor(scope: ScopeState, draft: Draft, old: Node, now: Node): boolean {
  if (!draft.touchesAll || !shared.weaver || !isService(now)) return false;
  const profile = weavesLate(now) && scope.siteState.tree.upcalls.resolverOf(old).profile;
  return hasNewInterceptor(draft, (profile ? linkLateWeaving(now, profile.prototype) : now)?.deps.at(-1));
}

/** Whether a holder of `old` would now be given something else. What their dependencies are is a separate question. */
function differs(old: Node, now: Node): boolean {
  if (old.kind !== now.kind || registrationOf(old)?.identity !== registrationOf(now)?.identity) return true;
  return (handleOf(old) === 'all' || handleOf(old) === 'byName') && old.deps.length !== now.deps.length;
}

const isEdited = ({ before }: Draft, ...nodes: Node[]): boolean =>
  [FALLBACKS, ...nodes.flatMap(keysBehind)].some((key) => before!.has(key));

/** Compares a holding with the same part of the graph as it is linked now, and throws at the first difference. */
function compare(scope: ScopeState, draft: Draft, { holder, held }: Holding, current: Node, compared: Set<Node>): void {
  const parents = new Map<Node, Node | undefined>([[held, undefined]]);
  const pairs: [Node, Node][] = [[held, current]];
  for (const [old, now] of pairs) {
    const isDifferent = differs(old, now);
    // A child's singleton may differ already, through a change to a parent, which it could not block.
    const isStale = isDifferent ? (old.leftOut ?? isEdited(draft, old, now)) : getsInterceptor(scope, draft, old, now);
    if (isStale) {
      const path = [...(held === holder ? [] : [holder]), ...pathTo(parents, old)];
      const nearest =
        path
          .slice(0, -1)
          .filter((node) => isRegistered(node) && node.lifetime === 'singleton')
          .at(-1) ?? holder;
      const what = !isDifferent ? 'interceptor' : isNamed(old) ? 'service' : old.kind === 'absent' ? 'absence' : 'list';
      const name = isNamed(old) ? nodeName(old) : nameOf(old.key);
      const steps = stepsOf(path);
      if (!isNamed(old)) steps.push({ id: old, name, lifetime: what === 'list' ? what : 'absent', via: '' });
      throw raise(
        staleSingleton(nodeName(!isDifferent && old.lifetime === 'singleton' ? old : nearest), what, name),
        steps,
      );
    }
    if (isDifferent || old === now || (old !== held && defers(old))) continue;
    old.deps.forEach((dep, i) => {
      if (compared.has(dep) || !now.deps[i]) return;
      // A shared handle may be forced by one holder and not by another.
      if (!defers(dep)) compared.add(dep);
      if (!parents.has(dep)) parents.set(dep, old);
      pairs.push([dep, now.deps[i]]);
    });
  }
}

/** A new wrap around a singleton that is built would leave its holders with the unwrapped one. */
function checkWrap(scope: ScopeState, { site }: Draft, { binding: { key }, view }: Registration): void {
  for (const inner of [findUnwrapped(site, view, key) ?? [], contributionsTo(site, view, key)].flat()) {
    const chain = delegationChain(site, withWraps(site, inner));
    const built = lifetimeOf(chain.at(-1)!) === 'singleton' && chain.find(({ identity }) => isBuilt(scope, identity));
    if (!built) continue;
    const name = nameOf(built.binding.key);
    throw raise(staleSingleton(name, 'wrap', nameOf(key)), [{ id: built, name, lifetime: 'singleton', via: '' }]);
  }
}

/** Throws if the edits of `draft`, which are in force, make a built singleton stale. */
export function checkSingletons(scope: ScopeState, draft: Draft, holdings: Holdings): void {
  const { site, before, firstNew, touchesAll } = draft;
  for (const key of before!.keys()) {
    for (const wrap of site.table.get(key)!.wraps) if (wrap.position >= firstNew) checkWrap(scope, draft, wrap);
  }
  const isRebound = (key: unknown): boolean => {
    const [old, now] = [before!.get(key), site.table.get(key)!];
    return now.inForce !== (old?.inForce ?? NONE) || now.wraps !== (old?.wraps ?? NONE);
  };
  const compared = new Set<Node>();
  for (const holding of holdings.around(touchesAll ? undefined : before!.keys(), isRebound)) {
    const holder = holding.holder as ServiceNode;
    const exists = isBuilt(scope, holder.registration.identity) || isBuilt(scope, holder.cycle);
    const registration = exists && holding.isHeld() && inUse(draft, holder);
    if (!registration) continue;
    const current = relink(site, holding.held === holder ? { ...holder, registration } : (holding.held as HandleNode));
    compare(scope, draft, holding, current, compared);
  }
  for (const key of before!.keys()) if (isRebound(key)) holdings.prune(key, (node) => inUse(draft, node));
}
