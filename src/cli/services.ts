import type { Graph } from 'tenon-di';
import { unknownService } from '../diagram/nearest.js';
import { CommandError } from './outcome.js';

/** The services that a name on the command line stands for: at least one, or else an error with the nearest names. */
export function servicesCalled(graph: Graph, name: string): Graph['nodes'] {
  const matches = graph.nodes.filter((node) => node.name === name);
  if (matches.length > 0) return matches;
  const fix = 'If no binding leads to the class, export it and name it with --root.';
  throw new CommandError(`${unknownService(graph, name)}\n${fix}`);
}
