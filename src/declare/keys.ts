import { wrongArgument } from '../errors/arguments.js';
import { checkName } from './checks.js';
import { isObject, peekAt, shared } from './shared.js';
import type { Class, Key, Token } from './types.js';

export interface TokenRecord {
  readonly '~dep': 'token';
  readonly name: string;
  /** For a token from `named()`: the key and the name that it was made of. */
  readonly base?: Key;
  readonly qualifier?: string;
  /** Resolved by the container itself. */
  readonly builtIn?: 'consumer';
}

/** An arrow function has no prototype, which tells a forward reference from a class without reading any source. */
export const isClass = (value: unknown): value is Class => typeof value === 'function' && value.prototype !== undefined;

export const isKey = (value: unknown): value is Key =>
  typeof value === 'object'
    ? peekAt(value, '~dep') === 'token'
    : typeof value === 'string' || typeof value === 'symbol' || isClass(value);

export function checkKey(call: string, argument: string, value: unknown): asserts value is Key {
  if (!isKey(value)) throw wrongArgument(call, argument, 'a class, a token, a string or a symbol', value);
}

export function checkClass(call: string, argument: string, value: unknown): asserts value is Class {
  if (!isClass(value)) throw wrongArgument(call, argument, 'a class', value);
}

/** What messages call a key or a member. */
export function nameOf(key: unknown): string {
  if (!isObject(key)) return String(key);
  // A decorator's replacement is often anonymous, or has the same name for every class.
  const original = typeof key === 'function' && shared.classes.get(key.prototype as object)?.original;
  const { name } = (original || key) as { name?: unknown };
  return typeof name === 'string' && name ? name : '(anonymous)';
}

/** A key as a program would write it, for the fix in a message. */
export function codeOf(key: unknown): string {
  const { base, qualifier } = key as TokenRecord;
  if (typeof key === 'object' && qualifier !== undefined) return `named(${codeOf(base)}, '${qualifier}')`;
  return typeof key === 'string' ? `'${key}'` : nameOf(key);
}

const asToken = <T>(record: TokenRecord): Token<T> => Object.freeze(record) as unknown as Token<T>;

/**
 * A new key for values of type `T`. The name is for messages only: two tokens of one name are different keys.
 *
 * @example const DbUrl = token<string>('DbUrl');
 */
export function token<T>(name: string): Token<T> {
  checkName('token()', name);
  return asToken({ '~dep': 'token', name });
}

let forgetNamed: FinalizationRegistry<() => void> | undefined;

/**
 * The key for one of several implementations of `key`. The same key and name always give the same token, which never
 * falls back to the plain key.
 *
 * @example bind(named(Db, 'replica')).toClass(Postgres)
 */
export function named<T>(key: Key<T>, name: string): Token<T> {
  checkKey('named()', 'the key', key);
  if (typeof name !== 'string') throw wrongArgument('named()', 'the name', 'a string', name);
  const table = (isObject(key) ? shared.namedObjects : shared.namedPrimitives) as typeof shared.namedPrimitives;
  const tokens = table.get(key) ?? new Map<string, WeakRef<object>>();
  let found = tokens.get(name)?.deref();
  if (!found) {
    found = asToken({ '~dep': 'token', name: `${nameOf(key)}[${name}]`, base: key, qualifier: name });
    // Held weakly, since a name may come from a request.
    table.set(key, tokens.set(name, new WeakRef(found)));
    (forgetNamed ??= new FinalizationRegistry((forget) => forget())).register(found, () => {
      if (!tokens.get(name)?.deref() && tokens.delete(name) && !tokens.size) table.delete(key);
    });
  }
  return found as Token<T>;
}

/** The name of the service that a transient is being injected into; undefined for a direct `get()`. */
export const Consumer: Token<string | undefined> = /* @__PURE__ */ asToken({
  '~dep': 'token',
  name: 'Consumer',
  builtIn: 'consumer',
});
