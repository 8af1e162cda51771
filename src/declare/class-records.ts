// What decorators have said about classes: where it is kept, and how inheritance reads it.
import { inheritsParameters, isPlatformBase } from './inheritance.js';
import { emittedTypes } from './reflection.js';
import type { ClassRecord, HookRole, Member, Signature } from './records.js';
import { shared } from './shared.js';
import type { Class } from './types.js';

export type { HookRole, Member, Signature };

export const NONE: readonly never[] = [];

/**
 * Each class has a shape of its own, so `type.prototype` misses V8's inline cache every time. With a thousand classes
 * that shows in the time to start. `Reflect.get` has no such cache to update.
 */
const prototypeOf = (type: object): object => Reflect.get(type, 'prototype') as object;

/** The record of a class. A wrapper function or a Proxy has that of the class whose prototype it shares. */
export const recordOf = (target: Class): ClassRecord | undefined =>
  shared.classes.get(target) ?? shared.classes.get(prototypeOf(target));

/** The class that the user wrote, of which `target` may be a decorator's replacement. */
export const originalOf = (target: Class, record = recordOf(target)): Class =>
  record?.original ?? ownerOf(prototypeOf(target), target);

/** The class that `prototype` was made for. That is `target`, unless `target` has borrowed it. */
function ownerOf(prototype: object, target: Class): Class {
  const type = classOf(prototype);
  return type && type !== target && type.prototype === prototype ? type : target;
}

/** The record of this very class, made if it is new. That of a wrapper starts as a copy of the one that it wraps. */
export function recordFor(target: object): ClassRecord {
  let record = shared.classes.get(target);
  if (!record) {
    const prototype = Object(prototypeOf(target)) as object;
    const wrapped = shared.classes.get(prototype);
    const original = ownerOf(prototype, target as Class);
    const types = emittedTypes(target) ?? (original === target ? undefined : emittedTypes(original));
    record = wrapped
      ? { ...wrapped }
      : {
          deps: undefined,
          injected: undefined,
          types,
          injectable: false,
          abstract: undefined,
          lifetime: undefined,
          original,
        };
    shared.classes.set(target, record).set(prototype, record);
  }
  return record;
}

/** The class that `target` extends. One that is linked by its prototype alone counts only if it is described. */
export function baseOf(target: Class): Class | undefined {
  const base = Object.getPrototypeOf(target) as Class | null;
  if (base !== Function.prototype) return base?.prototype ? base : undefined;
  const parent = Object.getPrototypeOf(prototypeOf(target) ?? {}) as object | null;
  const linked = parent !== Object.prototype && classOf(parent);
  return linked && linked !== target && (recordOf(linked) ?? emittedTypes(linked)) ? linked : undefined;
}

/** Stands for a base that needs no arguments, whatever its `length` says. */
class TakesNothing {}

/**
 * The class whose parameters `target` takes, itself or an ancestor, and what is known of them. `unreadable` is a class
 * on the way there that may or may not pass its arguments on.
 */
export function constructorOf(target: Class): readonly [source: Class, signature: Signature, unreadable?: Class] {
  let unreadable: Class | undefined;
  for (let type: Class | undefined = target; type;) {
    const record = recordOf(type);
    const source = originalOf(type, record);
    const signature: Signature = record ?? { types: emittedTypes(type) ?? emittedTypes(source) };
    const { types } = signature;
    if (signature.deps ?? signature.injected ?? signature.written) return [source, signature, unreadable];
    if (source.length) return !types && isPlatformBase(source) ? [TakesNothing, {}] : [source, signature, unreadable];
    type = baseOf(source);
    // A decorator that returns a subclass may have copied the metadata to it.
    const inherits = !type ? !types : (types && types === recordOf(type)?.types) || inheritsParameters(source, types);
    if (inherits === false) return [source, signature, unreadable];
    if (!inherits) unreadable ??= source;
  }
  return [originalOf(target), {}];
}

/** The members that `type` itself declares. */
export function ownMembers(type: Class): readonly Member[] {
  const key = (Symbol as unknown as { metadata: symbol }).metadata;
  const metadata = Object.hasOwn(type, key) && (type as unknown as Record<symbol, object>)[key];
  return (metadata && shared.members.get(metadata)) || shared.members.get(type) || NONE;
}

/**
 * Standard decorators leave their metadata on the class that they return last. If that is a wrapper function, no
 * instance leads to it, so its members are filed under the prototype as well.
 */
export function fileMembers(type: Class, prototype: object): void {
  const own = ownMembers(type);
  if (own.length && !shared.members.has(prototype)) shared.members.set(prototype, own as Member[]);
}

/** The next prototype that can hold members. After that of a wrapper which shares none, it is the wrapped class's. */
export function parentOf(prototype: object): object | undefined {
  const parent = Object.getPrototypeOf(prototype) as object | null;
  if (parent && Object.getPrototypeOf(parent)) return parent;
  const original = shared.classes.get(prototype)?.original;
  const wrapped = original && prototypeOf(original);
  return wrapped && wrapped !== prototype ? wrapped : parent && parent !== Object.prototype ? parent : undefined;
}

/** The members that each class in a chain of prototypes declares, the subclass's first. */
export function memberLists(start: object | null): readonly (readonly Member[])[] {
  let lists: readonly (readonly Member[])[] = NONE;
  for (let prototype = start ?? undefined; prototype; prototype = parentOf(prototype)) {
    const type = Object.hasOwn(prototype, 'constructor') && classOf(prototype);
    const declared = type ? ownMembers(type) : NONE;
    const filed = shared.members.get(prototype);
    if (declared.length && !lists.includes(declared)) lists = [...lists, declared];
    if (filed && !lists.includes(filed)) lists = [...lists, filed];
  }
  return lists;
}

/**
 * The members of a class and its bases: for each class from the base down, fields first. A member that a subclass
 * decorates again counts once: a method at the subclass's turn, and a field at the base's, whose methods may read it.
 */
export function membersOf(target: Class): readonly Member[] {
  for (let type: unknown = target; typeof type === 'function' && type !== Function.prototype;) {
    fileMembers(type as Class, prototypeOf(type));
    type = Object.getPrototypeOf(type);
  }
  const lists = memberLists(prototypeOf(target));
  return lists.length ? lists.reduceRight(withSubclass, NONE) : NONE;
}

function withSubclass(inherited: readonly Member[], own: readonly Member[]): readonly Member[] {
  const againIn = (list: readonly Member[], { role, name, access }: Member): Member | undefined =>
    role === 'mark' || access ? undefined : list.find((other) => other.name === name && other.role === role);
  return [
    ...inherited.flatMap((member) => {
      const again = againIn(own, member);
      return !again ? member : member.role === 'field' ? again : NONE;
    }),
    ...own.filter((member) => member.role === 'field' && !againIn(inherited, member)),
    ...own.filter((member) => member.role !== 'field'),
  ];
}

export const withRole = (members: readonly Member[], role: Member['role']): readonly Member[] =>
  members.length ? members.filter((member) => member.role === role) : NONE;

/** The class of an object, read from its prototype so that a proxy's traps and an own `constructor` play no part. */
export function classOf(prototype: object | null): Class | undefined {
  const type: unknown = prototype && Reflect.get(prototype, 'constructor');
  return typeof type === 'function' ? (type as Class) : undefined;
}

export function callMember(instance: unknown, { name, access }: Member, args: readonly unknown[] = NONE): unknown {
  const method = access ? access.get!(instance) : (instance as Record<string | symbol, unknown>)[name!];
  return Reflect.apply(method as () => unknown, instance, args);
}
