// The shapes of what decorators record. Other copies of the package read them: add to them, but change no meaning.
import type { Class, Dep, Key } from './types.js';

export interface KindRecord {
  readonly '~part': 'kind';
  readonly name: string;
  /** The inputs' property names, and the keys that they supply. */
  readonly names: readonly string[];
  readonly keys: readonly Key[];
  readonly within: KindRecord | undefined;
}

export type LifetimeRecord = 'transient' | 'singleton' | 'scoped' | KindRecord;

/** What is known of a list of parameters, or of a field as a list of one. */
export interface Signature {
  /** A complete list, which overrules the rest. */
  deps?: readonly Dep[];
  /** Single entries, from `@Inject` and `@Assisted`. */
  injected?: (Dep | undefined)[];
  /** From the build plugin: the `Parameter` that the source names for each position. A hole leaves it to `types`. */
  written?: (owner: Class) => readonly unknown[];
  /** What the compiler emitted. */
  types?: readonly unknown[];
}

export interface ClassRecord extends Signature {
  /** The class as the user wrote it, before any decorator replaced it. Older copies of the package leave it out. */
  original?: Class;
  injectable?: boolean;
  /** Describes its constructor for subclasses, and is not meant to be built. */
  abstract?: boolean;
  lifetime?: LifetimeRecord;
  /** Where the class is declared, from the build plugin. */
  place?: string;
  /** Resolved by the container itself. */
  builtIn?: 'container';
}

/** When the container calls a method. A copy of the package ignores the roles that it does not know. */
export type HookRole = 'init' | 'destroy' | 'commit' | 'rollback' | 'start' | 'stop';

export interface Member extends Signature {
  readonly role: 'field' | 'method' | 'mark' | HookRole;
  /** Undefined for a mark on a whole class. */
  readonly name: string | symbol | undefined;
  /** The only way to a `#private` member. */
  readonly access?: { get?(instance: unknown): unknown; set?(instance: unknown, value: unknown): void };
  /** How many parameters a method declares. */
  length?: number;
  /** An injected method as the user wrote it, whose text shows its default values. */
  original?: object;
  /** Whether a hook was declared `async`. Only that of a `#private` one counts, since the others can be overridden. */
  isAsync?: boolean;
  aspect?: { readonly name: string };
  options?: unknown;
}
