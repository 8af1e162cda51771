// What decorators have said about classes: where it is kept, and how inheritance reads it.
import type { LifetimeRecord } from './scopes.js';
import { shared } from './shared.js';
import type { Class, Dep } from './types.js';

/** What is known of a list of parameters, or of a field as a list of one. */
export interface Signature {
  /** A complete list, which overrules the rest. */
  deps?: readonly Dep[];
  /** Single entries, from `@Inject` and `@Assisted`. */
  injected?: (Dep | undefined)[];
  /** What the compiler emitted. */
  types?: readonly unknown[];
}

export interface ClassRecord extends Signature {
  injectable?: boolean;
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
  /** Whether a hook was declared `async`. Only that of a `#private` one counts, since the others can be overridden. */
  isAsync?: boolean;
  aspect?: { readonly name: string };
  options?: unknown;
}

export const NONE: readonly never[] = [];

/** The parameter types that the compiler emitted for a constructor or a method. */
export function emittedTypes(target: object, method?: string | symbol): unknown[] | undefined {
  return Reflect.getOwnMetadata('design:paramtypes', target, method!) as unknown[] | undefined;
}

export function recordFor(target: object): ClassRecord {
  let record = shared.classes.get(target);
  if (!record) {
    const types = emittedTypes(target);
    record = { deps: undefined, injected: undefined, types, injectable: false, lifetime: undefined };
    shared.classes.set(target, record);
  }
  return record;
}

export const baseOf = (target: Class): Class | undefined => {
  const base = Object.getPrototypeOf(target) as Class | null;
  return base !== Function.prototype && base?.prototype ? base : undefined;
};

/** The class whose parameters `target` takes, itself or an ancestor, and what is known of them. */
export function constructorOf(target: Class): readonly [Class, Signature] {
  for (let type: Class | undefined = target; type; type = baseOf(type)) {
    const record = shared.classes.get(type) ?? { types: emittedTypes(type) };
    if (record.deps ?? record.injected ?? record.types ?? type.length) return [type, record];
  }
  return [target, {}];
}

/** The members that `type` itself declares. */
export function ownMembers(type: Class): readonly Member[] {
  const key = (Symbol as unknown as { metadata: symbol }).metadata;
  const metadata = Object.hasOwn(type, key) && (type as unknown as Record<symbol, object>)[key];
  return (metadata && shared.members.get(metadata)) || shared.members.get(type) || NONE;
}

/**
 * The members of a class and its bases: for each class from the base down, fields first. A member that a subclass
 * decorates again counts once, at the subclass's turn.
 */
export function membersOf(target: Class): readonly Member[] {
  let members: readonly Member[] = NONE;
  for (let type: Class | undefined = target; type; type = baseOf(type)) {
    const declared = ownMembers(type);
    if (!declared.length) continue;
    const own = declared.filter(
      ({ role, name, access }) =>
        role === 'mark' || access || !members.some((later) => later.name === name && later.role === role),
    );
    members = [...own.filter((m) => m.role === 'field'), ...own.filter((m) => m.role !== 'field'), ...members];
  }
  return members;
}

export const withRole = (members: readonly Member[], role: Member['role']): readonly Member[] =>
  members.length ? members.filter((member) => member.role === role) : NONE;

/** The class of an object, read from its prototype so that a proxy's traps and an own `constructor` play no part. */
export function classOf(prototype: object | null): Class | undefined {
  const type: unknown = prototype?.constructor;
  return typeof type === 'function' ? (type as Class) : undefined;
}

export function callMember(instance: unknown, { name, access }: Member, args: readonly unknown[] = NONE): unknown {
  const method = access ? access.get!(instance) : (instance as Record<string | symbol, unknown>)[name!];
  return Reflect.apply(method as () => unknown, instance, args);
}
