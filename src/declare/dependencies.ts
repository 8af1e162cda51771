// The functions that say how a dependency is injected. Each returns plain data.
import { wrongArgument } from '../errors/arguments.js';
import { checkArray, checkFunction } from './checks.js';
import { checkClass, checkKey, isKey } from './keys.js';
import { checkKind, type KindRecord, type ScopeKind } from './scopes.js';
import { isObject } from './shared.js';
import { standInFor } from './stand-in.js';
import type {
  AssistedSlot,
  AsyncFactory,
  Class,
  Dep,
  DepsFor,
  Factory,
  Injection,
  Key,
  Lazy,
  Owned,
  Params,
  Provider,
  Resolved,
  SlotArgs,
  Supplied,
} from './types.js';
import type { Runner } from './work.js';

export type HandleKind =
  | 'optional'
  | 'all'
  | 'byName'
  | 'lazy'
  | 'lazyProxy'
  | 'provider'
  | 'owned'
  | 'factory'
  | 'asyncFactory'
  | 'current'
  | 'runner';

export interface DepRecord {
  readonly '~dep': HandleKind | 'forward' | 'value' | 'assisted';
  /** The dependency inside, or the function of a forward reference, or a constant. */
  readonly inner: unknown;
  /** A factory's own list of the product's dependencies. */
  readonly deps?: readonly Dep[];
  /** The kind of scope that a runner opens. */
  readonly scopeKind?: KindRecord;
  /** Turns the plain handle into what is injected. It travels here so that a program that never asks does not bundle it. */
  readonly adapt?: (handle: Lazy<unknown>, prototype: object | undefined) => unknown;
}

/** The kind of a record; undefined for a class, a string, a symbol or an arrow. */
export const kindOf = (dep: unknown): DepRecord['~dep'] | 'token' | undefined =>
  typeof dep === 'object' && dep !== null && '~dep' in dep ? (dep as DepRecord)['~dep'] : undefined;

/** What is inside any handles. A constant is not looked into. */
export function innermostKey(dep: unknown): unknown {
  while (kindOf(dep) && kindOf(dep) !== 'token' && kindOf(dep) !== 'value') dep = (dep as DepRecord).inner;
  return dep;
}

export function checkDep(call: string, argument: string, dep: unknown): asserts dep is Dep {
  if (typeof dep !== 'function' && !isKey(dep) && (kindOf(dep) ?? 'assisted') === 'assisted') {
    const expected = 'a class, a token, a string, a symbol or a dependency such as lazy(key)';
    throw wrongArgument(call, argument, kindOf(dep) ? 'something other than assisted()' : expected, dep);
  }
}

/** A checked copy of a `deps` list. Only a constructor's list may hold `assisted()`. */
export function copyDeps(call: string, deps: unknown, ofConstructor?: boolean): readonly Dep[] {
  checkArray(call, 'deps', deps);
  const copy = [...deps];
  for (let i = 0; i < copy.length; i++) {
    const dep = copy[i];
    if (typeof dep !== 'function' && !(ofConstructor && kindOf(dep) === 'assisted')) checkDep(call, `deps[${i}]`, dep);
  }
  return copy as Dep[];
}

export const injection = <T>(record: DepRecord): Injection<T> => record as unknown as Injection<T>;

const interned = new WeakMap<object, { [Kind in HandleKind]?: DepRecord }>();

/** The same kind around the same object is the same record, so `get(lazy(Db))` is linked once however often it is written. */
function handle<T>(kind: HandleKind, inner: unknown, adapt?: DepRecord['adapt']): Injection<T> {
  checkDep(`${kind}()`, 'the argument', inner);
  const record = { '~dep': kind, inner, adapt };
  if (!isObject(inner)) return injection(record);
  const known = interned.get(inner) ?? {};
  interned.set(inner, known);
  return injection((known[kind] ??= record));
}

/** A key that is read only when the graph is linked. The same as an arrow, for toolchains that compile arrows away. */
export function forward<T>(read: () => Key<T>): Injection<T> {
  checkFunction('forward()', 'the argument', read);
  return injection({ '~dep': 'forward', inner: read });
}

