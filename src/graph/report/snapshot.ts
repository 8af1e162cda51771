// The linked graph as plain data, with handles folded into the edges.
import type { Graph } from '../../declare/graph.js';
import { origins } from '../../errors/raise.js';
import { explore } from '../algorithms.js';
import { placeOf } from '../bindings/registration.js';
import type { Site } from '../bindings/site.js';
import { linkEverything } from '../link/link.js';
import { depsOf, isNamed, isRegistered, lifetimeLabel, nodeName, registrationOf } from '../node-facts.js';
import type { Node, RegisteredNode } from '../node.js';
import { nested, roleOf } from './paths.js';
import { problemsBelow } from './problems.js';

/** Nodes that one picture shows as one: all for one unbound key, and all the products of a class. */
const identityOf = (node: Node): unknown =>
  !isRegistered(node) || (node.kind === 'product' && !node.registration.binding.deps) ? node.key : node;

/**
 * A runner's job is linked again, at the site of the scope that it opens. Gives each such node's twin nearer to `site`.
 * Without this, all that a job needs would be shown twice.
 */
function twinsOf(nodes: readonly Node[], site: Site): Map<Node, Node> {
  const twins = new Map<Node, Node>();
  const originals = new Map<unknown, Node>();
  // Each site has registrations of its own for inputs and products.
  const subjectOf = ({ kind, key, registration }: RegisteredNode): unknown =>
    kind === 'product' ? (registration.binding.deps ?? key) : kind === 'input' ? key : registration;
  const registered = nodes.filter(isRegistered);
  for (const node of registered) if (node.site.level <= site.level) originals.set(subjectOf(node), node);
  for (const node of registered) {
    if (node.site.level <= site.level) continue;
    const original = originals.get(subjectOf(node));
    if (original) twins.set(node, original);
    else originals.set(subjectOf(node), node);
  }
  return twins;
}

export function snapshot(site: Site, extras: readonly unknown[]): Graph {
  const roots = linkEverything(site, extras);
  const graph: Graph = { nodes: [], edges: [], problems: [] };
  const ids = new Map<unknown, string>();
  const nodes = [...explore(roots, depsOf).keys()];
  const twins = twinsOf(nodes, site);
  const idOf = (node: Node): string => ids.get(identityOf(twins.get(node) ?? node))!;
  const shown = nodes.filter((node) => {
    if (!isNamed(node) || twins.has(node) || idOf(node)) return false;
    const id = `n${ids.size}`;
    const registration = registrationOf(node);
    const module = registration?.listedIn?.name;
    const place = registration && placeOf(registration);
    ids.set(identityOf(node), id);
    return graph.nodes.push({
      id,
      name: nodeName(node),
      lifetime: lifetimeLabel(node),
      ...(module && { module }),
      ...(place && { place }),
    });
  });

  const edgesTo = (from: string, role: string, handles: string[], node: Node): Graph['edges'] =>
    isNamed(node)
      ? [{ from, to: idOf(node), kind: handles.length ? nested(handles) : role }]
      : node.deps.flatMap((dep) =>
          edgesTo(from, role, node.kind === 'handle' ? [...handles, node.handle] : handles, dep),
        );
  const edgesFrom = (node: RegisteredNode): Graph['edges'] =>
    node.deps.flatMap((dep, i) => edgesTo(idOf(node), roleOf(node, i), [], dep));
  graph.edges = shown.filter(isRegistered).flatMap(edgesFrom);

  // A twin has an edge of its own where its job's input hides a binding.
  const drawn = new Set(twins.size ? graph.edges.map((edge) => JSON.stringify(edge)) : []);
  for (const edge of [...twins.keys()].filter(isRegistered).flatMap(edgesFrom)) {
    if (!drawn.has(JSON.stringify(edge))) graph.edges.push(edge);
    drawn.add(JSON.stringify(edge));
  }

  for (const { error, route } of problemsBelow(roots, site)) {
    let nodes = route.filter(isNamed).map(idOf);
    if (error.code === 'CYCLE') {
      const end = origins.get(error)![1].length - 1;
      nodes = nodes.slice(nodes.indexOf(nodes[end]!), end);
    }
    graph.problems.push({ code: error.code, message: error.message, nodes });
  }
  return graph;
}
