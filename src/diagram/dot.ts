import type { Graph } from 'tenon-di';
import { checkGraph } from './check-graph.js';
import { colours, fills, widthOf } from './palette.js';
import { pictureOf, type Arrow, type Box, type Picture } from './picture.js';

const faultStyle = [`color="${colours.fault}"`, 'penwidth=2'];

const layouts: Record<Picture['layout'], { graph: string; node: string; edge: string }> = {
  roomy: { graph: 'rankdir=LR, pad=0.15, ranksep=0.6', node: 'margin="0.2,0.1", fontsize=12', edge: 'fontsize=10' },
  tight: {
    graph: 'rankdir=LR, pad=0.15, ranksep=0.7, nodesep=0.08',
    node: 'margin="0.25,0.04", fontsize=11',
    edge: 'fontsize=10',
  },
  layers: {
    graph: 'rankdir=TB, pad=0.15, ranksep=0.3, nodesep=0.25, mclimit=5',
    node: 'margin="0.3,0.08", fontsize=14',
    edge: 'fontsize=12',
  },
};

/** With hundreds of modules, the search for a tidy layout would take minutes. */
const hasty = { boxes: 150, statement: 'graph [mclimit=0.1, nslimit=0.5, nslimit1=2, splines=line];' };

/**
 * Writes a graph in DOT, the language of Graphviz, which lays out graphs too large for Mermaid.
 *
 * Each box shows a service and its lifetime, and each module is a frame. An arrow points at a dependency, and is dashed
 * if that is resolved later, as by `lazy` or `provider`. Problems are red. Names stay text whatever they contain.
 *
 * @example
 * ```ts
 * await writeFile('services.dot', toDot(app.graph())); // then: dot -Tsvg -O services.dot
 * ```
 * @throws A `ContainerError` with the code `INVALID_ARGUMENT` if the argument is not a graph.
 */
export function toDot(graph: Graph): string {
  checkGraph(graph, 'toDot');
  const { layout, boxes, groups, arrows, caption } = pictureOf(graph);
  const pen = `fontname="Helvetica", color="${colours.line}", fontcolor="${colours.text}"`;

  const statements = [
    `graph [${layouts[layout].graph}];`,
    `graph [style="rounded,filled", fillcolor="${colours.frame}", labeljust=l, fontsize=11, ${pen}];`,
    `node [shape=box, style="rounded,filled", ${layouts[layout].node}, ${pen}];`,
    `edge [arrowsize=0.7, ${layouts[layout].edge}, ${pen}];`,
    ...(layout === 'layers' && boxes.length > hasty.boxes ? [hasty.statement] : []),
    ...boxes.map(boxStatement),
    ...groups.flatMap((group) => [
      `subgraph cluster_${group.id} {`,
      `  ${label(group.title)};`,
      ...group.boxes.map((box) => `  ${boxStatement(box)}`),
      '}',
    ]),
    ...arrows.map(arrowStatement),
    ...(caption === undefined ? [] : [`graph [${label(caption)}, labelloc=b, labeljust=c, pad=0.4];`]),
  ];
  return `digraph services {\n${statements.map((statement) => `  ${statement}\n`).join('')}}\n`;
}

function boxStatement({ id, lines, look, hue, isFocus, faulty }: Box): string {
  // Of two values for one attribute, the later counts.
  return statement(id, [
    label(...lines),
    `fillcolor="${fills[look]}"`,
    ...(hue ? [`color="${hue}"`, 'penwidth=2'] : []),
    ...(isFocus ? [`color="${colours.text}"`] : []),
    ...(faulty ? faultStyle : []),
    ...(isFocus ? ['penwidth=3', 'fontsize=14', 'margin="0.3,0.1"'] : []),
  ]);
}

function arrowStatement(arrow: Arrow): string {
  // The spaces around a count keep it off its line, and apart from the next count.
  return statement(`${arrow.from} -> ${arrow.to}`, [
    ...(arrow.label === undefined ? [] : [label(arrow.count === undefined ? arrow.label : ` ${arrow.label} `)]),
    ...(arrow.deferred ? ['style=dashed'] : []),
    ...(arrow.hue ? [`color="${arrow.hue}"`, `fontcolor="${arrow.hue}"`] : []),
    ...(arrow.count === undefined ? [] : [`penwidth=${widthOf(arrow.count)}`]),
    ...(arrow.faulty ? faultStyle : []),
  ]);
}

function statement(subject: string, attributes: string[]): string {
  return attributes.length ? `${subject} [${attributes.join(', ')}];` : `${subject};`;
}

function label(...lines: string[]): string {
  // Not an HTML label: its lines are not centred in SVG, so they spill out of the box where the font is missing.
  // Even in a quoted string, Graphviz expands backslash sequences such as \N, and HTML entities.
  const escaped = lines.map((line) => line.replace(/["\\]/g, '\\$&').replaceAll('&', '&amp;'));
  return `label="${escaped.join('\\n')}"`;
}
