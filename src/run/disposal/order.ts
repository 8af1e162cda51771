// Puts each service before those it depends on. That is the reverse of the order of creation, unless lazies, cycles or
// owned scopes have upset it.
import { components, explore } from '../../graph/algorithms.js';
import { registrationOf } from '../../graph/node-facts.js';
import { BUILT_OUT_OF_ORDER, type Node } from '../../graph/node.js';
import { scopeAt } from '../state/ancestors.js';
import type { Built, DisposalEntry } from '../state/records.js';
import { mayBeKept } from '../state/replaced-keys.js';
import { extrasOf, type ScopeState } from '../state/scope.js';
import { UNORDERED } from '../state/status.js';
import { entriesOf, prependEntries } from './entries.js';

/** Services that depend on each other, or a single one. */
interface Group {
  readonly needed: Set<Group>;
  /** How many groups depend on it and are not finished. */
  consumerCount: number;
  /** How many of its instances are left, and the positions of those that were passed over. */
  remaining: number;
  readonly passedOver: number[];
}

/** After a change several nodes can stand for one service. A factory's product is not the service of its class. */
const serviceOf = (node: Node | undefined): unknown =>
  (node && node.kind !== 'product' && registrationOf(node)?.identity) || node;

/** Notes that, after a change, `consumer` leads to something other than what it was linked to. */
export function noteLateDependency(scope: ScopeState, consumer: Node, dependency: Node): void {
  const late = (extrasOf(scopeAt(scope, consumer.site.level)).lateDependencies ??= new WeakMap());
  // A setting may be replaced without end, and must not be held here. A value is disposed last anyway.
  if (dependency.kind !== 'value') late.set(consumer, (late.get(consumer) ?? new Set()).add(dependency));
}

/** What each service depends on. */
function dependenciesAmong(built: readonly Built[], scope: ScopeState): Map<unknown, unknown[]> {
  const { level } = scope.siteState;
  const late = scopeAt(scope, level).extras?.lateDependencies;
  // What is linked at an outer site lives in another container, and depends on nothing here. But this scope may keep
  // an older instance in its place.
  const inner = (node: Node): Node[] =>
    [...node.deps, ...(late?.get(node) ?? [])].filter((dep) => dep.site.level >= level || mayBeKept(dep));
  const edges = new Map<unknown, unknown[]>([[undefined, []]]);
  for (const node of explore(
    built.flatMap(({ node }) => node ?? []),
    inner,
  ).keys()) {
    const kept = (mayBeKept(node) && scope.extras?.kept?.get(node.key)?.map(({ slot }) => slot.service)) || [];
    edges.set(serviceOf(node), [...(edges.get(serviceOf(node)) ?? []), ...inner(node).map(serviceOf), ...kept]);
  }
  return edges;
}

/** The group of each of `built`. */
function groupsOf(built: readonly Built[], scope: ScopeState): Group[] {
  const edges = dependenciesAmong(built, scope);
  const next = (service: unknown): unknown[] => edges.get(service) ?? [];
  const groups = new Map<unknown, Group>();
  for (const services of components([...edges.keys()], next, () => true)) {
    const group: Group = { needed: new Set(), consumerCount: 0, remaining: 0, passedOver: [] };
    for (const service of services) groups.set(service, group);
    for (const dep of services.flatMap(next)) group.needed.add(groups.get(dep)!);
    group.needed.delete(group);
    for (const other of group.needed) other.consumerCount++;
  }
  return built.map(({ node }) => {
    const group = groups.get(serviceOf(node))!;
    group.remaining++;
    return group;
  });
}

/** `built` is in the order of creation. This always takes the latest that nothing still depends on. */
export function consumersFirst<T extends Built>(built: readonly T[], scope: ScopeState): T[] {
  if (built.length < 2 || !built.some(({ node }) => node && node.flags & BUILT_OUT_OF_ORDER))
    return [...built].reverse();
  const groups = groupsOf(built, scope);
  const order: T[] = [];
  const freed: number[] = [];
  for (let next = built.length - 1; next >= 0 || freed.length;) {
    const position = freed.pop() ?? next--;
    const group = groups[position]!;
    if (group.consumerCount) {
      group.passedOver.push(position);
      continue;
    }
    order.push(built[position]!);
    const before = freed.length;
    const finished = --group.remaining ? [] : [group];
    for (const { needed } of finished) {
      for (const other of needed) {
        if (--other.consumerCount) continue;
        if (!other.remaining) finished.push(other);
        for (const passed of other.passedOver) freed.push(passed);
      }
    }
    if (freed.length > before) freed.sort((a, b) => a - b);
  }
  return order;
}

/** Merges the owned scopes into the scope's entries, and sorts them. */
export function putEntriesInOrder(scope: ScopeState): void {
  // The oldest entry gets the lowest position. A scope goes just after the entry that preceded it, or first if none did.
  const positions = new Map(entriesOf(scope).map((entry, i) => [entry, -i]));
  for (const [instance, before] of scope.extras?.ownedScopes ?? []) {
    const node = instance.extras!.openedBy;
    const entry: DisposalEntry = {
      instance,
      node,
      key: undefined,
      step: 'scope',
      hook: undefined,
      nextEntry: undefined,
    };
    positions.set(entry, (positions.get(before!) ?? -(2 ** 32)) + 0.5);
  }
  // A value that was added later counts as listed from the start.
  const entries = [...positions].sort((a, b) => +!b[0].node - +!a[0].node || a[1] - b[1]).map(([entry]) => entry);
  scope.firstEntry = undefined;
  scope.status &= ~UNORDERED;
  prependEntries(scope, consumersFirst(entries, scope));
}
