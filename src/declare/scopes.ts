import { repeatedInput, unknownLifetime, wrongArgument } from '../errors/arguments.js';
import { checkName, checkObject, checkOptions } from './checks.js';
import { checkKey, nameOf } from './keys.js';
import type { KindRecord, LifetimeRecord } from './records.js';
import { isObject, peekAt } from './shared.js';
import type { Key, Resolved } from './types.js';

export type { KindRecord, LifetimeRecord };

/** A named kind of scope, such as a request or a session, and the inputs that opening one takes. */
export interface ScopeKind<Inputs> {
  readonly name: string;
  readonly '~part': () => Inputs;
}

/**
 * How long an instance is kept: not at all, for the container that binds it, for the nearest scope, or for the nearest
 * scope of one kind.
 */
export type Lifetime = 'transient' | 'singleton' | 'scoped' | ScopeKind<object>;

/** For a hint, when a key is unbound because its kind of scope is not listed. */
export const kindNamesByInput = new WeakMap<object, string>();

export const isKind = (value: unknown): value is KindRecord =>
  typeof value === 'object' && peekAt(value, '~part') === 'kind';

export function checkKind(call: string, argument: string, value: unknown): asserts value is KindRecord {
  if (!isKind(value)) throw wrongArgument(call, argument, 'a scope kind from defineScope()', value);
}

export function checkLifetime(call: string, value: unknown): LifetimeRecord | undefined {
  if (value === undefined || value === 'singleton' || value === 'scoped' || value === 'transient') return value;
  if (isKind(value)) return value;
  throw unknownLifetime(call);
}

/**
 * Declares a kind of scope. List it among a container's parts, use it as a lifetime, and open it with `createScope`.
 * Each input is injectable by its key anywhere below. `within` names a kind that must be open around this one.
 *
 * @example const Request = defineScope('request', { user: User }, { within: Session });
 */
export function defineScope<const I extends Record<string, Key> = Record<never, Key>>(
  name: string,
  inputs?: I,
  options?: { within?: ScopeKind<object> },
): ScopeKind<{ -readonly [N in keyof I]: Resolved<I[N]> }> {
  const call = 'defineScope()';
  checkName(call, name);
  if (inputs !== undefined) checkObject(call, 'the inputs', inputs);
  checkOptions(call, options, ['within']);
  const within: unknown = options?.within;
  if (within !== undefined) checkKind(call, 'within', within);
  const names = Object.keys(inputs ?? {});
  const keys = Object.values(inputs ?? {});
  keys.forEach((key, i) => {
    checkKey(call, `the input "${names[i]}"`, key);
    if (keys.indexOf(key) < i) throw repeatedInput(nameOf(key));
    if (isObject(key)) kindNamesByInput.set(key, name);
  });
  const kind: KindRecord = { '~part': 'kind', name, names, keys, within };
  return Object.freeze(kind) as never;
}
