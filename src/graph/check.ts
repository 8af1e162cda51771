// Decides, once, what is true of newly linked nodes: which scopes they need, whether they wait, and what is wrong.
import { NONE } from '../declare/class-records.js';
import { tooDeep } from '../errors/wiring.js';
import { components, isLoop } from './algorithms.js';
import { captiveFault, outlives } from './captivity.js';
import { checkLoop, checkStandsForItself } from './cycles.js';
import { ASYNC, BROKEN, DEFERS, IS_CONSUMER, MAY_WAIT, SCOPED, WANTS_CONSUMER, type Node } from './node.js';

/** How many services may lie on one path. Both engines recurse, and this much fits the default stack. */
export const DEPTH_LIMIT = 1500;

const allDeps = (node: Node): readonly Node[] => node.deps;
const immediateDeps = (node: Node): readonly Node[] => (node.defers ? NONE : node.deps);

function measure(node: Node): void {
  const deps = immediateDeps(node);
  let depth = 0;
  for (let i = 0; i < deps.length; i++) depth = Math.max(depth, deps[i]!.depth);
  // Collections and wraps are no services, but they do take stack.
  node.depth =
    depth + (node.forwards || !deps.length ? +node.isService : node.isService && node.kind !== 'wrap' ? 1 : 0.5);
  if (node.depth > DEPTH_LIMIT && depth < Infinity) {
    node.depth = Infinity;
    node.fault ??= { subjects: [node], topic: 'depth', explain: () => [tooDeep(DEPTH_LIMIT)] };
  }
}

/** Takes over what is true of the node's dependencies, and says whether that changed anything. */
function inherit(node: Node): boolean {
  const { deps, lifetime, handle, flags: flagsBefore, needs: needsBefore } = node;
  let below = 0;
  for (let i = 0; i < deps.length; i++) {
    const dep = deps[i]!;
    below |= dep.flags;
    if (!dep.needs.length || handle === 'current') continue;
    for (const need of dep.needs) {
      if (outlives(lifetime, need)) node.fault ??= captiveFault(node);
      else if (!node.needs.includes(need)) node.needs = [...node.needs, need];
    }
  }
  let flags = flagsBefore | (below & (BROKEN | DEFERS));
  if (!node.defers) flags |= below & (MAY_WAIT | ASYNC);
  if (lifetime === 'singleton' && below & SCOPED) node.fault ??= captiveFault(node);
  if (lifetime === 'transient') {
    if (handle !== 'owned' && handle !== 'current') flags |= below & SCOPED;
    if (!node.isService) flags |= below & (IS_CONSUMER | WANTS_CONSUMER);
    else if (below & IS_CONSUMER || (node.kind === 'wrap' && deps[0]!.flags & WANTS_CONSUMER)) flags |= WANTS_CONSUMER;
  }
  node.flags = node.fault ? flags | BROKEN : flags;
  return node.flags !== flagsBefore || node.needs !== needsBefore;
}

function checkTangle(tangle: Node[]): void {
  checkStandsForItself(tangle);
  const members = new Set(tangle);
  for (const component of components(tangle, immediateDeps, (node) => members.has(node))) {
    if (isLoop(component, immediateDeps)) checkLoop(component);
    component.reverse().forEach(measure);
  }
  // Changing direction on each pass lets facts travel both ways along a long chain.
  while (tangle.reverse().filter(inherit).length);
}

const isUnchecked = (node: Node): boolean => node.depth < 0;

/** Checks a node whose dependencies have all been checked, and says whether it is still left to do. */
function isLeftOver(node: Node): boolean {
  for (let i = 0; i < node.deps.length; i++) if (node.deps[i]!.depth < 0) return true;
  measure(node);
  inherit(node);
  return false;
}

export function check(fresh: readonly Node[]): void {
  // Most nodes come after their dependencies, or before them all. Only the rest need sorting.
  let rest = fresh.filter(isLeftOver);
  if (rest.length > 0) rest = rest.reverse().filter(isLeftOver).reverse();
  if (rest.length > 0) {
    for (const component of components(rest, allDeps, isUnchecked)) {
      if (isLeftOver(component[0]!)) checkTangle(component);
    }
  }
  for (let i = 0; i < fresh.length; i++) if (!(fresh[i]!.flags & BROKEN)) fresh[i]!.draft = undefined;
}
