// Paths in a directed graph. Nothing here knows of services.

/** The vertices that each vertex leads to. */
export type Neighbours = (vertex: string) => Iterable<string>;

/**
 * The fewest vertices from which all others can be reached: each that nothing leads to, and the first member of each
 * loop that nothing else leads to.
 */
export function sourcesOf(vertices: readonly string[], next: Neighbours): Set<string> {
  const keepUnreached = (candidates: readonly string[]): string[] => {
    const reached = new Map<string, number>();
    return candidates.filter((vertex) => !reached.has(vertex) && spread([vertex], next, reached));
  };
  // One pass drops what earlier vertices reach, and a pass backwards drops what later ones do.
  return new Set(keepUnreached(keepUnreached(vertices).reverse()));
}

/** Adds each vertex that `starts` lead to, with its distance, to `distances`. */
function spread(starts: Iterable<string>, next: Neighbours, distances = new Map<string, number>()): typeof distances {
  const queue = [...starts];
  for (const start of queue) distances.set(start, 0);
  for (const vertex of queue) {
    for (const neighbour of next(vertex)) {
      if (distances.has(neighbour)) continue;
      distances.set(neighbour, distances.get(vertex)! + 1);
      queue.push(neighbour);
    }
  }
  return distances;
}

/** The paths not yet listed that begin with the first `shared` vertices of `trail`, and go on to none of `banned`. */
interface Branch {
  trail: string[];
  shared: number;
  banned: string[];
  /** The length of its shortest path; only a lower bound until `solved`, when `trail` is that path. */
  length: number;
  solved: boolean;
}

/**
 * Lists the loop-free paths from `sources` to `target`, shortest first. This is Yen's algorithm, walking back from the
 * target: each path costs polynomial time, however many there are. A branch is searched only once its lower bound makes
 * it the best, so in a graph without loops a path costs about one breadth-first search.
 */
export function* shortestPaths(
  sources: ReadonlySet<string>,
  target: string,
  next: Neighbours,
  previous: Neighbours,
): Generator<string[]> {
  const depths = spread(sources, next);
  const branches: Branch[] = [];
  const add = (branch: Branch): void => {
    // Sorted longest first. Among equals, a solved branch is taken first, which spares searching the others.
    const rank = ({ length, solved }: Branch): number => length * 2 - Number(solved);
    let [low, high] = [0, branches.length];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (rank(branches[middle]!) > rank(branch)) low = middle + 1;
      else high = middle;
    }
    branches.splice(low, 0, branch);
  };
  const open = (trail: string[], shared: number, banned: string[]): void => {
    let nearest = Infinity;
    for (const vertex of previous(trail[shared - 1]!)) {
      if (!banned.includes(vertex)) nearest = Math.min(nearest, depths.get(vertex) ?? Infinity);
    }
    if (nearest < Infinity) add({ trail, shared, banned, length: shared + 1 + nearest, solved: false });
  };

  open([target], 1, []);
  for (let branch; (branch = branches.pop());) {
    const { trail, shared, banned } = branch;
    if (!branch.solved) {
      const path = complete(trail.slice(0, shared), banned, sources, previous);
      if (path) add({ ...branch, trail: path, length: path.length, solved: true });
      continue;
    }
    yield [...trail].reverse();
    for (let index = shared; index < trail.length; index++) {
      open(trail, index, [...(index === shared ? banned : []), trail[index]!]);
    }
  }
}

/** Extends `start` to the nearest source without meeting itself, and without first stepping to one of `banned`. */
function complete(
  start: string[],
  banned: string[],
  sources: ReadonlySet<string>,
  previous: Neighbours,
): string[] | undefined {
  const tip = start.at(-1)!;
  const cameFrom = new Map(start.map((vertex) => [vertex, tip]));
  const queue = [tip];
  for (const vertex of queue) {
    for (const neighbour of previous(vertex)) {
      if (cameFrom.has(neighbour) || (vertex === tip && banned.includes(neighbour))) continue;
      cameFrom.set(neighbour, vertex);
      queue.push(neighbour);
      if (!sources.has(neighbour)) continue;

      const rest = [];
      for (let step = neighbour; step !== tip; step = cameFrom.get(step)!) rest.push(step);
      return [...start, ...rest.reverse()];
    }
  }
  return undefined;
}
