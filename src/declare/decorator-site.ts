// Reads the arguments of a member decorator, legacy or standard, into one shape.
import { noDecoratorMetadata, notCalled } from '../errors/arguments.js';
import type { Member } from './class-records.js';
import { isObject, shared } from './shared.js';

export interface DecoratorSite {
  readonly kind: 'class' | 'field' | 'method' | 'other';
  readonly name: string | symbol | undefined;
  readonly access: Member['access'];
  /** The method itself, if it is one. */
  readonly method: unknown;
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
  const { value: method, get, set } = (descriptor ?? {}) as Record<string, unknown>;
  let kind: DecoratorSite['kind'] = typeof method === 'function' ? 'method' : 'field';
  if (typeof descriptor === 'number' || !isObject(target) || (get && !set)) kind = 'other';
  else if (typeof target === 'function') kind = name === undefined ? 'class' : 'other';
  else if (name === undefined) kind = 'other';
  return { kind, name, access: undefined, method, owner: kind === 'class' ? (target as object) : target?.constructor };
}

/** The record of the member at `site` in the given role, made if it is new. Each mark is a record of its own. */
export function memberAt(decorator: string, site: DecoratorSite, role: Member['role']): Member {
  const { owner, name, access } = site;
  if (!owner) throw noDecoratorMetadata(decorator);
  const members = shared.members.get(owner) ?? [];
  shared.members.set(owner, members);
  let member = role !== 'mark' && members.find((other) => other.role === role && other.name === name);
  if (!member) members.push((member = { role, name, access }));
  return member;
}

/** Catches `@Decorator` written without its parentheses. */
export function checkCalledFirst(decorator: string, extraArguments: readonly unknown[]): void {
  if (extraArguments.length) throw notCalled(decorator);
}
