// Judges a loop that no lazy, provider or factory breaks.
import { nameOf } from '../../declare/keys.js';
import type { Complaint } from '../../errors/raise.js';
import { aliasCycle, constructorCycle, fieldCycle, selfCycle } from '../../errors/wiring.js';
import { components, isLoop, shortestPath, type Next } from '../algorithms.js';
import { unwrapped } from '../bindings/registration.js';
import { depsOf, forwards, handleOf, injectionAt, isAsync, isNamed, registrationOf } from '../node-facts.js';
import { BUILT_OUT_OF_ORDER, type Node, type ServiceNode } from '../node.js';

const depsWithoutFields = (node: Node): readonly Node[] =>
  node.deps.filter((_, index) => injectionAt(node, index)?.member.role !== 'field');

/** Gives each of `nodes` the fault of the loop through `culprit`, or else of the loop through itself. */
function refuseLoop(
  nodes: readonly Node[],
  edges: Next<Node>,
  complain: (loop: Node[]) => Complaint,
  culprit?: Node,
): void {
  const members = new Set(nodes);
  const next = (node: Node): Node[] => edges(node).filter((dep) => members.has(dep));
  const subjects = nodes.flatMap((node) => registrationOf(node) ?? []);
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
  const [first, ...others] = loop.filter(isNamed);
  if (others.every((node) => node.key === first!.key)) return selfCycle(nameOf(first!.key));
  return loop.every(forwards) ? aliasCycle() : constructorCycle();
}

/** A lazyProxy breaks a loop only if there is a service in it, for the proxy to stand for. */
export function checkAliasLoop(loop: readonly Node[]): void {
  if (loop.every((node) => forwards(node) || handleOf(node) === 'lazyProxy')) refuseLoop(loop, depsOf, aliasCycle);
}

/** A composite is bound to the key that it gathers. Takes it out of its own list, and says whether there was one. */
function leaveOutComposites(loop: readonly Node[], members: ReadonlySet<Node>): boolean {
  const lists = loop.filter((node) => {
    const first = handleOf(node) === 'all' && members.has(node.deps[0]!) && registrationOf(node.deps[0]!);
    return first && unwrapped(first).binding.verb !== 'contribute';
  });
  for (const list of lists) [list.leftOut, ...list.deps] = list.deps;
  return lists.length > 0;
}

/**
 * A loop is legal if fields close it, among synchronous services that one container caches. Returns false if it has taken
 * an edge out of the loop in place of judging it.
 */
export function checkLoop(nodes: readonly Node[]): boolean {
  const loop = new Set(nodes);
  const order = components(nodes, depsWithoutFields, (node) => loop.has(node));
  const unbroken = order.filter((component) => isLoop(component, depsWithoutFields));
  const services = order.flat().filter((node) => !forwards(node) && handleOf(node) !== 'all');
  const culprit =
    services.find((node) => node.lifetime === 'transient' || isAsync(node)) ??
    services.find((node) => node.lifetime !== services[0]!.lifetime);

  if ((unbroken.length || culprit) && leaveOutComposites(nodes, loop)) return false;
  if (unbroken.length)
    for (const component of unbroken) refuseLoop(component, depsWithoutFields, complainOfConstructors);
  else if (culprit) refuseLoop(nodes, depsOf, fieldCycle, culprit);
  else {
    const cycle = { services: services as ServiceNode[], loop };
    for (const node of services) {
      node.cycle = cycle;
      node.flags |= BUILT_OUT_OF_ORDER;
    }
  }
  return true;
}
