// Some imports cannot be added. If child.ts says `class Child extends Base`, then base.ts must finish loading first, and
// an import from base.ts that leads to child.ts would undo that. The key's module hands it over as it loads instead.
import { Cycles, reachable } from './cycles.js';
import { linksOf, possibleImports, type Links } from './links.js';
import { wayTo, type Site } from './meaning.js';
import type { Project } from './project.js';

/** What one file must do to keep the order in which modules load. */
export interface Duties {
  /** The files that it must not gain an import of. */
  readonly mustNotImport: Set<string>;
  /** Each file that must not import it, and an export that this file asks for, as `file\0name`. */
  readonly mustHandOver: Set<string>;
}

const noDuties = (): Duties => ({ mustNotImport: new Set(), mustHandOver: new Set() });

/** For each file that `edges` lead to, the files that lead there. */
function reversed(files: Iterable<string>, edges: (file: string) => readonly string[]): Map<string, string[]> {
  const sources = new Map<string, string[]>();
  for (const file of files) {
    for (const target of edges(file))
      sources
        .set(target, sources.get(target) ?? [])
        .get(target)!
        .push(file);
  }
  return sources;
}

/** The import cycles of a project as it is now. Only the files on a possible cycle are parsed to find them. */
export class LoadOrder {
  private readonly possibleCycles = new Cycles((file) => possibleImports(this.project, file));
  private readonly writtenCycles = new Cycles((file) => this.onCycleWith(file, this.linksOf(file).imports));
  /** The cycles that there would be if the plugin added every import. */
  private readonly cycles = new Cycles((file) => this.loadedBy(file));
  private readonly links = new Map<string, Links>();
  private readonly duties = new Map<string, Duties>();

  private constructor(private readonly project: Project) {}

  /** The order of `project`, until it is refreshed. */
  static of(project: Project): LoadOrder {
    return project.remember('load order', () => new LoadOrder(project));
  }

  /**
   * The module to import ahead of the one at `site`, or `site` itself. A file that imports its own barrel may load only
   * if the barrel is entered first, as it is by the import that the user wrote.
   */
  entranceTo(site: Site): Site {
    const { file } = site.outline;
    if (this.possibleCycles.around(file).size === 1) return site;
    return wayTo(site).find(({ outline }) => this.writtenCycles.around(file).has(outline.file))!;
  }

  dutiesOf(file: string): Duties {
    const possible = this.possibleCycles.around(file);
    const cycle = possible.size > 1 ? this.cycles.around(file) : possible;
    if (cycle.size === 1) return noDuties();
    if (!this.duties.has(file)) this.assignDuties(cycle);
    return this.duties.get(file)!;
  }

  private linksOf(file: string): Links {
    if (!this.links.has(file)) this.links.set(file, linksOf(this.project, file));
    return this.links.get(file)!;
  }

  private loadedBy(file: string): string[] {
    const { imports, keys } = this.linksOf(file);
    return this.onCycleWith(file, [...imports, ...keys.map(({ site }) => site.outline.file)]);
  }

  private onCycleWith(file: string, others: readonly string[]): string[] {
    const possible = this.possibleCycles.around(file);
    return others.filter((other) => possible.has(other));
  }

  /** Forbids each new import by which a file, as it loads, would start one that needs it to have finished. */
  private assignDuties(cycle: ReadonlySet<string>): void {
    for (const file of cycle) this.duties.set(file, noDuties());
    const inCycle = (files: readonly string[]): string[] => files.filter((file) => cycle.has(file));
    const loaders = reversed(cycle, (file) => inCycle(this.loadedBy(file)));
    for (const [needed, dependants] of reversed(cycle, (file) => inCycle(this.linksOf(file).needs))) {
      // A file that is loading is not started again, so no way passes through `needed`.
      const tooEarly = reachable(dependants, (file) => loaders.get(file)!.filter((loader) => loader !== needed));
      for (const file of reachable([needed], (each) => inCycle(this.linksOf(each).imports))) {
        for (const { site } of this.linksOf(file).keys) {
          const declaring = site.outline.file;
          if (!tooEarly.has(declaring) && !tooEarly.has(this.entranceTo(site).outline.file)) continue;
          this.duties.get(file)!.mustNotImport.add(declaring);
        }
      }
    }
    for (const file of cycle) {
      for (const { site, path } of this.linksOf(file).keys) {
        if (!this.duties.get(file)!.mustNotImport.has(site.outline.file)) continue;
        this.duties.get(site.outline.file)!.mustHandOver.add(`${file}\0${path[0]!}`);
      }
    }
  }
}
