import { ContainerError, type Graph } from 'tenon-di';
import { checkOptions } from '../declare/checks.js';
import { wrongArgument } from '../errors/arguments.js';
import { checkGraph } from './check-graph.js';
import { unknownService } from './nearest.js';
import { subgraph } from './subgraph.js';
import type { View, ViewEdge } from './view.js';

/**
 * Keeps one service, what it needs and what needs it, up to `depth` steps each way: two by default. If several services
 * have that name, each is in focus.
 *
 * @param service A name as the graph has it, or a class or token that has that name.
 * @example toMermaid(focusView(app.graph(), 'Checkout', { depth: 1 }))
 * @throws A `ContainerError` with the code `INVALID_ARGUMENT` if no service has that name. It lists the nearest ones.
 */
export function focusView(
  graph: Graph,
  service: string | { readonly name: string },
  options?: { depth?: number | undefined },
): View {
  const call = 'focusView()';
  checkGraph(graph, 'focusView');
  checkOptions(call, options, ['depth']);
  const name: unknown = typeof service === 'string' ? service : service?.name;
  if (typeof name !== 'string') throw wrongArgument(call, 'the service', 'a name or a key that has one', service);
  const { depth = 2 } = options ?? {};
  if (depth !== Infinity && !(Number.isInteger(depth) && depth >= 0)) {
    throw new ContainerError('INVALID_ARGUMENT', `${call}: depth must be a whole number from 0 up, or Infinity.`);
  }

  const focus = graph.nodes.filter((node) => node.name === name).map((node) => node.id);
  if (focus.length === 0) {
    const fix = 'If no binding leads to the class, pass it to graph() as a root.';
    throw new ContainerError('INVALID_ARGUMENT', `${call}: ${unknownService(graph, name)}\n\n${fix}`);
  }

  const below = distancesFrom(focus, graph.edges, 'from', 'to', depth);
  const above = distancesFrom(focus, graph.edges, 'to', 'from', depth);
  const nodes = graph.nodes.flatMap((node) => {
    const [down, up] = [below.get(node.id) ?? Infinity, above.get(node.id) ?? Infinity];
    // A service in a loop with the focus is on both sides of it.
    return Math.min(down, up) === Infinity ? [] : { ...node, distance: down <= up ? down : -up };
  });
  // Only the edges that the two walks took. The others, such as one from every box to a logger, would make the tangle.
  const isWalked = ({ from, to }: ViewEdge): boolean =>
    (below.get(from) ?? Infinity) < depth || (above.get(to) ?? Infinity) < depth;
  return subgraph(graph, nodes, graph.edges.filter(isWalked));
}

/** The nodes within `depth` steps of `starts`, going along each edge from its `tail` to its `head`. */
function distancesFrom(
  starts: readonly string[],
  edges: readonly ViewEdge[],
  tail: 'from' | 'to',
  head: 'from' | 'to',
  depth: number,
): Map<string, number> {
  const neighbours = new Map<string, string[]>();
  for (const edge of edges) {
    if (!neighbours.has(edge[tail])) neighbours.set(edge[tail], []);
    neighbours.get(edge[tail])!.push(edge[head]);
  }
  const distances = new Map(starts.map((id) => [id, 0]));
  // The loop also visits what it adds, which makes the search breadth-first.
  for (const [id, distance] of distances) {
    if (distance === depth) break;
    for (const next of neighbours.get(id) ?? []) if (!distances.has(next)) distances.set(next, distance + 1);
  }
  return distances;
}
