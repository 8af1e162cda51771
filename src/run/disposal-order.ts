// Puts each service before those it depends on, where lazies, cycles or owned scopes have upset the order of creation.
import { components } from '../graph/algorithms.js';
import type { Node } from '../graph/node.js';
import { entriesOf, type Entry, type Ledger } from './ledger.js';

/** Nodes that depend on each other, or a single one. */
interface Group {
  /** The groups that it depends on, and how many depend on it and are not finished. */
  readonly below: Set<Group>;
  above: number;
  /** How many of its entries are left, and the positions of those that were passed over. */
  left: number;
  readonly passed: number[];
}

function groupsOf(entries: readonly Entry[], { site }: Ledger['frame']): Map<Node | undefined, Group> {
  const groups = new Map<Node | undefined, Group>();
  const roots = entries.flatMap((entry) => entry.node ?? []);
  const newGroup = (): Group => ({ below: new Set(), above: 0, left: 0, passed: [] });
  // What is linked at another site lives in another container, and depends on nothing here.
  for (const nodes of components(
    roots,
    (node) => node.deps,
    (node) => node.site === site,
  )) {
    const group = newGroup();
    for (const node of nodes) groups.set(node, group);
    for (const dep of nodes.flatMap((node) => node.deps)) {
      const other = groups.get(dep) ?? group;
      if (other === group || group.below.has(other)) continue;
      group.below.add(other);
      other.above++;
    }
  }
  groups.set(undefined, newGroup());
  for (const { node } of entries) groups.get(node)!.left++;
  return groups;
}

/** Always takes the latest entry that nothing still depends on. */
function inOrderOfNeed(entries: readonly Entry[], groups: Map<Node | undefined, Group>): Entry[] {
  const order: Entry[] = [];
  const freed: number[] = [];
  const finish = (first: Group): void => {
    const finished = [first];
    for (const group of finished) {
      for (const below of group.below) {
        if (--below.above) continue;
        if (!below.left) finished.push(below);
        for (const position of below.passed) freed.push(position);
      }
    }
  };
  for (let next = entries.length - 1; next >= 0 || freed.length;) {
    const position = freed.pop() ?? next--;
    const group = groups.get(entries[position]!.node)!;
    if (group.above) group.passed.push(position);
    else {
      order.push(entries[position]!);
      if (--group.left) continue;
      const before = freed.length;
      finish(group);
      if (freed.length > before) freed.sort((a, b) => a - b);
    }
  }
  return order.reverse();
}

/** Merges the owned scopes into the entries, and sorts them. */
export function putInOrder(ledger: Ledger): void {
  const positions = new Map(entriesOf(ledger).map((entry, i) => [entry, -i]));
  for (const [instance, before] of ledger.owned ?? []) {
    const scope: Entry = { instance, node: instance.frame.holder, key: undefined, how: 'scope', next: undefined };
    positions.set(scope, (positions.get(before!) ?? -(2 ** 32)) + 0.5);
  }
  const entries = [...positions].sort((a, b) => a[1] - b[1]).map(([entry]) => entry);
  ledger.first = undefined;
  for (const entry of entries.length > 1 ? inOrderOfNeed(entries, groupsOf(entries, ledger.frame)) : entries) {
    entry.next = ledger.first;
    ledger.first = entry;
  }
  ledger.unordered = false;
}
