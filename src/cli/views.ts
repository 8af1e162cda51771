import type { Graph } from 'tenon-di';
import { focusView, moduleView, problemView, type View } from 'tenon-di/diagram';
import { countServices } from '../diagram/subgraph.js';
import type { Format, ViewChoice } from './arguments.js';
import { servicesCalled } from './services.js';
import { count } from '../diagram/words.js';

/** Beyond either, a picture that fits a screen has names too small to read, or arrows too close to follow. */
const readable = { nodes: 60, edges: 120 };

export function viewOf(graph: Graph, choice: ViewChoice): View {
  switch (choice.name) {
    case 'whole':
      return graph;
    case 'modules':
      return moduleView(graph);
    case 'problems':
      return problemView(graph);
    case 'focus':
      servicesCalled(graph, choice.service);
      return focusView(graph, choice.service, { depth: choice.depth });
  }
}

/** What a person should know before looking at the output: that it is empty, or too large to read. */
export function noticeFor(view: View, choice: ViewChoice, format: Format): string | undefined {
  if (choice.name === 'problems' && view.problems.length === 0)
    return 'The graph has no problems, so this view is empty.';
  // JSON is for programs, which read any amount.
  if (format === 'json' || (view.nodes.length <= readable.nodes && view.edges.length <= readable.edges))
    return undefined;

  const services = count(countServices(view.nodes), 'service');
  if (choice.name === 'focus') {
    return choice.depth > 1 ? `This view has ${services}. For fewer, pass --depth ${choice.depth - 1}.` : undefined;
  }
  if (choice.name !== 'whole') {
    if (view.nodes.length <= readable.nodes) return undefined;
    if (choice.name === 'problems') {
      return `With ${count(view.problems.length, 'problem')}, this view is too large to read. "tenon check" lists them.`;
    }
    return `This view has ${view.nodes.length} boxes. For a smaller one, pass --focus <service>.`;
  }
  return `With ${services} and ${count(view.edges.length, 'arrow')}, this graph is too large to read. Draw a view of it:
  --modules           one box for each module
  --focus <service>   one service and its neighbours; --depth <n> says how far
  --problems          only the paths and loops of the problems`;
}
