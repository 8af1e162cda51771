import type { Graph } from 'tenon-di';
import { checkGraph } from './check-graph.js';
import { colours, fills, widthOf } from './palette.js';
import { pictureOf, type Arrow, type Box } from './picture.js';

const faultStyle = `stroke:${colours.fault},stroke-width:3px`;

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
  const { layout, boxes, groups, arrows, caption } = pictureOf(graph);
  const everyBox = [...boxes, ...groups.flatMap((group) => group.boxes)];

  const styled = (name: string, style: string, members: { id: string }[]): string[] =>
    members.length ? [`classDef ${name} ${style}`, `class ${members.map(({ id }) => id).join()} ${name}`] : [];

  const statements = [
    ...(caption === undefined ? [] : [`caption[${label(caption)}]`, 'style caption fill:none,stroke:none']),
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
    ...everyBox.flatMap(({ id, hue }) => (hue ? `style ${id} stroke:${hue},stroke-width:3px` : [])),
    ...styled(
      'focus',
      `stroke:${colours.text},stroke-width:4px,font-weight:bold`,
      everyBox.filter((box) => box.isFocus),
    ),
    ...styled(
      'fault',
      faultStyle,
      everyBox.filter((box) => box.faulty),
    ),
    ...linkStyles(arrows),
  ];
  return `flowchart ${layout === 'layers' ? 'TB' : 'LR'}\n${statements.map((statement) => `  ${statement}\n`).join('')}`;
}

function boxStatement({ id, lines }: Box): string {
  return `${id}(${label(...lines)})`;
}

function arrowStatement(arrow: Arrow): string {
  const text = arrow.label === undefined ? '' : `|${label(arrow.label)}|`;
  return `${arrow.from} ${arrow.deferred ? '-.->' : '-->'}${text} ${arrow.to}`;
}

/** Mermaid styles arrows by their numbers. One statement serves all that look alike. */
function linkStyles(arrows: Arrow[]): string[] {
  const numbers = new Map<string, number[]>();
  arrows.forEach(({ hue, count, faulty }, index) => {
    if (!faulty && count === undefined) return;
    const style = faulty
      ? faultStyle
      : `stroke:${hue ?? colours.line},stroke-width:${widthOf(count!)}px${hue ? `,color:${hue}` : ''}`;
    if (!numbers.has(style)) numbers.set(style, []);
    numbers.get(style)!.push(index);
  });
  return [...numbers].map(([style, alike]) => `linkStyle ${alike.join()} ${style}`);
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
