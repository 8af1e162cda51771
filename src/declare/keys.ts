import { wrongArgument } from '../errors/arguments.js';
import { checkName } from './checks.js';
import { isObject, peekAt, shared } from './shared.js';
import type { Class, ClosedClass, Key, Token } from './types.js';

export interface TokenRecord {
  readonly '~dep': 'token';
  readonly name: string;
  /** For a token from `named()`: the key and the name that it was made of. */
  readonly base?: Key;
  readonly qualifier?: string | number | symbol | Class;
  /** Resolved by the container itself. */
  readonly builtIn?: 'consumer' | 'name';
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

/** A key, or a name, as a program would write it, for the fix in a message. */
export function codeOf(key: unknown): string {
  const { base, qualifier } = key as TokenRecord;
  if (typeof key === 'object' && qualifier !== undefined) return `named(${codeOf(base)}, ${codeOf(qualifier)})`;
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

/** The name under which the binding of a family is filed. Every copy of the package uses the same. */
const EVERY_NAME = Symbol.for('tenon-di.every-name');

/** Made on first use, since some runtimes lack the class. */
const cleanUp: { registry?: FinalizationRegistry<() => void> } = {};

const namedTable = (key: unknown): typeof shared.namedPrimitives =>
  (isObject(key) ? shared.namedObjects : shared.namedPrimitives) as typeof shared.namedPrimitives;

/**
 * The key for one of several implementations of `key`. The same key and name always give the same token, which never
 * falls back to the plain key. A name is a string, a number, a symbol or a class.
 *
 * @example bind(named(Db, 'replica')).toClass(Postgres)
 */
export function named<T>(key: Key<T>, name: string | number | symbol | Class | ClosedClass<unknown>): Token<T> {
  checkKey('named()', 'the key', key);
  if (!['string', 'number', 'symbol'].includes(typeof name) && !isClass(name)) {
    throw wrongArgument('named()', 'the name', 'a string, a number, a symbol or a class', name);
  }
  const table = namedTable(key);
  const tokens = table.get(key) ?? new Map<unknown, WeakRef<object>>();
  let found = tokens.get(name)?.deref();
  if (!found) {
    const label = `${nameOf(key)}[${name === EVERY_NAME ? '*' : nameOf(name)}]`;
    found = asToken({ '~dep': 'token', name: label, base: key, qualifier: name as Class });
    // Held weakly, since a name may come from a request.
    table.set(key, tokens.set(name, new WeakRef(found)));
    (cleanUp.registry ??= new FinalizationRegistry((forget) => forget())).register(found, forgetter(key, name));
  }
  return found as Token<T>;
}

const forgetter = (key: unknown, name: unknown) => (): void => {
  const tokens = namedTable(key).get(key);
  if (tokens && !tokens.get(name)?.deref() && tokens.delete(name) && !tokens.size) namedTable(key).delete(key);
};

export const familyKey = (key: Key): Key => named(key, EVERY_NAME);

export const isFamilyKey = (key: unknown): key is TokenRecord =>
  typeof key === 'object' && (key as TokenRecord | null)?.qualifier === EVERY_NAME;

/** The key of the family that could serve `key`, if any binding has ever been made for one. */
export const familyKeyOf = ({ base }: TokenRecord): object | undefined =>
  base === undefined ? undefined : namedTable(base).get(base)?.get(EVERY_NAME)?.deref();

/**
 * In a binding from `bindEach`: the name that was asked for. The compiler cannot know which names those will be, so
 * the function or the parameter that receives it says its type.
 */
// eslint-disable-next-line @typescript-eslint/no-explicit-any
export const Name: Token<any> = /* @__PURE__ */ asToken({ '~dep': 'token', name: 'Name', builtIn: 'name' });

/** The name of the service that a transient is being injected into; undefined for a direct `get()`. */
export const Consumer: Token<string | undefined> = /* @__PURE__ */ asToken({
  '~dep': 'token',
  name: 'Consumer',
  builtIn: 'consumer',
});
