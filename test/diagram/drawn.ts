// Draws a graph with the real Mermaid and the real Graphviz, and reads back what a person would see in the SVG.
import { instance } from '@viz-js/viz';
import { JSDOM } from 'jsdom';
import type { Graph } from 'tenon-di';
import { toDot, toMermaid } from 'tenon-di/diagram';

export interface Drawn {
  boxes: { lines: string[]; fill: string; red: boolean }[];
  frames: { title: string; members: string[] }[];
  arrows: { from: string; to: string; label: string; dashed: boolean; red: boolean }[];
  caption?: string | undefined;
}

const red = '#d1242f';
const { window } = new JSDOM('<body></body>');

// Mermaid needs a page as it loads. This one has no layout, so every element gets the same size.
Object.assign(globalThis, { window, document: window.document, CSSStyleSheet: window.CSSStyleSheet });
Object.assign(window.SVGElement.prototype, {
  getBBox: () => ({ x: 0, y: 0, width: 80, height: 20 }),
  getComputedTextLength: () => 80,
});
const { default: mermaid } = await import('mermaid');
const graphviz = await instance();

const all = (parent: ParentNode, selector: string) => [...parent.querySelectorAll(selector)];

/** The lines of a Mermaid label. Any markup but a line break means that some text did not stay text. */
function mermaidLines(parent: Element) {
  const label = parent.querySelector('span')!;
  const markup = all(label, ':not(p, br)').map((element) => element.outerHTML);
  if (markup.length) throw new Error(`Mermaid made markup of a name: ${markup}`);
  for (const lineBreak of all(label, 'br')) lineBreak.replaceWith('\n');
  // The word joiner is invisible.
  return label.textContent!.replaceAll('\u2060', '').trim().split('\n');
}

export async function drawnByMermaid(graph: Graph): Promise<Drawn> {
  const source = toMermaid(graph);
  const svg = JSDOM.fragment((await mermaid.render('picture', source)).svg);
  const parsed: any = (await mermaid.mermaidAPI.getDiagramFromText(source)).db;
  const element = (kind: string, id: string) =>
    all(svg, `g.${kind}`).find((candidate) => candidate.id.split('-').includes(id))!;
  const nameOf = (id: string) => mermaidLines(element('node', id))[0]!;

  const caption = element('node', 'caption');

  return {
    caption: caption && mermaidLines(caption)[0],
    boxes: all(svg, 'g.node')
      .filter((box) => box !== caption)
      .map((box) => {
        const style = box.querySelector('.label-container')!.getAttribute('style')!;
        return { lines: mermaidLines(box), fill: /fill:(#\w+)/.exec(style)![1]!, red: style.includes(red) };
      }),
    frames: parsed.getSubGraphs().map((frame: any) => ({
      title: mermaidLines(element('cluster', frame.id))[0],
      members: frame.nodes.map(nameOf).sort(),
    })),
    arrows: parsed.getEdges().map((edge: any) => ({
      from: nameOf(edge.start),
      to: nameOf(edge.end),
      label: edge.text && mermaidLines(svg.querySelector(`g.label[data-id="${edge.id}"]`)!)[0],
      dashed: edge.stroke === 'dotted',
      red: String(edge.style).includes(red),
    })),
  };
}

export async function drawnByGraphviz(graph: Graph): Promise<Drawn> {
  const result = graphviz.renderFormats(toDot(graph), ['svg', 'dot_json']);
  // This build of Graphviz has no fonts, and says so when it has to guess the width of a letter.
  const complaints = result.errors.filter(({ message }) => !message.includes('no value for width'));
  if (complaints.length) throw new Error(`Graphviz complained: ${JSON.stringify(complaints)}`);
  // As XML, so that a stray character or tag is an error.
  const svg = new JSDOM(result.output!.svg, { contentType: 'image/svg+xml' }).window.document;
  const { objects = [] } = JSON.parse(result.output!.dot_json!);
  const lines = (parent: Element) => all(parent, 'text').map((text) => text.textContent!);
  const idOf = (parent: Element) => parent.querySelector('title')!.textContent!;
  const outline = (parent: Element, name: string) => parent.querySelector('path')!.getAttribute(name);
  const nameOf = (id: string) => lines(all(svg, 'g.node').find((box) => idOf(box) === id)!)[0]!;

  return {
    caption: svg.querySelector('g.graph > text')?.textContent ?? undefined,
    boxes: all(svg, 'g.node').map((box) => ({
      lines: lines(box),
      fill: outline(box, 'fill')!,
      red: outline(box, 'stroke') === red,
    })),
    frames: all(svg, 'g.cluster').map((frame) => ({
      title: lines(frame)[0] ?? '',
      members: objects
        .find((object: any) => object.name === idOf(frame))
        .nodes.map((index: number) => nameOf(objects[index].name))
        .sort(),
    })),
    arrows: all(svg, 'g.edge').map((arrow) => {
      const [from, to] = idOf(arrow).split('->').map(nameOf) as [string, string];
      const dashed = outline(arrow, 'stroke-dasharray') !== null;
      return { from, to, label: lines(arrow)[0]?.trim() ?? '', dashed, red: outline(arrow, 'stroke') === red };
    }),
  };
}
