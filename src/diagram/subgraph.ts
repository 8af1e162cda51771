import { stepKey, type View, type ViewEdge, type ViewNode, type ViewProblem } from './view.js';

/** The part of `graph` that has these nodes and edges, with a count of what is left out, at each node and in all. */
export function subgraph(graph: View, nodes: ViewNode[], edges: ViewEdge[]): View {
  // The graph may be a view already, and then its counts go on.
  const omitted = new Map(nodes.map((node) => [node.id, { needs: 0, neededBy: 0, ...node.omitted }]));
  const accountedFor = new Set(edges.map(({ from, to }) => stepKey(from, to)));
  for (const { from, to } of graph.edges) {
    const [consumer, dependency] = [omitted.get(from), omitted.get(to)];
    if ((!consumer && !dependency) || accountedFor.has(stepKey(from, to))) continue;
    accountedFor.add(stepKey(from, to));
    if (consumer) consumer.needs++;
    if (dependency) dependency.neededBy++;
  }

  const problems = graph.problems.flatMap((problem) => partOf(problem, (id) => omitted.has(id)) ?? []);
  return {
    nodes: nodes.map((node) => {
      const counts = omitted.get(node.id)!;
      return counts.needs + counts.neededBy > 0 ? { ...node, omitted: counts } : { ...node };
    }),
    edges: edges.map((edge) => ({ ...edge })),
    problems,
    omitted: {
      services: (graph.omitted?.services ?? 0) + countServices(graph.nodes) - countServices(nodes),
      problems: (graph.omitted?.problems ?? 0) + graph.problems.length - problems.length,
    },
  };
}

/** A missing service is none, and a module stands for all of its own. */
export const countServices = (nodes: readonly ViewNode[]): number =>
  nodes.reduce((sum, node) => sum + (node.services ?? Number(node.lifetime !== 'missing')), 0);

function partOf(problem: ViewProblem, isShown: (id: string) => boolean): ViewProblem | undefined {
  const nodes = problem.nodes.filter(isShown);
  if (nodes.length === 0) return problem.nodes.length === 0 ? { ...problem, nodes } : undefined;
  const endsOutside = problem.code !== 'CYCLE' && nodes.at(-1) !== problem.nodes.at(-1);
  return { ...problem, nodes, ...(endsOutside && { endsOutside }) };
}
