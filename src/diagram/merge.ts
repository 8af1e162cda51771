import { isDeferred, stepKey, type View, type ViewEdge, type ViewNode } from './view.js';

/**
 * Replaces each node with the one that `groupOf` gives for its id, and drops it if there is none. A group is a node with
 * `services`. The edges inside a group go, and those between a group and another node become one edge with a count.
 */
export function merge(graph: View, groupOf: ReadonlyMap<string, ViewNode>): View {
  const edges: ViewEdge[] = [];
  const counted = new Map<string, Required<ViewEdge>>();
  const seen = new Set<string>();
  for (const edge of graph.edges) {
    const [from, to] = [groupOf.get(edge.from), groupOf.get(edge.to)];
    if (!from || !to) continue;
    if (from.services === undefined && to.services === undefined) {
      edges.push(edge);
    } else if (from !== to) {
      const step = stepKey(from.id, to.id);
      if (!counted.has(step)) counted.set(step, { from: from.id, to: to.id, kind: 'deferred', count: 0 });
      const sum = counted.get(step)!;
      if (!isDeferred(edge.kind)) sum.kind = 'direct';
      // A service that is injected twice into another is one dependency.
      if (!seen.has(stepKey(edge.from, edge.to))) sum.count += edge.count ?? 1;
      seen.add(stepKey(edge.from, edge.to));
    }
  }

  const problems = graph.problems.map((problem) => {
    const nodes = problem.nodes.flatMap((id) => groupOf.get(id)?.id ?? []).filter((id, i, all) => id !== all[i - 1]);
    if (problem.code === 'CYCLE' && nodes.length > 1 && nodes[0] === nodes.at(-1)) nodes.pop();
    return { ...problem, nodes };
  });
  const { omitted } = graph;
  return {
    nodes: [...new Set(groupOf.values())],
    edges: [...edges, ...counted.values()],
    problems,
    ...(omitted && { omitted: { ...omitted } }),
  };
}
