import type { Graph } from 'tenon-di';
import { checkGraph } from './check-graph.js';
import { merge } from './merge.js';
import type { View, ViewNode } from './view.js';

/**
 * Sums a graph up as one node for each module, one for the services that are in none, and one for those of another
 * container. An edge counts the dependencies of one module's services on another's. Each problem is placed in the
 * modules that it passes through.
 *
 * @example toMermaid(moduleView(app.graph()))
 * @throws A `ContainerError` with the code `INVALID_ARGUMENT` if the argument is not a graph.
 */
export function moduleView(graph: Graph): View {
  checkGraph(graph, 'moduleView');
  const modules = new Map<string | undefined, ViewNode>();
  const moduleOf = new Map<string, ViewNode>();
  for (const node of graph.nodes as ViewNode[]) {
    // A missing service is in no module. Its problem is left with the module that needs it.
    if (node.lifetime === 'missing') continue;
    const name = moduleNameOf(node);
    const module = modules.get(name) ?? { id: `m${modules.size}`, name: name ?? '(no module)', lifetime: 'module' };
    module.services = (module.services ?? 0) + (node.services ?? 1);
    modules.set(name, module);
    moduleOf.set(node.id, module);
  }
  return merge(graph, moduleOf);
}

function moduleNameOf({ name, lifetime, module, services }: ViewNode): string | undefined {
  // The graph may be a module view already.
  if (lifetime === 'module' && services !== undefined) return name;
  return lifetime === 'external' ? '(external)' : module;
}
