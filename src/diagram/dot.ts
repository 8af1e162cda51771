import type { Graph } from 'tenon-di';
import { checkGraph } from './check-graph.js';
import { colours, fills, pictureOf, type Arrow, type Box } from './picture.js';

const faultStyle = [`color="${colours.fault}"`, 'penwidth=2'];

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
  const { boxes, groups, arrows } = pictureOf(graph);
  const pen = `fontname="Helvetica", color="${colours.line}", fontcolor="${colours.text}"`;

  const statements = [
    'graph [rankdir=LR, pad=0.15, ranksep=0.6];',
    `graph [style="rounded,filled", fillcolor="${colours.frame}", labeljust=l, fontsize=11, ${pen}];`,
    `node [shape=box, style="rounded,filled", margin="0.2,0.1", fontsize=12, ${pen}];`,
    `edge [arrowsize=0.7, fontsize=10, ${pen}];`,
    ...boxes.map(boxStatement),
    ...groups.flatMap((group) => [
      `subgraph cluster_${group.id} {`,
      `  ${label(group.title)};`,
      ...group.boxes.map((box) => `  ${boxStatement(box)}`),
      '}',
    ]),
    ...arrows.map(arrowStatement),
  ];
  return `digraph services {\n${statements.map((statement) => `  ${statement}\n`).join('')}}\n`;
}

function boxStatement({ id, lines, look, faulty }: Box): string {
  return statement(id, [label(...lines), `fillcolor="${fills[look]}"`, ...(faulty ? faultStyle : [])]);
}

function arrowStatement(arrow: Arrow): string {
  return statement(`${arrow.from} -> ${arrow.to}`, [
    ...(arrow.label === undefined ? [] : [label(arrow.label)]),
    ...(arrow.deferred ? ['style=dashed'] : []),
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
