import type { Graph } from 'tenon-di';
import { checkGraph } from './check-graph.js';
import { colours, fills, pictureOf, type Arrow, type Box } from './picture.js';

/**
 * Writes a graph as a Mermaid flowchart, which GitHub and many editors draw from a `mermaid` code block.
 *
 * Each box shows a service and its lifetime, and each module is a frame. An arrow points at a dependency, and is dashed
 * if that is resolved later, as by `lazy` or `provider`. Problems are red. Names stay text whatever they contain.
 *
 * @example
 * ```ts
 * await writeFile('services.mmd', toMermaid(app.graph()));
 * ```
 * @throws A `ContainerError` with the code `INVALID_ARGUMENT` if the argument is not a graph.
 */
export function toMermaid(graph: Graph): string {
  checkGraph(graph, 'toMermaid');
  const { boxes, groups, arrows } = pictureOf(graph);
  const everyBox = [...boxes, ...groups.flatMap((group) => group.boxes)];
  const faultStyle = `stroke:${colours.fault},stroke-width:3px`;
  const faultyArrows = arrows.flatMap((arrow, index) => (arrow.faulty ? [index] : []));

  const styled = (name: string, style: string, members: { id: string }[]): string[] =>
    members.length ? [`classDef ${name} ${style}`, `class ${members.map(({ id }) => id).join()} ${name}`] : [];

  const statements = [
    ...boxes.map(boxStatement),
    ...groups.flatMap((group) => [
      `subgraph ${group.id} [${label(group.title)}]`,
      ...group.boxes.map((box) => `  ${boxStatement(box)}`),
      'end',
    ]),
    ...arrows.map(arrowStatement),
    ...Object.entries(fills).flatMap(([look, fill]) =>
      styled(
        look,
        `fill:${fill},stroke:${colours.line},color:${colours.text}`,
        everyBox.filter((box) => box.look === look),
      ),
    ),
    ...styled('frame', `fill:none,stroke:${colours.line}`, groups),
    ...styled(
      'fault',
      faultStyle,
      everyBox.filter((box) => box.faulty),
    ),
    ...(faultyArrows.length ? [`linkStyle ${faultyArrows.join()} ${faultStyle}`] : []),
  ];
  return `flowchart LR\n${statements.map((statement) => `  ${statement}\n`).join('')}`;
}

function boxStatement({ id, lines }: Box): string {
  return `${id}(${label(...lines)})`;
}

function arrowStatement(arrow: Arrow): string {
  const text = arrow.label === undefined ? '' : `|${label(arrow.label)}|`;
  return `${arrow.from} ${arrow.deferred ? '-.->' : '-->'}${text} ${arrow.to}`;
}

function label(...lines: string[]): string {
  return `"${lines.map(escape).join('<br>')}"`;
}

const special = new RegExp(
  [
    // Mermaid reads labels as Markdown and HTML, so all is escaped but what is known to be plain...
    /[^\p{L}\p{N} (),/_]/u,
    // ...an underscore is plain only inside a word...
    /(?<![\p{L}\p{N}])_|_(?![\p{L}\p{N}])/u,
    // ...a leading space or "1)" starts a Markdown block...
    /^ |(?<=^\d+)\)/u,
    // ...and any line that holds "direction TB" is taken for that statement, even inside quotes.
    /(?<=direction) /u,
  ]
    .map((pattern) => pattern.source)
    .join('|'),
  'gu',
);

// Mermaid looks for these after it has undone the escapes: a line break, maths, an icon and its own placeholders.
// An invisible word joiner goes in the middle of each.
const insideSequence = /(?<=\\)(?=n)|(?<=\$)(?=\$)|(?<=:)(?=fa-)|(?<=\ufb02)(?=°)|(?<=¶)(?=ß)/g;

function escape(text: string): string {
  return text.replace(insideSequence, '\u2060').replace(special, (character) => `#${character.codePointAt(0)};`);
}
