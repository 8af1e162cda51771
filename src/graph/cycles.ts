// Judges a loop that no lazy, provider or factory breaks.
import { nameOf } from '../declare/keys.js';
import type { Complaint } from '../errors/raise.js';
import { aliasCycle, constructorCycle, fieldCycle, selfCycle } from '../errors/wiring.js';
import { components, isLoop, shortestPath, type Next } from './algorithms.js';
import { isAsync } from './expand-services.js';
import { DEFERS, type Node } from './node.js';

const allButFields = (node: Node): readonly Node[] =>
  node.deps.filter((_, index) => node.memberAt(index)?.[0].role !== 'field');

/** Faults each of `nodes` with the loop through `culprit`, or else with the loop through itself. */
function condemn(
  nodes: readonly Node[],
  edges: Next<Node>,
  complain: (loop: Node[]) => Complaint,
  culprit?: Node,
): void {
  const members = new Set(nodes);
  const next = (node: Node): Node[] => edges(node).filter((dep) => members.has(dep));
  const subjects = nodes.flatMap((node) => node.registration ?? []);
  for (const node of nodes) {
    const explain = (): [Complaint, Node[]] => {
      const start = culprit ?? node;
      const isStart = (other: Node): boolean => other === start;
      const loop = shortestPath(next(start), next, isStart)!;
      // Twice round, since the loop may start at a handle, which paths leave out.
      return [complain(loop), [...shortestPath([node], next, isStart)!.slice(1), ...loop, ...loop]];
    };
    node.fault = { subjects, topic: 'cycle', explain };
  }
}

function complainOfConstructors(loop: readonly Node[]): Complaint {
  const [first, ...others] = loop.filter((node) => node.name);
  return others.every((node) => node.key === first!.key) ? selfCycle(nameOf(first!.key)) : constructorCycle();
}

/** A lazyProxy breaks a loop only if there is a service in it, for the proxy to stand for. */
export function checkStandsForItself(tangle: readonly Node[]): void {
  if (tangle.every((node) => node.forwards || node.handle === 'lazyProxy')) {
    condemn(tangle, (node) => node.deps, aliasCycle);
  }
}

/** A loop is legal if fields close it, among synchronous services that one container caches. */
export function checkLoop(loop: readonly Node[]): void {
  const nodes = new Set(loop);
  const order = components(loop, allButFields, (node) => nodes.has(node));
  const unbroken = order.filter((component) => isLoop(component, allButFields));
  for (const component of unbroken) condemn(component, allButFields, complainOfConstructors);
  if (unbroken.length) return;

  const services = order.flat().filter((node) => !node.forwards && node.handle !== 'all');
  const culprit =
    services.find((node) => node.lifetime === 'transient' || isAsync(node)) ??
    services.find((node) => node.lifetime !== services[0]!.lifetime);
  if (culprit) return condemn(loop, (node) => node.deps, fieldCycle, culprit);
  const cycle = { services, nodes };
  for (const node of services) {
    node.cycle = cycle;
    node.flags |= DEFERS;
  }
}
