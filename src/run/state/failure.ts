// Nothing records the path while all goes well. A failure collects it on its way out, and becomes a ContainerError
// where it leaves the container.
import { isAsyncFunction } from '../../declare/shared.js';
import { ContainerError } from '../../errors/container-error.js';
import { origins, raise, type Complaint, type Step } from '../../errors/raise.js';
import { creationFailed, disposed, endlessRecursion } from '../../errors/running.js';
import { tooDeep } from '../../errors/wiring.js';
import { shortestPath } from '../../graph/algorithms.js';
import { DEPTH_LIMIT } from '../../graph/check/check.js';
import { defers, isNamed, isService, nodeName, sourceOf } from '../../graph/node-facts.js';
import type { Node } from '../../graph/node.js';
import { stepsOf } from '../../graph/report/paths.js';
import type { ScopeState } from './scope.js';
import { CLOSED } from './status.js';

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

/** For an error that was raised with a path of its own, of which the first `skipped` steps are on the trail anyway. */
export function failureFrom(error: ContainerError, skipped = 0): Failure {
  const [complaint, steps] = origins.get(error)!;
  return new Failure(complaint, undefined, steps.slice(skipped));
}

export const recursionFailure = (): Failure => new Failure(endlessRecursion(tooDeep(DEPTH_LIMIT)));

/** What messages call a container. */
export function describeScope({ parent, opensLevel, siteState: { site } }: ScopeState): string {
  if (!parent) return 'root container';
  return opensLevel < 0 ? 'scope' : site.kind ? `${site.kind.name} scope` : 'child container';
}

/** Names the outermost container around `scope` that is disposed. `wanted` is what was asked of it. */
export function scopeDisposed(scope: ScopeState, wanted?: string): Complaint {
  let closed = scope;
  for (let at: ScopeState | undefined = scope; at; at = at.parent) if (at.status & CLOSED) closed = at;
  return disposed(wanted, describeScope(scope), closed === scope ? undefined : describeScope(closed));
}

export const disposedError = (scope: ScopeState, node: Node): ContainerError =>
  raise(scopeDisposed(scope, isNamed(node) ? nodeName(node) : undefined), stepsOf([node]));

/** A stack that runs out on a path shorter than this was used up by the user's own code. */
const SHORT_PATH = 50;

/** No regular expression here: compiling one on a full stack aborts the process. */
const isStackOverflow = (thrown: unknown): boolean =>
  thrown instanceof Error &&
  (thrown.message.startsWith('Maximum call stack') || thrown.message === 'too much recursion');

/** A dependency that is a promise, and whose consumer may have taken it for the service. */
const promiseAmong = ({ deps }: Node): Node | undefined =>
  deps.map(sourceOf).find((dep) => dep.kind === 'factory' && isAsyncFunction(dep.registration.binding.payload));

/** What to throw on when creating `node` threw. */
export function withNodeOnPath(thrown: unknown, node: Node): unknown {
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
  const promise = promiseAmong(node);
  const complaint = creationFailed(nodeName(node), thrown, promise && nodeName(promise));
  return new Failure(overflow ? endlessRecursion(complaint) : complaint, here);
}

/** Only services are on a trail. This finds the aliases and handles between them again. */
const passesOn = (node: Node): readonly Node[] => (defers(node) || (isService(node) && !node.cycle) ? [] : node.deps);

/** The error for the caller who asked for `start`. */
export function errorForCaller(thrown: unknown, start: Node): unknown {
  const failure = thrown instanceof Failure ? thrown : withNodeOnPath(thrown, start);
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
