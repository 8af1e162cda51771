// Finds which `export *` of a barrel has a name. An index keeps that from costing a visit to every file behind it.
import type { Site } from './meaning.js';
import type { Outline } from './outline.js';
import type { Project } from './project.js';
import type { Scope } from './scope.js';
import { PACKAGE } from './syntax.js';

type Star = Scope['stars'][number];

interface StarIndex {
  readonly byName: ReadonlyMap<string, readonly Star[]>;
  /** Those whose names cannot be listed. */
  readonly open: readonly Star[];
  readonly files: ReadonlySet<string>;
}

interface Reader {
  readonly project: Project;
  read(file: string): Outline | undefined;
}

/** The names of this package that the plugin looks for. Others that a barrel passes on mean nothing to it. */
const OUR_NAMES = [
  ...['Lazy', 'Provider', 'Owned', 'Factory', 'AsyncFactory', 'Runner', 'Assisted', 'Resolved', 'Container'],
  ...['Injectable', 'Inject', 'bind', 'bindDefault', 'bindEach', 'contribute', 'wrap', 'intercept'],
];

function indexOf(project: Project, { file, scope }: Outline): StarIndex {
  const byName = new Map<string, Star[]>();
  const open = new Set<Star>();
  const files = new Set<string>();
  for (const star of scope.stars) {
    const seen = new Set([file]);
    const add = (name: string): unknown => byName.set(name, [...(byName.get(name) ?? []), star]);
    const visit = (from: string, specifier: string): void => {
      if (specifier === PACKAGE) return OUR_NAMES.forEach(add);
      const { types } = project.locate(from, specifier);
      if (types !== undefined && seen.has(types)) return;
      const outline = types === undefined ? undefined : project.outline(types);
      if (types !== undefined) files.add(types);
      if (!outline || outline.scope.assigned) return void open.add(star);
      seen.add(outline.file);
      for (const name of outline.scope.exports.keys()) if (name !== 'default') add(name);
      for (const next of outline.scope.stars) visit(outline.file, next.specifier);
    };
    visit(file, star.specifier);
  }
  return { byName, open: [...open], files };
}

/** The `export *` statements at `site` through which `name` may come. */
export function starsThatMayExport(reader: Reader, { outline, scope }: Site, name: string): readonly Star[] {
  if (!scope.stars.length || scope !== outline.scope) return [];
  const { project } = reader;
  const { byName, open, files } = project.remember(`stars ${outline.file}`, () => indexOf(project, outline));
  const known = byName.get(name);
  // Any of the files may come to export it.
  if (!known) files.forEach((file) => reader.read(file));
  return known ?? open;
}
