import { faultsOf } from './faults.js';
import { foldCrowds } from './fold.js';
import { hues, lookOf, type Look } from './palette.js';
import { printable } from './printable.js';
import { sampleProblems } from './sample-problems.js';
import { thinArrows } from './thin.js';
import { isDeferred, stepKey, type View } from './view.js';
import { captionOf, linesOf } from './wording.js';

/** What to draw, decided once for every format. Ids are made here, so users' text only ever appears in labels. */
export interface Picture {
  /** `layers` runs from top to bottom, and the others from left to right. `tight` leaves less room around each box. */
  layout: 'roomy' | 'tight' | 'layers';
  /** What is in no frame. */
  boxes: Box[];
  groups: Group[];
  arrows: Arrow[];
  /** Says what a view has left out. */
  caption: string | undefined;
}

export interface Box {
  id: string;
  /** The name, then what else there is to say, then the code of each problem found here. */
  lines: string[];
  look: Look;
  /** The colour of its border, and of the arrows that point at it. */
  hue?: string | undefined;
  isFocus?: boolean;
  faulty: boolean;
}

export interface Group {
  id: string;
  title: string;
  boxes: Box[];
}

export interface Arrow {
  from: string;
  to: string;
  label: string | undefined;
  /** The target is resolved by a later call, not while its consumer is built. */
  deferred: boolean;
  hue: string | undefined;
  /** How many dependencies it stands for, if it is a sum. */
  count: number | undefined;
  faulty: boolean;
}

/** Blank text goes in quotes. Mermaid refuses an empty label, and one can crash Graphviz. */
function visible(text: string): string {
  const spelt = printable(text);
  return spelt.trim() ? spelt : `"${spelt}"`;
}

/** Lays out a graph that has passed `checkGraph`. */
export function pictureOf(given: View): Picture {
  const graph = foldCrowds(thinArrows(sampleProblems(given)));
  const isFocusView = graph.nodes.some((node) => node.distance !== undefined);
  const isModuleView = !isFocusView && graph.nodes.some((node) => node.services !== undefined);
  // A frame pulls its services together, which in a view would bend the few paths that it is meant to show.
  const hasFrames = !graph.omitted;
  const faults = faultsOf(graph);

  const boxes: Box[] = [];
  const groups = new Map<string, Group>();
  const boxesOf = (module: string): Box[] => {
    if (!groups.has(module)) groups.set(module, { id: `m${groups.size}`, title: visible(module), boxes: [] });
    return groups.get(module)!.boxes;
  };
  const boxOf = new Map<string, Box>();
  graph.nodes.forEach((node, index) => {
    const box: Box = {
      id: `n${index}`,
      lines: [...linesOf(node, !hasFrames), ...(faults.notes.get(node.id) ?? [])].map(visible),
      look: node.services === undefined ? lookOf(node.lifetime) : 'module',
      // Red is for problems, and stands out only among greys.
      hue: isModuleView && graph.problems.length === 0 ? hues[index % hues.length] : undefined,
      isFocus: node.distance === 0,
      faulty: faults.notes.has(node.id),
    };
    boxOf.set(node.id, box);
    (hasFrames && typeof node.module === 'string' ? boxesOf(node.module) : boxes).push(box);
  });

  // A problem that belongs to no service must not vanish from the picture.
  if (faults.unplaced.size > 0) {
    boxes.push({ id: 'problems', lines: [...faults.unplaced].map(visible), look: 'missing', faulty: true });
  }

  // A service injected twice in the same way gets one arrow.
  const arrows = new Map<string, Arrow>();
  for (const { from, to, kind, count } of graph.edges) {
    const step = stepKey(from, to);
    const deferred = isDeferred(kind);
    const kindLabel = count === undefined && kind !== 'direct' ? visible(kind) : undefined;
    const label = count !== undefined && (isModuleView || count > 1) ? String(count) : kindLabel;
    arrows.set(step + kind, {
      from: boxOf.get(from)!.id,
      to: boxOf.get(to)!.id,
      label,
      deferred,
      hue: boxOf.get(to)!.hue,
      count,
      faulty: faults.pathSteps.has(step) || (faults.loopSteps.has(step) && !deferred),
    });
  }

  const layout = isModuleView ? 'layers' : isFocusView ? 'tight' : 'roomy';
  return { layout, boxes, groups: [...groups.values()], arrows: [...arrows.values()], caption: captionOf(graph) };
}
