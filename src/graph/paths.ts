// Puts a chain of nodes into the words of a message.
import { nameOf } from '../declare/keys.js';
import { positionOf } from '../declare/parameters.js';
import type { Step } from '../errors/raise.js';
import type { Node } from './node.js';

/** Why a named node has the dependency at `index`. */
export function roleOf(node: Node, index: number): string {
  if (node.kind === 'alias' || (node.kind === 'wrap' && !index)) return node.kind;
  return index < node.arity ? 'direct' : (node.memberAt(index)?.[0].role ?? 'intercept');
}

/** Handles inside each other, as in `provider(owned)`. */
export const nested = (handles: readonly string[]): string =>
  handles.reduceRight((inner, outer) => `${outer}(${inner})`);

function viaOf(node: Node, index: number): string {
  const role = roleOf(node, index);
  if (role === 'direct') return positionOf(undefined, node.kind === 'advice' ? index + 1 : index);
  const plan = node.memberAt(index);
  return plan
    ? positionOf(plan[0], index - plan[1])
    : role === 'wrap'
      ? 'wraps'
      : role === 'alias'
        ? 'stands for'
        : 'interceptor';
}

/** One step for each named node of a chain in which each node depends on the next, or else follows it at run time. */
export function stepsOf(chain: readonly Node[]): Step[] {
  const steps: Step[] = [];
  let via = '';
  let handles: string[] = [];
  chain.forEach((node, i) => {
    const { name } = node;
    if (node.handle) handles.push(node.handle);
    if (name === undefined) return;
    if (via && handles.length) via += `, through ${nested(handles)}`;
    const wraps = node.kind === 'wrap' ? nameOf(node.key) : undefined;
    steps.push({ id: node.registration ?? node, name, wraps, lifetime: node.label, via });
    const index = node.deps.indexOf(chain[i + 1]!);
    via = index < 0 ? '' : viaOf(node, index);
    handles = [];
  });
  return steps;
}
