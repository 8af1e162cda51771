// Decides, once, what is true of newly linked nodes: which scopes they need, whether they wait, and what is wrong.
import { NONE } from '../../declare/class-records.js';
import { tooDeep } from '../../errors/wiring.js';
import { components, isLoop } from '../algorithms.js';
import { defers, depsOf, forwards, handleOf, isService } from '../node-facts.js';
import {
  ASYNC,
  BROKEN,
  COMMITS,
  BUILT_OUT_OF_ORDER,
  IS_CONSUMER,
  MAY_WAIT,
  SCOPED,
  DEPENDS_ON_UNBOUND,
  WANTS_CONSUMER,
  type Node,
} from '../node.js';
import { captiveFault, outlives } from './captivity.js';
import { checkAliasLoop, checkLoop } from './cycles.js';
import { ownedCommitFault } from './hooks.js';

/** How many services may lie on one path. Both engines recurse, and this much fits the default stack. */
export const DEPTH_LIMIT = 1500;

/** The dependencies that are built along with the node. */
const immediateDeps = (node: Node): readonly Node[] => (defers(node) ? NONE : node.deps);

/** What a node adds to the depth. Collections and wraps are no services, but they do take stack. */
function weightOf(node: Node, isLeaf: boolean): number {
  if (isService(node)) return node.kind === 'wrap' ? 0.5 : 1;
  return isLeaf ? +(node.kind === 'missing' || node.kind === 'container') : forwards(node) ? 0 : 0.5;
}

function measureDepth(node: Node): void {
  const deps = immediateDeps(node);
  let below = 0;
  for (let i = 0; i < deps.length; i++) if (deps[i]!.depth > below) below = deps[i]!.depth;
  node.depth = below + weightOf(node, !deps.length);
  if (node.depth > DEPTH_LIMIT && below < Infinity) {
    node.depth = Infinity;
    node.fault ??= { subjects: [node], topic: 'depth', explain: () => [tooDeep(DEPTH_LIMIT)] };
  }
}

/** Which flags of its dependencies become true of the node. */
function inheritedFlags(node: Node, below: number): number {
  const handle = handleOf(node);
  let flags = below & (BROKEN | BUILT_OUT_OF_ORDER | DEPENDS_ON_UNBOUND);
  if (!defers(node)) flags |= below & (MAY_WAIT | ASYNC);
  if (node.lifetime === 'scoped') return flags | (below & COMMITS);
  if (node.lifetime !== 'transient' || handle === 'runner') return flags;
  if (handle !== 'owned' && handle !== 'current') flags |= below & (SCOPED | COMMITS);
  if (!isService(node)) return flags | (below & (IS_CONSUMER | WANTS_CONSUMER));
  const wantsConsumer = below & IS_CONSUMER || (node.kind === 'wrap' && node.deps[0]!.flags & WANTS_CONSUMER);
  return wantsConsumer ? flags | WANTS_CONSUMER : flags;
}

/** Takes over what is true of the node's dependencies, and says whether that changed anything. */
function inherit(node: Node): boolean {
  const { deps, lifetime, flags: flagsBefore, needs: needsBefore } = node;
  let below = 0;
  for (let i = 0; i < deps.length; i++) {
    const dep = deps[i]!;
    below |= dep.flags;
    if (!dep.needs.length || handleOf(node) === 'current') continue;
    for (const need of dep.needs) {
      if (outlives(lifetime, need)) node.fault ??= captiveFault(node);
      else if (!node.needs.includes(need)) node.needs = [...node.needs, need];
    }
  }
  if (below) {
    if (lifetime === 'singleton' && below & SCOPED) node.fault ??= captiveFault(node);
    if (below & COMMITS && handleOf(node) === 'owned') node.fault ??= ownedCommitFault(node);
    node.flags |= inheritedFlags(node, below);
  }
  if (node.fault) node.flags |= BROKEN;
  // `needs` is replaced when it grows, and never changed in place.
  return node.flags !== flagsBefore || node.needs !== needsBefore;
}

/** Judges the loops among `nodes` that no handle breaks, and measures every node. */
function checkImmediateLoops(nodes: readonly Node[]): void {
  const members = new Set(nodes);
  for (const component of components(nodes, immediateDeps, (node) => members.has(node))) {
    if (isLoop(component, immediateDeps) && !checkLoop(component)) checkImmediateLoops(component);
    else component.reverse().forEach(measureDepth);
  }
}

/** Checks nodes that all lead to each other. */
function checkComponent(nodes: Node[]): void {
  checkAliasLoop(nodes);
  checkImmediateLoops(nodes);
  // Changing direction on each pass lets facts travel both ways along a long chain.
  while (nodes.reverse().filter(inherit).length);
}

const isUnchecked = (node: Node): boolean => node.depth < 0;

/** Checks a node if its dependencies have all been checked, and says whether it did. */
function checkIfReady(node: Node): boolean {
  for (let i = 0; i < node.deps.length; i++) if (node.deps[i]!.depth < 0) return false;
  measureDepth(node);
  inherit(node);
  return true;
}

const checkReady = (nodes: readonly Node[]): Node[] => nodes.filter((node) => !checkIfReady(node));

export function check(fresh: readonly Node[]): void {
  // Most nodes come after their dependencies, or before them all. Only the rest need sorting.
  let rest = checkReady(fresh);
  if (rest.length > 0) rest = checkReady(rest.reverse()).reverse();
  if (rest.length > 0) {
    for (const component of components(rest, depsOf, isUnchecked)) {
      if (!checkIfReady(component[0]!)) checkComponent(component);
    }
  }
  // A broken composite is linked afresh, and so must the rest of its loop be, or the loop would not be found again.
  if (fresh.some(({ leftOut }) => leftOut && leftOut.flags & BROKEN)) return;
  for (let i = 0; i < fresh.length; i++) if (!(fresh[i]!.flags & BROKEN)) fresh[i]!.madeBy = undefined;
}
