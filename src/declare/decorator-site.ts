// Reads the arguments of a member decorator, legacy or standard, into one shape.
import { noDecoratorMetadata, notCalled } from '../errors/arguments.js';
import { originalOf, type Member } from './class-records.js';
import { isObject, shared } from './shared.js';
import type { Class } from './types.js';

export interface DecoratorSite {
  readonly kind: 'class' | 'field' | 'method' | 'other';
  readonly name: string | symbol | undefined;
  readonly access: Member['access'];
  /** The method itself, if it is one. */
  readonly method: unknown;
  /** The method as the user wrote it, where a decorator below this one has only wrapped it. */
  readonly original?: object;
  /** What the members of this class are filed under. */
  readonly owner: object | undefined;
}

export function siteOf(target: unknown, key: unknown, descriptor: unknown): DecoratorSite {
  if (isObject(key)) {
    const context = key as ClassMemberDecoratorContext | (ClassDecoratorContext & { static?: never; private?: never });
    const { kind } = context;
    const settable = kind === 'field' || kind === 'accessor' || kind === 'setter';
    return {
      kind: context.static ? 'other' : settable ? 'field' : kind === 'class' || kind === 'method' ? kind : 'other',
      name: kind === 'class' ? undefined : context.name,
      access: context.private ? context.access : undefined,
      method: target,
      owner: (context as { metadata?: object }).metadata,
    };
  }
  const name = key as string | symbol | undefined;
  const { value, get, set } = (descriptor ?? {}) as Record<string, unknown>;
  // An auto-bind decorator below this one has turned the method into a getter. Until the last decorator has run, the
  // prototype still has the method. If that one has replaced it at once, only a method has an emitted return type.
  const declared: unknown = name !== undefined && Object.getOwnPropertyDescriptor(Object(target), name)?.value;
  const original = typeof declared === 'function' ? declared : undefined;
  const isBound =
    !!get && (!!original || (isObject(target) && Reflect.hasOwnMetadata('design:returntype', target, name!)));
  const method = isBound ? original : value;

  let kind: DecoratorSite['kind'] = isBound || typeof method === 'function' ? 'method' : 'field';
  if (typeof descriptor === 'number' || !isObject(target) || (get && !set && !isBound)) kind = 'other';
  else if (typeof target === 'function') kind = name === undefined ? 'class' : 'other';
  else if (name === undefined) kind = 'other';
  // A mark above a decorator that returns a subclass is still the class's own, which those of its methods overrule.
  const owner = kind === 'class' ? originalOf(target as Class) : target?.constructor;
  return { kind, name, access: undefined, method, original, owner };
}

/** The record of the member at `site` in the given role, made if it is new. Each mark is a record of its own. */
export function memberAt(decorator: string, site: DecoratorSite, role: Member['role']): Member {
  const { owner, name, access } = site;
  if (!owner) throw noDecoratorMetadata(decorator);
  // A decorator may wrap the class and point `constructor` at the wrapper. The prototype is what stays.
  const prototype = (typeof owner === 'function' && (owner.prototype as object)) || owner;
  const members = shared.members.get(owner) ?? shared.members.get(prototype) ?? [];
  shared.members.set(owner, members).set(prototype, members);
  let member = role !== 'mark' && members.find((other) => other.role === role && other.name === name);
  if (!member) members.push((member = { role, name, access }));
  return member;
}

/** Catches `@Decorator` written without its parentheses. */
export function checkCalledFirst(decorator: string, extraArguments: readonly unknown[]): void {
  if (extraArguments.length) throw notCalled(decorator);
}
