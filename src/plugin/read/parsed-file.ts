// What the plugin keeps of a file. Parsing is most of its work, so it is done once for all that want the file.
import type { Program } from 'oxc-parser';
import { outlineOf, type Outline } from './outline.js';
import { survey, type Survey } from './survey.js';
import { parse } from './syntax.js';

/** A file of the project. */
export interface ParsedFile {
  readonly code: string;
  /** Its functions are emptied, except for constructors. What matters of their bodies is in the survey. */
  readonly program: Program;
  readonly outline: Outline;
  readonly survey: Survey;
}

/** Undefined if the file has a syntax error. */
export function parseFile(file: string, code: string, root: string): ParsedFile | undefined {
  const program = parse(file, code, root);
  if (!program) return undefined;
  const outline = outlineOf(file, program);
  const { bodies, ...found } = survey(program, outline.scope);
  // The whole trees of a large project would take gigabytes.
  for (const body of bodies) body.body = [];
  return { code, program, outline, survey: found };
}
