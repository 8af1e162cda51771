// Puts a chain of nodes into the words of a message.
import { nameOf } from '../../declare/keys.js';
import { positionOf } from '../../declare/parameters.js';
import type { Step } from '../../errors/raise.js';
import { placeOf } from '../bindings/registration.js';
import { injectionAt, isNamed, isRegistered, lifetimeLabel, nodeName, registrationOf } from '../node-facts.js';
import type { Node, RegisteredNode } from '../node.js';

/** Why a node has the dependency at `index`. */
export function roleOf(node: RegisteredNode, index: number): string {
  if (node.kind === 'alias' || (node.kind === 'wrap' && !index)) return node.kind;
  return index < node.arity ? 'direct' : (injectionAt(node, index)?.member.role ?? 'intercept');
}

/** Handles inside each other, as in `provider(owned)`. */
export const nested = (handles: readonly string[]): string =>
  handles.reduceRight((inner, outer) => `${outer}(${inner})`);

/** How a message says that a node asks for the dependency at `index`. */
function viaOf(node: RegisteredNode, index: number): string {
  const role = roleOf(node, index);
  const injection = injectionAt(node, index);
  if (injection) return positionOf(injection.member, index - injection.from);
  // The first parameter of an interceptor is the call.
  if (role === 'direct') return positionOf(undefined, node.kind === 'interceptor' ? index + 1 : index);
  return role === 'wrap' ? 'wraps' : role === 'alias' ? 'stands for' : 'interceptor';
}

/** One step for each named node of a chain in which each node depends on the next, or else follows it at run time. */
export function stepsOf(chain: readonly Node[]): Step[] {
  const steps: Step[] = [];
  let via = '';
  let handles: string[] = [];
  chain.forEach((node, i) => {
    if (node.kind === 'handle') handles.push(node.handle);
    if (!isNamed(node)) return;
    if (via && handles.length) via += `, through ${nested(handles)}`;
    const registration = registrationOf(node);
    steps.push({
      id: registration ?? node,
      name: nodeName(node),
      wraps: node.kind === 'wrap' ? nameOf(node.key) : undefined,
      lifetime: lifetimeLabel(node),
      via,
      place: registration && placeOf(registration),
    });
    const index = node.deps.indexOf(chain[i + 1]!);
    via = index >= 0 && isRegistered(node) ? viaOf(node, index) : '';
    handles = [];
  });
  return steps;
}
