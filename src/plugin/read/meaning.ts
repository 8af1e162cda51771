// What a name turns out to stand for, and how the file that is being transformed can get at it.
import type { TSType, TSTypeParameter } from 'oxc-parser';
import type { Outline } from './outline.js';
import type { Scope } from './scope.js';

/** A module on the way to a declaration. */
export interface Site {
  readonly outline: Outline;
  readonly scope: Scope;
  /** How the module was reached. The file that is being transformed has none. */
  readonly via?: { readonly from: Site; readonly specifier: string };
  /** The module is behind a package's entry or a `.d.ts`, so only what that exports as a value can be had. */
  readonly sealed?: boolean;
}

/** The modules that were passed through to reach `site`, in order, and then `site` itself. */
export const wayTo = (site: Site): Site[] => (site.via ? [...wayTo(site.via.from), site] : []);

/** A value that a module of the project declares and exports under `path`. */
export interface Exported {
  readonly is: 'exported';
  readonly site: Site;
  readonly path: readonly string[];
  readonly isClass: boolean;
}

/** What may be a value of a package or of a JavaScript file. Only the running program can tell. */
export interface Foreign {
  readonly is: 'foreign';
  readonly from: string;
  readonly specifier: string;
  readonly path: readonly string[];
}

/** A type that has no value. `declared` is given if a token of the same name beside it would make it a key. */
export interface NoValue {
  readonly is: 'nothing';
  readonly declared?: { readonly name: string; readonly outline: Outline };
}

/** A type alias. `type` is written at `site`. */
export interface Alias {
  readonly is: 'alias';
  readonly type: TSType;
  readonly parameters: readonly TSTypeParameter[];
  readonly site: Site;
  readonly declared?: NoValue['declared'];
}

export type Meaning =
  | { readonly is: 'local'; readonly path: readonly string[]; readonly isClass: boolean }
  | { readonly is: 'global'; readonly path: readonly string[] }
  | { readonly is: 'ours'; readonly name: string }
  | Alias
  | Exported
  | Foreign
  | NoValue;

/** A type of which nothing more is known than that it has no value. */
export const NOTHING: NoValue = { is: 'nothing' };
