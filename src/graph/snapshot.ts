// The linked graph as plain data, with handles folded into the edges.
import type { ErrorCode } from '../errors/container-error.js';
import { origins } from '../errors/raise.js';
import { explore } from './algorithms.js';
import type { Node } from './node.js';
import { nested, roleOf } from './paths.js';
import { linkEverything, problemsBelow } from './problems.js';
import type { Site } from './site.js';

/** Plain JSON. A broken graph still has one: its faults are in `problems`. */
export interface Graph {
  /** `lifetime` is a lifetime, the name of a scope kind, or one of `value`, `input`, `alias` and `missing`. */
  nodes: { id: string; name: string; lifetime: string; module?: string }[];
  /** From consumer to dependency. `kind` is `direct`, `field`, `method`, `alias`, `wrap`, `intercept` or a handle. */
  edges: { from: string; to: string; kind: string }[];
  /** `nodes` holds the ids on the path to the fault or, for a cycle, those of the loop. */
  problems: { code: ErrorCode; message: string; nodes: string[] }[];
}

/** Nodes that one picture shows as one: all for one unbound key, and a class and its products. */
const identityOf = (node: Node): unknown =>
  !node.registration || (node.data && node.kind === 'class' && !node.registration.binding.deps) ? node.key : node;

export function snapshot(site: Site, extras: readonly unknown[]): Graph {
  const roots = linkEverything(site, extras);
  const graph: Graph = { nodes: [], edges: [], problems: [] };
  const ids = new Map<unknown, string>();
  const idOf = (node: Node): string => ids.get(identityOf(node))!;
  const shown = [...explore(roots, (node) => node.deps).keys()].filter((node) => {
    const { name, label, registration } = node;
    if (name === undefined || idOf(node)) return false;
    const id = `n${ids.size}`;
    ids.set(identityOf(node), id);
    return graph.nodes.push({
      id,
      name,
      lifetime: label,
      ...(registration?.module && { module: registration.module }),
    });
  });

  const addEdges = (from: string, role: string, handles: string[], node: Node): void => {
    if (node.name !== undefined)
      graph.edges.push({ from, to: idOf(node), kind: handles.length ? nested(handles) : role });
    else for (const dep of node.deps) addEdges(from, role, node.handle ? [...handles, node.handle] : handles, dep);
  };
  for (const node of shown) node.deps.forEach((dep, i) => addEdges(idOf(node), roleOf(node, i), [], dep));

  for (const { error, path } of problemsBelow(roots, site)) {
    let nodes = path.filter((node) => node.name !== undefined).map(idOf);
    if (error.code === 'CYCLE') {
      const end = origins.get(error)![1].length - 1;
      nodes = nodes.slice(nodes.indexOf(nodes[end]!), end);
    }
    graph.problems.push({ code: error.code, message: error.message, nodes });
  }
  return graph;
}
