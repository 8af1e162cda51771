import type { Graph } from 'tenon-di';
import { checkGraph } from './check-graph.js';
import { subgraph } from './subgraph.js';
import { stepKey, stepsOf, type View } from './view.js';

/**
 * Keeps only the paths and loops of a graph's problems. The view of a sound graph is empty.
 *
 * @example toMermaid(problemView(app.graph()))
 * @throws A `ContainerError` with the code `INVALID_ARGUMENT` if the argument is not a graph.
 */
export function problemView(graph: Graph): View {
  checkGraph(graph, 'problemView');
  const ids = new Set(graph.problems.flatMap((problem) => problem.nodes));
  const steps = new Set(graph.problems.flatMap(stepsOf));
  return subgraph(
    graph,
    graph.nodes.filter((node) => ids.has(node.id)),
    graph.edges.filter(({ from, to }) => steps.has(stepKey(from, to))),
  );
}
