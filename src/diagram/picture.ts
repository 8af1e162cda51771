import type { Graph } from 'tenon-di';
import { printable } from './printable.js';

/** What to draw, decided once for every format. Ids are made here, so users' text only ever appears in labels. */
export interface Picture {
  /** What belongs to no module. */
  boxes: Box[];
  groups: Group[];
  arrows: Arrow[];
}

export interface Box {
  id: string;
  /** The name, the lifetime, then the code of each problem found here. */
  lines: string[];
  look: Look;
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
  faulty: boolean;
}

export type Look = keyof typeof fills;

export const fills = {
  transient: '#ffffff',
  singleton: '#cfe3ff',
  scoped: '#d3f2d9',
  supplied: '#fff3c4',
  alias: '#ececec',
  missing: '#ffe0e0',
};

export const colours = { text: '#1f2328', line: '#6e7781', frame: '#f6f8fa', fault: '#d1242f' };

const looks = new Map<string, Look>([
  ['transient', 'transient'],
  ['singleton', 'singleton'],
  ['value', 'supplied'],
  ['input', 'supplied'],
  ['alias', 'alias'],
  ['missing', 'missing'],
]);

const deferring = /\b(lazy|lazyProxy|provider|factory|asyncFactory|byName|current)\b/;

/** Blank text goes in quotes. Mermaid refuses an empty label, and one can crash Graphviz. */
function visible(text: string): string {
  const spelt = printable(text);
  return spelt.trim() ? spelt : `"${spelt}"`;
}

/** Lays out a graph that has passed `checkGraph`. */
export function pictureOf(graph: Graph): Picture {
  const ids = new Map(graph.nodes.map((node, index) => [node.id, `n${index}`]));
  const idOf = (id: string): string => ids.get(id)!;
  const faults = faultsOf(graph, idOf);

  const boxes: Box[] = [];
  const groups = new Map<string, Group>();
  const boxesOf = (module: string): Box[] => {
    if (!groups.has(module)) groups.set(module, { id: `m${groups.size}`, title: visible(module), boxes: [] });
    return groups.get(module)!.boxes;
  };
  for (const node of graph.nodes) {
    const id = idOf(node.id);
    const codes = faults.codes.get(id) ?? [];
    (typeof node.module === 'string' ? boxesOf(node.module) : boxes).push({
      id,
      lines: [node.name, node.lifetime, ...codes].map(visible),
      // Any other lifetime is 'scoped' or the name of a scope kind.
      look: looks.get(node.lifetime) ?? 'scoped',
      faulty: faults.codes.has(id),
    });
  }

  // A problem that belongs to no service must not vanish from the picture.
  if (faults.unplaced.size > 0) {
    boxes.push({ id: 'problems', lines: [...faults.unplaced].map(visible), look: 'missing', faulty: true });
  }

  // A service injected twice in the same way gets one arrow.
  const arrows = new Map<string, Arrow>();
  for (const edge of graph.edges) {
    const [from, to] = [idOf(edge.from), idOf(edge.to)];
    const step = `${from} ${to}`;
    const deferred = deferring.test(edge.kind);
    arrows.set(`${step} ${edge.kind}`, {
      from,
      to,
      label: edge.kind === 'direct' ? undefined : visible(edge.kind),
      deferred,
      faulty: faults.pathSteps.has(step) || (faults.loopSteps.has(step) && !deferred),
    });
  }

  return { boxes, groups: [...groups.values()], arrows: [...arrows.values()] };
}

interface Faults {
  codes: Map<string, Set<string>>;
  pathSteps: Set<string>;
  loopSteps: Set<string>;
  unplaced: Set<string>;
}

/** A loop is every member's fault. A path is the fault of the service at its end. */
function faultsOf(graph: Graph, idOf: (id: string) => string): Faults {
  const faults: Faults = { codes: new Map(), pathSteps: new Set(), loopSteps: new Set(), unplaced: new Set() };
  for (const { code, nodes } of graph.problems) {
    const path = nodes.map(idOf);
    const isLoop = code === 'CYCLE';
    if (path.length === 0) faults.unplaced.add(code);
    for (const id of isLoop ? path : path.slice(-1)) {
      faults.codes.set(id, (faults.codes.get(id) ?? new Set<string>()).add(code));
    }
    path.forEach((id, index) => {
      if (isLoop) faults.loopSteps.add(`${id} ${path[(index + 1) % path.length]}`);
      else if (index > 0) faults.pathSteps.add(`${path[index - 1]} ${id}`);
    });
  }
  return faults;
}
