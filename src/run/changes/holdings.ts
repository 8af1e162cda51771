// What the built singletons of one container hold, by key, so that a change has to look only at what it touches.
import { isFamilyKey, type TokenRecord } from '../../declare/keys.js';
import { explore } from '../../graph/algorithms.js';
import { defers, isRegistered, registrationOf } from '../../graph/node-facts.js';
import type { Node, RegisteredNode } from '../../graph/node.js';
import type { Holding } from '../state/records.js';
import type { ScopeState } from '../state/scope.js';

function append<K, V>(lists: Map<K, V[]>, key: K, value: V): void {
  if (!lists.get(key)?.push(value)) lists.set(key, [value]);
}

export class Holdings {
  /** By the node that is held. */
  private readonly holdings = new Map<Node, Holding[]>();
  /** Every node whose instances some singleton holds, by key, and for each the held nodes that depend on it. */
  private readonly nodesByKey = new Map<unknown, RegisteredNode[]>();
  private readonly consumers = new Map<Node, Node[]>();
  /** Those for lists and absences, which alone are altered by another contribution or name. */
  private readonly listsByKey = new Map<unknown, Node[]>();
  /** Those for `named(base, ...)`, all of which a family of that base may alter. */
  private readonly namesByBase = new Map<unknown, Node[]>();
  /** A singleton that failed may have been built later, from other bindings. */
  private readonly latestAttempts = new Map<object, Node>();

  /** Takes in what the scope has built since the last change. */
  update({ extras }: ScopeState): void {
    if (!extras) return;
    for (const holder of extras.newSingletons ?? []) {
      const { identity } = registrationOf(holder)!;
      this.latestAttempts.set(identity, holder);
      const isHeld = (): boolean => this.latestAttempts.get(identity) === holder;
      if (!this.holdings.has(holder)) this.addHolding({ holder, held: holder, isHeld });
    }
    for (const holding of extras.newLazies ?? []) this.addHolding(holding);
    extras.newSingletons = extras.newLazies = undefined;
  }

  private addHolding(holding: Holding): void {
    const { held } = holding;
    // A lazy that is forced stands here for its service, and one that is not is left out.
    const edges: [Node | undefined, Node][] = defers(held) ? [[held, held.deps[0]!]] : [[undefined, held]];
    append(this.holdings, held, holding);
    for (const [consumer, node] of edges) {
      if (defers(node) && node.key === undefined) continue;
      if (!this.consumers.has(node)) {
        this.consumers.set(node, []);
        if (isRegistered(node)) append(this.nodesByKey, node.key, node);
        else append(this.listsByKey, node.key, node);
        const base = (node.key as TokenRecord | undefined)?.base;
        if (base !== undefined) append(this.namesByBase, base, node);
        if (!defers(node)) for (const dep of node.deps) edges.push([node, dep]);
        // A change that opens the composite's loop puts it back in the list.
        if (node.leftOut) edges.push([node, node.leftOut]);
      }
      if (consumer) append(this.consumers, node, consumer);
    }
  }

  /** Drops the services of `key` that are out of use, so that replacing it again does not look at them all. */
  prune(key: unknown, isInUse: (node: RegisteredNode) => unknown): void {
    const nodes = this.nodesByKey.get(key);
    if (nodes) this.nodesByKey.set(key, nodes.filter(isInUse));
  }

  /** The nearest holdings above the nodes for `keys` or, without keys, all of them. */
  around(keys: Iterable<unknown> | undefined, isRebound: (key: unknown) => boolean): Holding[] {
    if (!keys) return [...this.holdings.values()].flat();
    const touched = [...keys].flatMap((key) => [
      ...(this.listsByKey.get(key) ?? []),
      ...((isFamilyKey(key) ? this.namesByBase.get(key.base) : isRebound(key) && this.nodesByKey.get(key)) || []),
    ]);
    const isTouched = new Set(touched);
    const above = (node: Node): Node[] =>
      isTouched.has(node) || !this.holdings.has(node) ? (this.consumers.get(node) ?? []) : [];
    return [...explore(touched, above).keys()].flatMap((node) => this.holdings.get(node) ?? []);
  }
}
