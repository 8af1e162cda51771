// Nothing records the path while all goes well. A failure collects it on its way out, and becomes a ContainerError
// where it leaves the container.
import { ContainerError } from '../errors/container-error.js';
import { origins, raise, type Complaint, type Step } from '../errors/raise.js';
import { creationFailed, endlessRecursion } from '../errors/running.js';
import { tooDeep } from '../errors/wiring.js';
import { shortestPath } from '../graph/algorithms.js';
import { DEPTH_LIMIT } from '../graph/check.js';
import type { Node } from '../graph/node.js';
import { stepsOf } from '../graph/paths.js';

/** Services from the outermost down. Immutable, since callers who share a creation share its failure. */
export type Trail = readonly [node: Node, rest: Trail] | undefined;

export class Failure {
  constructor(
    readonly complaint: Complaint,
    readonly trail?: Trail,
    /** The path of an error that was raised further in and came through user code. */
    readonly onward: readonly Step[] = [],
  ) {}
}

export const failureAt = (node: Node, complaint: Complaint): Failure => new Failure(complaint, [node, undefined]);

export const runaway = (): Failure => new Failure(endlessRecursion(tooDeep(DEPTH_LIMIT)));

/** A stack that runs out on a path shorter than this was used up by the user's own code. */
const SHORT_PATH = 50;

/** No regular expression here: compiling one on a full stack aborts the process. */
const isStackOverflow = (thrown: unknown): boolean =>
  thrown instanceof Error &&
  (thrown.message.startsWith('Maximum call stack') || thrown.message === 'too much recursion');

/** What to throw on when creating `node` threw. */
export function failed(thrown: unknown, node: Node): unknown {
  const here: Trail = [node, undefined];
  let overflow = false;
  try {
    if (thrown instanceof Failure) return new Failure(thrown.complaint, [node, thrown.trail], thrown.onward);
    const origin = origins.get(thrown as object);
    if (origin) return new Failure(origin[0], here, origin[1]);
    if (thrown instanceof ContainerError) return thrown;
    overflow = isStackOverflow(thrown);
  } catch (trouble) {
    // Either the stack has run out here too, or what was thrown cannot be looked at, as with a revoked proxy.
    if (isStackOverflow(trouble)) throw trouble;
  }
  const complaint = creationFailed(node.name!, thrown);
  return new Failure(overflow ? endlessRecursion(complaint) : complaint, here);
}

/** Only services are on a trail. This finds the aliases and handles between them again. */
const passesOn = (node: Node): readonly Node[] => (node.defers || (node.isService && !node.cycle) ? [] : node.deps);

/** The error for the caller who asked for `start`. */
export function sealed(thrown: unknown, start: Node): unknown {
  const failure = thrown instanceof Failure ? thrown : failed(thrown, start);
  if (!(failure instanceof Failure)) return failure;
  const chain = [start];
  let { trail, complaint } = failure;
  if (trail?.[0] === start) trail = trail[1];
  for (; trail; trail = trail[1]) {
    const [node] = trail;
    chain.push(...(shortestPath(chain.at(-1)!.deps, passesOn, (each) => each === node) ?? [node]));
  }
  const steps = stepsOf(chain).concat(failure.onward);
  if (complaint.otherwise && steps.length > SHORT_PATH) complaint = endlessRecursion(tooDeep(DEPTH_LIMIT));
  return raise(complaint, steps);
}
