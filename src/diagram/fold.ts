// Half of an application may be one step from its logger. So many boxes in a column cannot be read, and thousands take
// Graphviz minutes. The picture of a focus view therefore folds such a column into a box for each module.
import { merge } from './merge.js';
import { countServices, subgraph } from './subgraph.js';
import { stepKey, stepsOf, type View, type ViewNode } from './view.js';
import { count } from './words.js';

/** Services that are drawn as one box, which lists their names. */
export interface Crowd extends ViewNode {
  members: string[];
}

const mostBoxes = 30;
/** Once one column is folded, so is each further one that has more boxes than this. It is also the most crowds in a column. */
const mostCrowds = 15;

/** Gives the view back as it is if it has no crowded column. */
export function foldCrowds(whole: View): View {
  const crowdedSides = new Set(
    [...columnsOf(whole)].filter(([, nodes]) => nodes.length > mostBoxes).map(([distance]) => Math.sign(distance)),
  );
  if (crowdedSides.size === 0) return whole;

  const view = withShortestPathsOnly(whole);
  const faulty = new Set(view.problems.flatMap(({ code, nodes }) => (code === 'CYCLE' ? nodes : nodes.slice(-1))));
  const groupOf = new Map(view.nodes.map((node) => [node.id, node]));
  for (const [distance, column] of columnsOf(view)) {
    if (!crowdedSides.has(Math.sign(distance)) || column.length <= mostCrowds) continue;
    // A service at fault keeps its own box, unless those are a crowd themselves.
    const sound = column.filter((node) => !faulty.has(node.id));
    for (const [name, members] of byModule(column.length - sound.length > mostCrowds ? column : sound)) {
      if (members.length === 1) continue;
      const crowd = crowdOf(name, members);
      for (const { id } of members) groupOf.set(id, crowd);
    }
  }
  return merge(view, groupOf);
}

const columnsOf = ({ nodes }: View): Map<number, ViewNode[]> =>
  groupBy(
    nodes.filter((node) => node.distance),
    (node) => node.distance!,
  );

/** Keeps the edges from one column to the next, and those of problems. */
function withShortestPathsOnly(view: View): View {
  const distances = new Map(view.nodes.map((node) => [node.id, node.distance ?? 0]));
  const faultySteps = new Set(view.problems.flatMap(stepsOf));
  const edges = view.edges.filter(
    ({ from, to }) => distances.get(to) === distances.get(from)! + 1 || faultySteps.has(stepKey(from, to)),
  );
  return subgraph(view, view.nodes, edges);
}

function crowdOf(title: string, members: ViewNode[]): Crowd {
  const total = (side: 'needs' | 'neededBy'): number =>
    members.reduce((sum, node) => sum + (node.omitted?.[side] ?? 0), 0);
  return {
    ...members[0]!,
    name: title,
    services: countServices(members),
    members: members.map((node) => node.name),
    omitted: { needs: total('needs'), neededBy: total('neededBy') },
  };
}

/** The services by module, under a title. If the modules are too many, the smallest share one crowd. */
function byModule(nodes: ViewNode[]): [title: string, members: ViewNode[]][] {
  const modules = [...groupBy(nodes, (node) => node.module)].sort(([, a], [, b]) => b.length - a.length);
  const rest = modules.length > mostCrowds ? modules.splice(mostCrowds - 1) : [];
  const crowd = (where: string, members: ViewNode[]): [string, ViewNode[]] => [
    `${count(members.length, 'service')} in ${where}:`,
    members,
  ];
  return [
    ...modules.map(([module, members]) => crowd(module ?? 'no module', members)),
    ...(rest.length
      ? [
          crowd(
            `${rest.length} other modules`,
            rest.flatMap(([, members]) => members),
          ),
        ]
      : []),
  ];
}

function groupBy<Key>(nodes: readonly ViewNode[], keyOf: (node: ViewNode) => Key): Map<Key, ViewNode[]> {
  const groups = new Map<Key, ViewNode[]>();
  for (const node of nodes) {
    const key = keyOf(node);
    if (!groups.has(key)) groups.set(key, []);
    groups.get(key)!.push(node);
  }
  return groups;
}
