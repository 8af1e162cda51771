// Walks over a graph of files. Neither function recurses, since a chain of imports can be thousands of files long.

/** The files that one file leads to. */
export type Edges = (file: string) => readonly string[];

/** `starts`, and all that they lead to. */
export function reachable(starts: Iterable<string>, edges: Edges): Set<string> {
  const found = new Set(starts);
  for (const file of found) for (const next of edges(file)) found.add(next);
  return found;
}

interface Visit {
  readonly file: string;
  /** Its position among the files that have no group yet. */
  readonly position: number;
  /** The lowest such position that it leads back to. */
  lowest: number;
  readonly remaining: string[];
}

/** Groups files that lead to each other, by Tarjan's method. Each file is visited once, however many are asked about. */
export class Cycles {
  private readonly groups = new Map<string, ReadonlySet<string>>();

  constructor(private readonly edges: Edges) {}

  /** `start`, and the files that it leads to and that lead back to it. */
  around(start: string): ReadonlySet<string> {
    const ungrouped: string[] = [];
    const positions = new Map<string, number>();
    const path: Visit[] = [];
    const enter = (file: string): void => {
      const position = ungrouped.push(file) - 1;
      positions.set(file, position);
      path.push({ file, position, lowest: position, remaining: [...this.edges(file)] });
    };
    if (!this.groups.has(start)) enter(start);
    for (let visit = path.at(-1); visit; visit = path.at(-1)) {
      const next = visit.remaining.pop();
      if (next === undefined) {
        path.pop();
        if (visit.lowest < visit.position) path.at(-1)!.lowest = Math.min(path.at(-1)!.lowest, visit.lowest);
        else this.addGroup(ungrouped.splice(visit.position));
      } else if (!this.groups.has(next)) {
        if (positions.has(next)) visit.lowest = Math.min(visit.lowest, positions.get(next)!);
        else enter(next);
      }
    }
    return this.groups.get(start)!;
  }

  private addGroup(files: readonly string[]): void {
    const group = new Set(files);
    for (const file of files) this.groups.set(file, group);
  }
}
