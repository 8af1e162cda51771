// Turns the faults of linked nodes into errors: the first one for `get`, all of them for `verify` and `graph`.
import { constructorOf } from '../declare/class-records.js';
import { kindOf } from '../declare/dependencies.js';
import type { ContainerError } from '../errors/container-error.js';
import { raise } from '../errors/raise.js';
import { invalidGraph, LISTED } from '../errors/wiring.js';
import { explore, pathTo, shortestPath } from './algorithms.js';
import { noScopeFor, pathToScope } from './captivity.js';
import { link, type Linker } from './link.js';
import { findBare, findListed, withWraps } from './lookup.js';
import { BROKEN, SCOPED, type Node } from './node.js';
import { stepsOf } from './paths.js';
import type { Registration, Site } from './site.js';

export interface Problem {
  readonly error: ContainerError;
  readonly path: readonly Node[];
}

const isBroken = (node: Node): boolean => (node.flags & BROKEN) > 0;
const brokenDeps = (node: Node): Node[] => node.deps.filter(isBroken);

function problemAt(lead: readonly Node[], askedAt?: Site): Problem {
  const consumer = lead.filter((node) => node.name).at(-2)?.name;
  const [complaint, onward = []] = lead.at(-1)!.fault!.explain(askedAt, consumer);
  const path = [...lead, ...onward];
  return { error: raise(complaint, stepsOf(path)), path };
}

export const isRefused = (node: Node, inScope: boolean): boolean =>
  isBroken(node) || node.needs.length > 0 || ((node.flags & SCOPED) > 0 && !inScope);

/** Why `node` cannot be built at its site: it is broken, or it needs a scope that is not open. */
export function refusal(node: Node, askedAt: Site): ContainerError {
  if (isBroken(node))
    return problemAt(
      shortestPath([node], brokenDeps, (each) => each.fault)!,
      askedAt,
    ).error;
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
    problems.push(problemAt(pathTo(parents, node), problems.length < LISTED ? askedAt : undefined));
  }
  return problems;
}

/** The node that a binding gives to those who ask for it, or its product if only a factory can build it. */
export function linkBinding(linker: Linker, site: Site, registration: Registration): Node {
  const { how, target, deps } = registration.binding;
  const signature = how === 'class' && (deps ? { deps } : constructorOf(target!)[1]);
  const isAssisted = signature && (signature.deps ?? signature.injected)?.some((dep) => kindOf(dep) === 'assisted');
  return isAssisted
    ? linker.standalone('class', site, registration)
    : linker.service(site, withWraps(site, registration));
}

/** Links `extras` and every binding and interceptor that is in force at `site`. */
export function linkEverything(site: Site, extras: readonly unknown[]): Node[] {
  const isInForce = (registration: Registration): boolean => {
    const { landing, binding } = registration;
    // Only a site further down can hide a binding.
    return (
      registration.site === site ||
      binding.verb === 'contribute' ||
      findListed(site, landing, binding.key) === registration
    );
  };
  return link((linker) => [
    ...extras.map((dep) => linker.dependency(site, site.space, dep)),
    ...site.chain.flatMap(({ registrations, space, privates }) => [
      ...registrations.filter(isInForce).map((registration) => linkBinding(linker, site, registration)),
      ...[space, ...privates].flatMap((each) => each.interceptors).map((each) => linker.service(site, each)),
      // A wrap or a contribution may be all that mentions an input or an @Injectable class.
      ...[...space.wraps.keys(), ...space.contributions.keys()]
        .filter((key) => findBare(site, space, key))
        .map((key) => linker.dependency(site, space, key)),
    ]),
  ]);
}

export function verify(site: Site, extras: readonly unknown[]): void {
  if (site.verified && !extras.length) return;
  const problems = problemsBelow(linkEverything(site, extras), site);
  if (problems.length) throw invalidGraph(problems.map((problem) => problem.error));
  site.verified = true;
}
