// Graph algorithms that know nothing of injection. None of them recurses.

export type Next<T> = (node: T) => readonly T[];

/**
 * The strongly connected components among the nodes that `roots` lead to without leaving `inside`, each after all
 * that it leads to. This is the path-based algorithm.
 */
export function components<T>(roots: readonly T[], next: Next<T>, inside: (node: T) => boolean): T[][] {
  const found: T[][] = [];
  /** Nodes that have no component yet, each node's position among them, and where each possible component starts. */
  const open: T[] = [];
  const positions = new Map<T, number>();
  const starts: number[] = [];
  const path: { start: number; children: readonly T[]; visited: number }[] = [];
  for (let top = { start: -1, children: roots, visited: 0 }; ;) {
    if (top.visited < top.children.length) {
      const child = top.children[top.visited++]!;
      if (!inside(child)) continue;
      const position = positions.get(child);
      if (position === undefined) {
        path.push(top);
        top = { start: open.length, children: next(child), visited: 0 };
        positions.set(child, top.start);
        starts.push(top.start);
        open.push(child);
      } else while (position < starts[starts.length - 1]!) starts.pop();
    } else if (top.start < 0) return found;
    else {
      if (starts[starts.length - 1] === top.start) {
        const component = open.splice(starts.pop()!);
        for (let i = 0; i < component.length; i++) positions.set(component[i]!, Infinity);
        found.push(component);
      }
      top = path.pop()!;
    }
  }
}

export const isLoop = <T>(component: readonly T[], next: Next<T>): boolean =>
  component.length > 1 || next(component[0]!).includes(component[0]!);

/** Every node that `roots` lead to, nearest first, each with the node that it was first reached from. */
export function explore<T>(roots: readonly T[], next: Next<T>): Map<T, T | undefined> {
  const parents = new Map<T, T | undefined>(roots.map((root) => [root, undefined]));
  for (const node of parents.keys()) for (const child of next(node)) if (!parents.has(child)) parents.set(child, node);
  return parents;
}

/** The path from a root of `explore` to `end`. */
export function pathTo<T>(parents: ReadonlyMap<T, T | undefined>, end: T): T[] {
  const path: T[] = [];
  for (let node: T | undefined = end; node; node = parents.get(node)) path.push(node);
  return path.reverse();
}

/** A shortest path from one of `roots` to a node that `isGoal` accepts. */
export function shortestPath<T>(roots: readonly T[], next: Next<T>, isGoal: (node: T) => unknown): T[] | undefined {
  const parents = explore(roots, (node) => (isGoal(node) ? [] : next(node)));
  const goal = [...parents.keys()].find(isGoal);
  return goal && pathTo(parents, goal);
}
