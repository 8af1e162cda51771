// What the plugin keeps of a module that a type leads to.
import type { Program } from 'oxc-parser';
import { Scope } from './scope.js';

/** The top-level names of a module. */
export interface Outline {
  readonly file: string;
  readonly scope: Scope;
}

/** Reads the outline of a parsed file. */
export const outlineOf = (file: string, program: Program): Outline => ({
  file,
  scope: new Scope().addStatements(program.body),
});
