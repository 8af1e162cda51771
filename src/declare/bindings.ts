import { notEager } from '../errors/arguments.js';
import { checkFlag, checkFunction, checkOptions } from './checks.js';
import { NONE, recordOf } from './class-records.js';
import { checkDep, copyDeps } from './dependencies.js';
import { checkClass, checkKey, nameOf } from './keys.js';
import { checkLifetime, type Lifetime, type LifetimeRecord } from './scopes.js';
import type { Class, Dep, DepsFor, Key, Params, Resolved, ResolvedAll, Supplied } from './types.js';

/** One instruction to a container. It is an immutable value, and any number of containers can share it. */
export interface Binding {
  readonly '~part': 'binding';
}

/** How a class or factory binding is kept, started and released. */
export interface BindingOptions<T> {
  /** The default is the one in `@Injectable`, else `'transient'`. */
  lifetime?: Lifetime;
  /** A singleton that `start()` builds. */
  eager?: boolean;
  /** Runs after `@PostConstruct`. If it returns a promise, the service is async. */
  init?: (instance: T) => unknown;
  /** Replaces the instance's own disposal; false means that the container never disposes it. */
  dispose?: ((instance: T) => unknown) | false;
}

/** Says where the service for a key comes from. `A` holds the constructor's parameters when the key is a class. */
export interface Binder<T, A extends readonly unknown[] = readonly unknown[]> {
  /** Builds `target`. With no option but `eager` this is an alias, so a singleton is one object under both keys. */
  toClass<C extends Class<T>>(
    target: C,
    options?: BindingOptions<Resolved<C>> & { deps?: DepsFor<Params<C>> },
  ): Binding;
  /** Builds the key itself, which must be a class. */
  toSelf(options?: BindingOptions<T> & { deps?: DepsFor<A> }): Binding;
  /** Supplies an existing value, which is disposed only if `dispose` is given. */
  toValue(constant: T, options?: { dispose?: (instance: T) => unknown }): Binding;
  /** Calls `make` with the resolved `deps`. A promise that it returns is an ordinary value. */
  toFactory<const D extends readonly Dep[]>(
    deps: D,
    make: (...args: ResolvedAll<D>) => T,
    options?: BindingOptions<T>,
  ): Binding;
  /** Calls `make` and waits for its result. Consumers receive the result, never the promise. */
  toAsyncFactory<const D extends readonly Dep[]>(
    deps: D,
    make: (...args: ResolvedAll<D>) => PromiseLike<T>,
    options?: BindingOptions<T>,
  ): Binding;
  /** Resolves another dependency in place of this key. */
  toAlias(dep: Dep<T>): Binding;
}

export type Callback = (...args: unknown[]) => unknown;

export interface BindingRecord extends Binding {
  readonly verb: 'bind' | 'default' | 'contribute' | 'wrap' | 'intercept' | 'standIn';
  /** For an interceptor: where it applies. */
  readonly key: unknown;
  readonly how: 'class' | 'value' | 'factory' | 'asyncFactory' | 'alias';
  /** The class to build, or the one that an alias from `toClass` implies. */
  readonly target: Class | undefined;
  /** The value or the function. */
  readonly payload: unknown;
  readonly deps: readonly Dep[] | undefined;
  readonly lifetime: LifetimeRecord | undefined;
  readonly eager: boolean;
  readonly init: Callback | undefined;
  readonly dispose: Callback | false | undefined;
  /** Where the binding is written, as `src/app.ts:12`, from the build plugin. */
  readonly place?: string;
}

type Options = BindingOptions<never> & { deps?: unknown };

export function bindingRecord(
  verb: BindingRecord['verb'],
  key: unknown,
  how: BindingRecord['how'],
  target: Class | undefined,
  payload: unknown,
  deps: readonly Dep[] | undefined,
  options?: Options,
): BindingRecord {
  return {
    '~part': 'binding',
    verb,
    key,
    how,
    target,
    payload,
    deps,
    lifetime: options?.lifetime as LifetimeRecord | undefined,
    eager: options?.eager === true,
    init: options?.init as Callback | undefined,
    dispose: options?.dispose as Callback | false | undefined,
  };
}

/** What a bare class among the parts stands for. */
export const selfBinding = (target: Class): BindingRecord =>
  bindingRecord('bind', target, 'class', target, undefined, undefined);

const FACTORY_OPTIONS = ['lifetime', 'eager', 'init', 'dispose'];
const CLASS_OPTIONS = ['lifetime', 'eager', 'init', 'dispose', 'deps'];

