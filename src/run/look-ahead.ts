// Refuses a synchronous call before it builds anything, if it is known that it would have to wait.
import { raise } from '../errors/raise.js';
import { asyncRequired } from '../errors/running.js';
import { isAsync } from '../graph/expand-services.js';
import { ASYNC, type Node } from '../graph/node.js';
import { stepsOf } from '../graph/paths.js';
import { BUSY, isRootSingleton, peek } from './cache.js';
import { homeOf, type Frame } from './frame.js';
import { activity } from './job.js';
import { routineOf, type Routine } from './routine.js';

/** A node, the frame that would ask for it, and whether an `owned()` has opened a new scope on the way. */
type Visit = readonly [node: Node, frame: Frame, inNewScope: boolean, from?: Visit];

export function lookAhead(routine: Routine, asker: Frame): void {
  const seen = new Map<Node, (Frame | true)[]>();
  const visits: Visit[] = [[routine.node, asker, false]];
  // If only the root's singletons were async, and they are built, no later call needs to look.
  let settledForGood = true;
  for (const visit of visits) {
    const [node, frame, inNewScope] = visit;
    const { lifetime } = node;
    const home = homeOf(node, frame);
    const isFresh = lifetime === 'transient' || (lifetime === 'scoped' && inNewScope);
    const place = (isFresh && inNewScope) || home;
    const places = seen.get(node) ?? [];
    if (!(node.flags & ASYNC) || places.includes(place)) continue;
    seen.set(node, [...places, place]);

    const held = isFresh ? undefined : peek(home, routineOf(node).slot);
    if (held && (held === BUSY || !isRootSingleton(node))) settledForGood = false;
    // From inside a creation, a busy service may mean a cycle. Building it will tell.
    if (held && (held !== BUSY || activity.depth)) continue;
    if (isAsync(node)) {
      const path: Node[] = [];
      for (let at: Visit | undefined = visit; at; at = at[3]) path.push(at[0]);
      throw raise(asyncRequired(node.name!), stepsOf(path.reverse()));
    }
    for (const dep of node.deps) visits.push([dep, home, node.handle === 'owned' || (isFresh && inNewScope), visit]);
  }
  if (settledForGood) routine.looksAhead = false;
}
