import type { Graph } from 'tenon-di';

/** Names that mean something to Mermaid, Markdown, HTML or DOT. */
export const awkwardNames = [
  'say "hi"',
  '"]; x --> y; z["',
  '" ]; evil -> node; { "',
  'ends with \\',
  '\\N \\G \\n \\l \\\\',
  '<b>bold</b> <img src=x onerror=alert(1)> <br>',
  '</text><script>alert(1)</script>',
  '&amp; &lt; &#65; #quot; #35;',
  '`code` **bold** _italic_ __proto__ ~~gone~~ [link](x)',
  'a|b {c} [d] (e); f',
  '%% comment',
  '%%{init: {"theme": "dark"}}%%',
  'direction TB',
  'style a fill:#f00;',
  'click n0 call alert()',
  'end',
  'subgraph',
  'constructor',
  '# title',
  '- item',
  '1. item',
  '1) item',
  '---',
  'fa:fa-user',
  '$$x^2$$',
  'ﬂ°°60¶ß ﬂ°lt¶ß',
  'www.example.com https://example.com a@example.com',
  'Заказ 注文 🛒 e\u0301',
];

/** Each text as a name, a lifetime, a module and a kind of edge. */
export const graphOf = (texts: string[]): Graph => ({
  nodes: texts.map((text) => ({ id: text, name: text, lifetime: text, module: text })),
  edges: texts.map((text, index) => ({ from: text, to: texts[(index + 1) % texts.length]!, kind: text })),
  problems: [],
});
