// Some imports cannot be added. If child.ts says `class Child extends Base`, then base.ts must finish loading first,
// and an import of child.ts from base.ts would undo that. Such a module hands its keys over as it loads instead.
import type { Outline } from './outline.js';
import type { Tracer } from './tracer.js';

/** How many files long a chain such as app, module, class may be. The bound keeps a build's cost linear. */
const REACH = 3;

function directlyNeeded(tracer: Tracer, outline: Outline): readonly string[] {
  return tracer.project.remember(`needed ${outline.file}`, () => {
    const files = outline.usedWhileLoading.flatMap((imported) => {
      if (tracer.project.locate(outline.file, imported.specifier).inOtherPackage) return [];
      const meaning = tracer.imported({ outline, scope: outline.scope }, imported);
      return meaning.is === 'exported' ? [meaning.site.outline.file] : [];
    });
    return [...new Set(files)];
  });
}

/** The files of the project that must have finished loading before this one can. */
export function neededToLoad(tracer: Tracer, outline: Outline): ReadonlySet<string> {
  return tracer.project.remember(`all needed ${outline.file}`, () => {
    const needed = new Set<string>();
    let frontier = [outline];
    for (let step = 0; step < REACH; step++) {
      const files = frontier.flatMap((each) => directlyNeeded(tracer, each));
      frontier = files.flatMap((file) => (!needed.has(file) && needed.add(file) && tracer.project.outline(file)) || []);
    }
    return needed;
  });
}

/** The exports of a module that are asked for by a file which cannot import it. */
export function exportsToHandOver(tracer: Tracer, outline: Outline): string[] {
  const { file, scope } = outline;
  const names = new Set<string>();
  if (!scope.exports.size) return [];
  for (const needed of neededToLoad(tracer, outline)) {
    const other = tracer.read(needed);
    for (const { imported } of other?.scope.names.values() ?? []) {
      if (!imported || tracer.project.locate(needed, imported.specifier).inOtherPackage) continue;
      // Any export may be wanted from a namespace import.
      const paths = imported.path.length ? [imported.path] : [...scope.exports.keys()].map((name) => [name]);
      for (const path of paths) {
        const meaning = tracer.imported({ outline: other!, scope: other!.scope }, { ...imported, path });
        if (meaning.is === 'exported' && meaning.site.outline.file === file) names.add(meaning.path[0]!);
      }
    }
  }
  return [...names];
}