function checkBindingOptions(call: string, options: Options | undefined, known: readonly string[]): void {
  if (options === undefined) return;
  checkOptions(call, options, known);
  checkLifetime(call, options.lifetime);
  checkFlag(call, 'eager', options.eager);
  if (options.init !== undefined) checkFunction(call, 'init', options.init);
  if (options.dispose !== undefined && options.dispose !== false) checkFunction(call, 'dispose', options.dispose);
}

export class KeyBinder {
  constructor(
    private readonly verb: BindingRecord['verb'],
    private readonly key: Key,
  ) {}

  toClass(target: unknown, options?: Options): Binding {
    checkClass('toClass()', 'the target', target);
    checkBindingOptions('toClass()', options, CLASS_OPTIONS);
    const standsAlone = (options?.lifetime ?? options?.init ?? options?.dispose ?? options?.deps) !== undefined;
    if (standsAlone || target === this.key) return this.building('toClass()', target, options);
    return bindingRecord(this.verb, this.key, 'alias', target, undefined, [target], options);
  }

  toSelf(options?: Options): Binding {
    checkClass('toSelf()', 'the key', this.key);
    checkBindingOptions('toSelf()', options, CLASS_OPTIONS);
    return this.building('toSelf()', this.key, options);
  }

  toValue(constant: unknown, options?: Options): Binding {
    if (options !== undefined) checkBindingOptions('toValue()', options, ['dispose']);
    return bindingRecord(this.verb, this.key, 'value', undefined, constant, NONE, options);
  }

  toFactory(deps: unknown, make: unknown, options?: Options): Binding {
    return this.calling('toFactory()', 'factory', deps, make, options);
  }

  toAsyncFactory(deps: unknown, make: unknown, options?: Options): Binding {
    return this.calling('toAsyncFactory()', 'asyncFactory', deps, make, options);
  }

  toAlias(dep: unknown): Binding {
    checkDep('toAlias()', 'the argument', dep);
    return bindingRecord(this.verb, this.key, 'alias', undefined, undefined, [dep]);
  }

  private building(call: string, target: Class, options: Options | undefined): Binding {
    this.checkEager(options, recordOf(target)?.lifetime);
    const deps = options?.deps === undefined ? undefined : copyDeps(call, options.deps, true);
    return bindingRecord(this.verb, this.key, 'class', target, undefined, deps, options);
  }

  private calling(call: string, how: BindingRecord['how'], deps: unknown, make: unknown, options?: Options): Binding {
    const copy = copyDeps(call, deps);
    checkFunction(call, 'the factory', make, copy.length);
    checkBindingOptions(call, options, FACTORY_OPTIONS);
    this.checkEager(options);
    return bindingRecord(this.verb, this.key, how, undefined, make, copy, options);
  }

  private checkEager(options: Options | undefined, declared?: LifetimeRecord): void {
    if (options?.eager && (options.lifetime ?? declared) !== 'singleton') throw notEager(nameOf(this.key));
  }
}

/** Starts the binding of a class. Binding a key twice in one container is an error. */
export function bind<C extends Class>(key: C): Binder<Resolved<C> | Supplied<C>, Params<C>>;
/** Starts the binding of a key. Binding a key twice in one container is an error. */
export function bind<T>(key: Key<T>): Binder<T>;
export function bind(key: unknown): unknown {
  checkKey('bind()', 'the key', key);
  return new KeyBinder('bind', key);
}

/** Starts a binding that yields to any `bind` of the same class. */
export function bindDefault<C extends Class>(key: C): Binder<Resolved<C> | Supplied<C>, Params<C>>;
/** Starts a binding that yields to any `bind` of the same key. */
export function bindDefault<T>(key: Key<T>): Binder<T>;
export function bindDefault(key: unknown): unknown {
  checkKey('bindDefault()', 'the key', key);
  return new KeyBinder('default', key);
}

/** Starts a binding that adds one element to `all(key)`. */
export function contribute<C extends Class>(key: C): Binder<Resolved<C> | Supplied<C>, Params<C>>;
/** Starts a binding that adds one element to `all(key)`. */
export function contribute<T>(key: Key<T>): Binder<T>;
export function contribute(key: unknown): unknown {
  checkKey('contribute()', 'the key', key);
  return new KeyBinder('contribute', key);
}

/**
 * Decorates the service of `key`: consumers get what `outer` returns, cached as the service is. The first wrap listed
 * is the innermost.
 */
export function wrap<T, const D extends readonly Dep[]>(
  key: Key<T>,
  deps: D,
  outer: NoInfer<(inner: T, ...args: ResolvedAll<D>) => T>,
): Binding {
  checkKey('wrap()', 'the key', key);
  const copy = copyDeps('wrap()', deps);
  checkFunction('wrap()', 'the wrapper', outer, copy.length + 1);
  return bindingRecord('wrap', key, 'factory', undefined, outer, copy);
}
