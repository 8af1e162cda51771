// The linked graph as plain data, with handles folded into the edges.
import type { Graph } from '../../declare/graph.js';
import { origins } from '../../errors/raise.js';
import { explore } from '../algorithms.js';
import { placeOf } from '../bindings/registration.js';
import type { Site } from '../bindings/site.js';
import { linkEverything } from '../link/link.js';
import { depsOf, isNamed, isRegistered, lifetimeLabel, nodeName, registrationOf } from '../node-facts.js';
import type { Node } from '../node.js';
import { nested, roleOf } from './paths.js';
import { problemsBelow } from './problems.js';

/** Nodes that one picture shows as one: all for one unbound key, and all the products of a class. */
const identityOf = (node: Node): unknown =>
  !isRegistered(node) || (node.kind === 'product' && !node.registration.binding.deps) ? node.key : node;

export function snapshot(site: Site, extras: readonly unknown[]): Graph {
  const roots = linkEverything(site, extras);
  const graph: Graph = { nodes: [], edges: [], problems: [] };
  const ids = new Map<unknown, string>();
  const idOf = (node: Node): string => ids.get(identityOf(node))!;
  const shown = [...explore(roots, depsOf).keys()].filter((node) => {
    if (!isNamed(node) || idOf(node)) return false;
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

  const addEdges = (from: string, role: string, handles: string[], node: Node): void => {
    if (isNamed(node)) graph.edges.push({ from, to: idOf(node), kind: handles.length ? nested(handles) : role });
    else
      for (const dep of node.deps)
        addEdges(from, role, node.kind === 'handle' ? [...handles, node.handle] : handles, dep);
  };
  for (const node of shown.filter(isRegistered))
    node.deps.forEach((dep, i) => addEdges(idOf(node), roleOf(node, i), [], dep));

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
