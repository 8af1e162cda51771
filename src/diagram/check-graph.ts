import { Container, ContainerError, type Graph } from 'tenon-di';
import type { View } from './view.js';

const isText = (value: unknown): value is string => typeof value === 'string';
const isNumberOrAbsent = (value: unknown): boolean => value === undefined || Number.isFinite(value);

/** A graph may have been through a file, a filter or plain JavaScript, so nothing about it is taken on trust. */
export function checkGraph(graph: View, caller: string): void {
  const example = `${caller}(container.graph()${caller === 'focusView' ? ', service' : ''})`;
  const refuse = (fault: string): never => {
    throw new ContainerError(
      'INVALID_ARGUMENT',
      `${caller}() cannot draw its argument: ${fault}.\n\nPass what graph() returns: ${example}.`,
    );
  };
  const checkEach = <T>(name: keyof Graph, list: T[], needs: string, fits: (item: T) => boolean): void => {
    if (!Array.isArray(list)) refuse(`it has no "${name}" array`);
    const index = list.findIndex((item) => !item || !fits(item));
    if (index >= 0) refuse(`${name}[${index}] needs ${needs}`);
  };

  if (graph instanceof Container) refuse('it is a container, not a graph');
  if (typeof graph !== 'object' || graph === null) refuse('it is not an object');

  const ids = new Set<string>();
  checkEach('nodes', graph.nodes, 'an "id" of its own, a "name" and a "lifetime", as strings', (node) => {
    const isNew = !ids.has(node.id);
    ids.add(node.id);
    return isNew && [node.id, node.name, node.lifetime, node.module ?? ''].every(isText);
  });
  checkEach(
    'edges',
    graph.edges,
    'a "kind", and a "from" and a "to" that are ids of nodes',
    (edge) => isText(edge.kind) && ids.has(edge.from) && ids.has(edge.to),
  );
  checkEach(
    'problems',
    graph.problems,
    'a "code", and "nodes" that are ids of nodes',
    (problem) => isText(problem.code) && Array.isArray(problem.nodes) && problem.nodes.every((id) => ids.has(id)),
  );

  // What a view adds.
  checkEach('nodes', graph.nodes, 'a string as its "place", and numbers as its counts, if it has any', (node) => {
    const counts = [node.distance, node.services, node.omitted?.needs, node.omitted?.neededBy];
    return isText(node.place ?? '') && counts.every(isNumberOrAbsent);
  });
  checkEach(
    'edges',
    graph.edges,
    'a "count" from 1 up, if it has one',
    ({ count }) => isNumberOrAbsent(count) && (count ?? 1) >= 1,
  );
}
