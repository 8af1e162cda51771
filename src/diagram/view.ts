import type { Graph } from 'tenon-di';

/** A graph that shows a part of another, or sums it up. It can be drawn, or viewed again, like any graph. */
export interface View extends Graph {
  nodes: (Graph['nodes'][number] & {
    /** How many of the services that it needs, and that need it, have no edge to it in the view. */
    omitted?: { needs: number; neededBy: number };
    /** In a focus view: the steps from the focus, which has 0. They are negative for what needs it. */
    distance?: number;
    /** In a module view: how many services the module has. */
    services?: number;
  })[];
  edges: (Graph['edges'][number] & {
    /** In a module view: how many dependencies the edge stands for. */
    count?: number;
  })[];
  problems: (Graph['problems'][number] & {
    /** The path passes through the view, but the service at fault is not in it. */
    endsOutside?: boolean;
  })[];
  /** How many of the graph's services and problems are not in the view. */
  omitted?: { services: number; problems: number };
}

export type ViewNode = View['nodes'][number];
export type ViewEdge = View['edges'][number];
export type ViewProblem = View['problems'][number];

/** Whether an edge of this kind is resolved by a later call, and not while its consumer is built. */
export const isDeferred = (kind: string): boolean =>
  /\b(lazy|lazyProxy|provider|factory|asyncFactory|byName|current|runner|deferred)\b/.test(kind);

/** A key for the step from one node to another. An id may contain any character. */
export const stepKey = (from: string, to: string): string => JSON.stringify([from, to]);

/** The keys of the steps along a problem's path, or around its loop. */
export function stepsOf({ code, nodes }: ViewProblem): string[] {
  const starts = code === 'CYCLE' ? nodes : nodes.slice(0, -1);
  return starts.map((from, index) => stepKey(from, nodes[(index + 1) % nodes.length]!));
}
