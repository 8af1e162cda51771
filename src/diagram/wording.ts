// The words in a picture.
import type { Crowd } from './fold.js';
import { countServices } from './subgraph.js';
import type { View, ViewNode } from './view.js';
import { count } from './words.js';

/** The lines of a node's box. In a view, where there are no frames, a box says where its service is. */
export function linesOf(node: ViewNode | Crowd, isInView: boolean): string[] {
  const { name, lifetime, module, place, services } = node;
  if ('members' in node) return [name, ...rowsOf(node.members), ...omissionOf(node)];
  if (services !== undefined) return [name, count(services, 'service'), ...omissionOf(node)];
  if (!isInView) return [name, lifetime];
  // Many places would double the size of a focus view, so there only the focus has one.
  const showsPlace = place && !node.distance;
  return [
    name,
    typeof module === 'string' ? `${lifetime}, in ${module}` : lifetime,
    ...(showsPlace ? [place] : []),
    ...omissionOf(node),
  ];
}

/** "+12 in, +3 out": the arrows of a box that are not drawn. */
function omissionOf({ omitted }: ViewNode): string[] {
  const parts = [omitted?.neededBy && `+${omitted.neededBy} in`, omitted?.needs && `+${omitted.needs} out`].filter(
    Boolean,
  );
  return parts.length ? [parts.join(', ')] : [];
}

/** Three names to a line, and at most five lines. */
function rowsOf(names: readonly string[]): string[] {
  const shown = names.length > 15 ? [...names.slice(0, 14), `${names.length - 14} more`] : names;
  return Array.from({ length: Math.ceil(shown.length / 3) }, (_, row) => shown.slice(row * 3, row * 3 + 3).join(', '));
}

/** What a view has left out, if anything. */
export function captionOf({ nodes, problems, omitted }: View): string | undefined {
  if (!omitted) return undefined;
  if (nodes.length === 0 && problems.length === 0 && omitted.problems === 0) {
    return `No problems in ${count(omitted.services, 'service')}.`;
  }
  const shown = countServices(nodes);
  const sentences = [
    omitted.services > 0 && `Shows ${shown} of ${count(shown + omitted.services, 'service')}.`,
    omitted.problems > 0 && `Leaves out ${count(omitted.problems, 'problem')}.`,
    nodes.some((node) => node.omitted) && '+n counts the arrows that are not drawn.',
  ];
  return sentences.filter(Boolean).join(' ') || undefined;
}
