// A hundred modules can have thousands of arrows between them. Mermaid refuses that, and Graphviz takes minutes.
import { subgraph } from './subgraph.js';
import { stepKey, stepsOf, type View } from './view.js';

const mostArrows = 200;

/** Leaves each module of a dense module view its heaviest arrows, and those of problems. Any other view stays as it is. */
export function thinArrows(view: View): View {
  if (view.edges.length <= mostArrows || view.edges.some((edge) => edge.count === undefined)) return view;

  const allowance = Math.max(view.nodes.length > mostArrows ? 1 : 2, Math.floor(mostArrows / view.nodes.length));
  const faultySteps = new Set(view.problems.flatMap(stepsOf));
  const drawn = new Map<string, number>();
  const edges = [...view.edges]
    .sort((a, b) => b.count! - a.count!)
    .filter(({ from, to }) => {
      drawn.set(from, (drawn.get(from) ?? 0) + 1);
      return drawn.get(from)! <= allowance || faultySteps.has(stepKey(from, to));
    });
  return subgraph(view, view.nodes, edges);
}
