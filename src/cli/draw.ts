import type { Graph } from 'tenon-di';
import { toDot, toMermaid } from 'tenon-di/diagram';
import type { Format } from './arguments.js';
import { CommandError } from './outcome.js';

export async function draw(graph: Graph, format: Format): Promise<string> {
  switch (format) {
    case 'mermaid':
      return toMermaid(graph);
    case 'dot':
      return toDot(graph);
    case 'json':
      return `${JSON.stringify(graph, null, 2)}\n`;
    case 'svg':
      return toSvg(toDot(graph));
  }
}

async function toSvg(dot: string): Promise<string> {
  const { instance } = await import('@viz-js/viz').catch((error: NodeJS.ErrnoException) => {
    if (error.code !== 'ERR_MODULE_NOT_FOUND') throw error;
    throw new CommandError(
      'SVG needs Graphviz, from the optional package @viz-js/viz.\n' +
        'Run "npm install --save-dev @viz-js/viz", or pipe --format dot into your own "dot -Tsvg".',
    );
  });
  const graphviz = await instance();
  try {
    return graphviz.renderString(dot, { format: 'svg' });
  } catch (error) {
    throw new CommandError(
      `Graphviz could not lay out the graph: ${(error as Error).message}\n` +
        'Pipe --format dot into a native "dot -Tsvg", which has more memory and stack.',
    );
  }
}
