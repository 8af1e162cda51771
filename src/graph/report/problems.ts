// Turns the faults of linked nodes into errors: the first one for `get`, all of them for `verify` and `graph`.
import type { ContainerError } from '../../errors/container-error.js';
import { raise } from '../../errors/raise.js';
import { invalidGraph, MAX_SHOWN } from '../../errors/wiring.js';
import { explore, pathTo, shortestPath } from '../algorithms.js';
import { clock, lastChange, type Site } from '../bindings/site.js';
import { noScopeFor, pathToScope } from '../check/captivity.js';
import { linkEverything } from '../link/link.js';
import { isNamed, nodeName } from '../node-facts.js';
import { BROKEN, SCOPED, type Node } from '../node.js';
import { stepsOf } from './paths.js';

export interface Problem {
  readonly error: ContainerError;
  readonly route: readonly Node[];
}

const isBroken = (node: Node): boolean => (node.flags & BROKEN) > 0;
const brokenDeps = (node: Node): Node[] => node.deps.filter(isBroken);

/** The problem of the last node of `lead`. */
function problemAt(lead: readonly Node[], askedAt?: Site): Problem {
  const consumer = lead.filter(isNamed).at(-2);
  const [complaint, onward = []] = lead.at(-1)!.fault!.explain(askedAt, consumer && nodeName(consumer));
  const route = [...lead, ...onward];
  return { error: raise(complaint, stepsOf(route)), route };
}

export const isRefused = (node: Node, inScope: boolean): boolean =>
  isBroken(node) || node.needs.length > 0 || ((node.flags & SCOPED) > 0 && !inScope);

/** Why `node` cannot be built at its site: it is broken, or it needs a scope that is not open. */
export function refusal(node: Node, askedAt: Site): ContainerError {
  const toFault = isBroken(node) && shortestPath([node], brokenDeps, (each) => each.fault);
  if (toFault) return problemAt(toFault, askedAt).error;
  const path = pathToScope([node], () => true, !node.needs.length)!;
  return raise(noScopeFor(path.at(-1)!), stepsOf(path));
}

/** Each distinct problem below `roots`, once. */
export function problemsBelow(roots: readonly Node[], askedAt: Site): Problem[] {
  const parents = explore(roots.filter(isBroken), brokenDeps);
  const reported = new Map<string, Set<unknown>>();
  const problems: Problem[] = [];
  for (const node of parents.keys()) {
    if (!node.fault) continue;
    const { subjects, topic } = node.fault;
    const known = reported.get(topic) ?? new Set();
    if (known.has(subjects[0])) continue;
    reported.set(topic, known);
    for (const subject of subjects) known.add(subject);
    problems.push(problemAt(pathTo(parents, node), problems.length < MAX_SHOWN ? askedAt : undefined));
  }
  return problems;
}

export function verify(site: Site, extras: readonly unknown[]): void {
  if (site.verifiedAt >= lastChange(site) && !extras.length) return;
  const problems = problemsBelow(linkEverything(site, extras), site);
  if (problems.length) throw invalidGraph(problems.map((problem) => problem.error));
  site.verifiedAt = clock.time;
}
