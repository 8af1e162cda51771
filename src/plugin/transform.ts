// The transform that every entry point shares. It adds to a file and removes nothing, and the host compiles the result.
import { dirname, sep } from 'node:path';
import { fileURLToPath } from 'node:url';
import { premisesOf, type Premises } from './premises.js';
import type { Project } from './read/project.js';
import { isInstalled, isTypeScript, PACKAGE } from './read/syntax.js';
import { placeBinding } from './write/bindings.js';
import { describeClass } from './write/classes.js';
import { giveKeys } from './write/hand-overs.js';
import { RUNTIME, type Availability } from './write/imports.js';
import { render, type Output } from './write/render.js';
import { SourceFile, type Loading } from './write/source-file.js';

/** The package's other entries import it by name, and are not under node_modules when it is linked. */
const OWN_FOLDER = dirname(fileURLToPath(import.meta.url)) + sep;

/** Whether a file's name alone makes it worth reading. JavaScript has no types, but its bindings get places. */
export function isCandidate(path: string): boolean {
  if (isTypeScript(path)) return true;
  return /\.([cm]?js|jsx)$/.test(path) && !isInstalled(path) && !path.replaceAll('/', sep).startsWith(OWN_FOLDER);
}

/** A transform that waits for the host to say which imports it can serve. */
export interface Draft {
  /** The specifiers to ask about. */
  readonly questions: readonly string[];
  /** The other files whose change can change the result. */
  readonly filesRead: readonly string[];
  readonly premises: Premises;
  /** Takes the answers in the order of the questions. Undefined if the file needs nothing. */
  finish(answers: readonly Availability[]): Output | undefined;
}

/** Undefined if the file is not for the plugin, or has a syntax error for the compiler to report. */
export function transform(
  path: string,
  code: string,
  project: Project,
  hasPlaces: boolean,
  loading: Loading,
): Draft | undefined {
  if (!code.includes(PACKAGE) || !isCandidate(path)) return undefined;
  // The lines of compiled JavaScript are not the user's.
  if (!isTypeScript(path) && /^\/\/# sourceMappingURL=/m.test(code)) return undefined;
  const parsed = project.parse(path, code);
  if (!parsed) return undefined;
  const file = new SourceFile(parsed, project, hasPlaces, loading);
  for (const { imported } of file.outline.scope.names.values()) if (imported?.specifier === RUNTIME) return undefined;
  // An import would turn a script or a CommonJS file into an ES module.
  if (!file.program.body.some(({ type }) => /Import|Export/.test(type))) return undefined;

  for (const found of file.survey.classes) describeClass(file, found);
  for (const call of file.survey.calls) placeBinding(file, call);
  giveKeys(file);

  const questions = [...file.imports.requests.values()].filter(({ needs }) => needs).map(({ specifier }) => specifier);
  return {
    questions,
    filesRead: [...file.tracer.filesRead].filter((other) => other !== path),
    premises: premisesOf(path, file.tracer),
    finish: (answers) =>
      file.imports.requests.size
        ? render(file, new Map(questions.map((specifier, i) => [specifier, answers[i]!])))
        : undefined,
  };
}
