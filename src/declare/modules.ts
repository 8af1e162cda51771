import { unfinishedBinding, wrongArgument } from '../errors/arguments.js';
import { KeyBinder, selfBinding, type Binding, type BindingRecord } from './bindings.js';
import { checkArray, checkName, checkOptions } from './checks.js';
import { checkKey, isClass } from './keys.js';
import type { KindRecord, ScopeKind } from './scopes.js';
import type { Class, Key } from './types.js';

/** A named, immutable group of parts. One that is reached twice loads once. */
export interface Module {
  readonly name: string;
  readonly '~part': 'module';
}

/** What containers and modules are made of. A bare class stands for `bind(C).toSelf()`. */
export type Part = Binding | Module | ScopeKind<object> | Class;

export interface ModuleRecord extends Module {
  readonly parts: readonly PartRecord[];
  readonly exports: readonly Key[] | undefined;
}

export type PartRecord = BindingRecord | ModuleRecord | KindRecord;

function readPart(call: string, part: unknown, index: number): PartRecord {
  if (typeof part === 'object' && part !== null && '~part' in part) return part as PartRecord;
  if (isClass(part)) return { ...selfBinding(part), bare: true };
  if (part instanceof KeyBinder) throw unfinishedBinding(call, `parts[${index}]`);
  throw wrongArgument(call, `parts[${index}]`, 'a binding, a module, a scope kind or a class', part);
}

/** A checked copy of a list of parts. */
export function copyParts(call: string, parts: unknown): PartRecord[] {
  checkArray(call, 'the parts', parts);
  const copy = new Array<PartRecord>(parts.length);
  for (let i = 0; i < copy.length; i++) copy[i] = readPart(call, parts[i], i);
  return copy;
}

/**
 * Groups parts under a name. With `exports` the module is private: its other keys, and their singletons, are its own,
 * while it still sees everything outside.
 */
export function defineModule(name: string, parts: readonly Part[], options?: { exports?: readonly Key[] }): Module {
  const call = 'defineModule()';
  checkName(call, name);
  checkOptions(call, options, ['exports']);
  let exports = options?.exports;
  if (exports !== undefined) {
    checkArray(call, 'exports', exports);
    exports = [...exports];
    exports.forEach((key, i) => checkKey(call, `exports[${i}]`, key));
  }
  const module: ModuleRecord = { '~part': 'module', name, parts: copyParts(call, parts), exports };
  return Object.freeze(module);
}