/** A constant in a `deps` list. */
export function value<T extends string | number | boolean>(constant: T): Injection<T>;
/** A constant in a `deps` list. */
export function value<T>(constant: T): Injection<T>;
export function value<T>(constant: T): Injection<T> {
  return injection({ '~dep': 'value', inner: constant });
}

/** The service, or `undefined` if its key is unbound. Any other fault is still an error. */
export function optional<D extends Dep>(dep: D): Injection<Supplied<D> | undefined> {
  return handle('optional', dep);
}

/** A handle that resolves the service once, on first use. It can break a cycle. */
export function lazy<D extends Dep>(dep: D): Injection<Lazy<Supplied<D>>> {
  return handle('lazy', dep);
}

/** A lazy that looks like the service itself, and runs its methods on the real object. */
export function lazyProxy<D extends Dep<object>>(dep: D): Injection<Supplied<D>> {
  return handle('lazyProxy', dep, standInFor);
}

/** A handle that resolves the service on each call. It can break a cycle. */
export function provider<D extends Dep>(dep: D): Injection<Provider<Supplied<D>>> {
  return handle('provider', dep);
}

/** The service, resolved in a new scope that its holder disposes. */
export function owned<D extends Dep>(dep: D): Injection<Owned<Supplied<D>>> {
  return handle('owned', dep);
}

/**
 * A function that runs one job at each call: it opens a scope of that kind, resolves `dep` there, and runs the work as
 * `scope.run()` does. A singleton may hold it.
 *
 * @example await run({ id }, (handler) => handler.handle());
 */
export function runner<K extends ScopeKind<object>, D extends Dep>(kind: K, dep: D): Injection<Runner<K, Supplied<D>>> {
  checkKind('runner()', 'the kind', kind);
  checkDep('runner()', 'the dependency', dep);
  return injection({ '~dep': 'runner', inner: dep, scopeKind: kind });
}

/** The plain binding of `key`, if any, and then every contribution to it, in order. Each consumer gets its own array. */
export function all<T>(key: Key<T>): Injection<T[]> {
  checkKey('all()', 'the key', key);
  return handle('all', key);
}

/** A provider for each `named(key, name)` that is bound. Nothing is built until one is called. */
export function byName<T>(key: Key<T>): Injection<ReadonlyMap<string, Provider<T>>> {
  checkKey('byName()', 'the key', key);
  return handle('byName', key);
}

/** In a `deps` list: a parameter that the caller of the factory supplies. */
export function assisted(): AssistedSlot {
  return injection({ '~dep': 'assisted', inner: undefined }) as AssistedSlot;
}

function productsOf(kind: 'factory' | 'asyncFactory', target: unknown, deps: unknown): Injection<never> {
  if (typeof target !== 'function' && kindOf(target) !== 'forward') checkClass(`${kind}()`, 'the target', target);
  if (deps === undefined) return handle(kind, target);
  return injection({ '~dep': kind, inner: target, deps: copyDeps(`${kind}()`, deps, true) });
}

/** A function that takes the assisted parameters of a class by position, and builds a new instance on each call. */
export function factory<C extends Class>(target: C | (() => C)): Injection<Factory<C>>;
/** A factory for a class that cannot be decorated. `assisted()` in `deps` marks the caller's arguments. */
export function factory<C extends Class, const D extends DepsFor<Params<C>>>(
  target: C,
  deps: D,
): Injection<(...args: SlotArgs<Params<C>, D>) => Resolved<C>>;
export function factory(target: unknown, deps?: unknown): Injection<unknown> {
  return productsOf('factory', target, deps);
}

/** Like `factory`, but the function waits for async dependencies and init hooks. */
export function asyncFactory<C extends Class>(target: C | (() => C)): Injection<AsyncFactory<C>>;
/** An async factory for a class that cannot be decorated. `assisted()` in `deps` marks the caller's arguments. */
export function asyncFactory<C extends Class, const D extends DepsFor<Params<C>>>(
  target: C,
  deps: D,
): Injection<(...args: SlotArgs<Params<C>, D>) => Promise<Awaited<Resolved<C>>>>;
export function asyncFactory(target: unknown, deps?: unknown): Injection<unknown> {
  return productsOf('asyncFactory', target, deps);
}
