// What a transformed file relies on besides the text of the files that were read. Watch mode checks it after each change.
import { LoadOrder } from './read/load-order.js';
import { leadsNowhere, type Project } from './read/project.js';
import type { Tracer } from './read/tracer.js';

/** Plain data, so that a host can keep it in a cache on disk. */
export interface Premises {
  readonly path: string;
  /** Its duties in an import cycle, which a file far away can open or close. */
  readonly duties: string;
  /** The imports that led to no file. */
  readonly unresolved: readonly (readonly [from: string, specifier: string])[];
}

function dutiesAsText(project: Project, path: string): string {
  const { mustNotImport, mustHandOver } = LoadOrder.of(project).dutiesOf(path);
  return [...mustNotImport, ...mustHandOver].sort().join('\0');
}

/** The premises of the file at `path`, once `tracer` has traced its names. */
export const premisesOf = (path: string, { project, unresolved }: Tracer): Premises => ({
  path,
  duties: dutiesAsText(project, path),
  unresolved,
});

/** Whether a file would be transformed as it was before the project was refreshed. */
export const stillHold = (project: Project, { path, duties, unresolved }: Premises): boolean =>
  duties === dutiesAsText(project, path) && unresolved.every((each) => leadsNowhere(project.locate(...each)));
