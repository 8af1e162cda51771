// What the built singletons of one container hold, by key, so that a change has to look only at what it touches.
import { explore } from '../../graph/algorithms.js';
import { defers, registrationOf } from '../../graph/node-facts.js';
import type { Node } from '../../graph/node.js';
import type { Holding } from '../state/records.js';
import type { ScopeState } from '../state/scope.js';

function append<K, V>(lists: Map<K, V[]>, key: K, value: V): void {
  if (!lists.get(key)?.push(value)) lists.set(key, [value]);
}

export class Holdings {
  /** By the node that is held. */
  private readonly holdings = new Map<Node, Holding[]>();
  /** Every node whose instances some singleton holds, by key, and for each the held nodes that depend on it. */
  private readonly nodesByKey = new Map<unknown, Node[]>();
  private readonly consumers = new Map<Node, Node[]>();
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
        append(this.nodesByKey, node.key, node);
        if (!defers(node)) for (const dep of node.deps) edges.push([node, dep]);
      }
      if (consumer) append(this.consumers, node, consumer);
    }
  }

  /** The nearest holdings above the nodes for `keys` or, without keys, all of them. */
  around(keys?: Iterable<unknown>): Holding[] {
    if (!keys) return [...this.holdings.values()].flat();
    const touched = [...keys].flatMap((key) => this.nodesByKey.get(key) ?? []);
    const isTouched = new Set(touched);
    const above = (node: Node): Node[] =>
      isTouched.has(node) || !this.holdings.has(node) ? (this.consumers.get(node) ?? []) : [];
    return [...explore(touched, above).keys()].flatMap((node) => this.holdings.get(node) ?? []);
  }
}
