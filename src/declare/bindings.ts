import { eagerFamily, notEager } from '../errors/arguments.js';
import { checkFlag, checkFunction, checkOptions } from './checks.js';
import { NONE, recordOf } from './class-records.js';
import { checkDep, copyDeps } from './dependencies.js';
import { checkClass, checkKey, familyKey, isFamilyKey, nameOf } from './keys.js';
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
  /** In place of `@Commit`: runs when the work of the scope that owns the instance has succeeded. */
  commit?: (instance: T) => unknown;
  /** In place of `@Rollback`: runs when that scope ends without committing the instance. */
  rollback?: (instance: T) => unknown;
  /** In place of `@OnStart`: runs in `start()`, and makes the singleton eager. */
  onStart?: (instance: T) => unknown;
  /** In place of `@OnStop`: runs in `stop()` or `dispose()`, before anything is disposed. */
  onStop?: (instance: T) => unknown;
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

export const LIFECYCLE_ROLES = ['commit', 'rollback', 'start', 'stop'] as const;
export type LifecycleRole = (typeof LIFECYCLE_ROLES)[number];
/** The option for each of those roles. */
const HOOK_OPTIONS = ['commit', 'rollback', 'onStart', 'onStop'] as const;

export interface BindingRecord extends Binding {
  readonly verb: 'bind' | 'default' | 'contribute' | 'wrap' | 'intercept' | 'standIn' | 'fallback';
  /** For an interceptor: where it applies. */
  readonly key: unknown;
  readonly how: 'class' | 'value' | 'factory' | 'asyncFactory' | 'alias' | 'external';
  /** The class to build, or the one that an alias from `toClass` implies. */
  readonly target: Class | undefined;
  /** The value or the function. */
  readonly payload: unknown;
  readonly deps: readonly Dep[] | undefined;
  readonly lifetime: LifetimeRecord | undefined;
  readonly eager: boolean;
  readonly init: Callback | undefined;
  readonly dispose: Callback | false | undefined;
  /** The options `commit`, `rollback`, `onStart` and `onStop`, if any is given. */
  readonly hooks?: { readonly [Role in string]?: Callback };
  /** True if it was listed as a class and nothing more. */
  readonly bare?: boolean;
  /** Where the binding is written, as `src/app.ts:12`, from the build plugin. */
  readonly place?: string;
}

type Options = BindingOptions<never> & { deps?: unknown };

function hooksAmong(options: Options): BindingRecord['hooks'] {
  let hooks: BindingRecord['hooks'];
  HOOK_OPTIONS.forEach((option, i) => {
    if (options[option]) hooks = { ...hooks, [LIFECYCLE_ROLES[i]!]: options[option] as Callback };
  });
  return hooks;
}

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
    hooks: options && hooksAmong(options),
    bare: false,
  };
}

/** What a bare class among the parts stands for. */
export const selfBinding = (target: Class): BindingRecord =>
  bindingRecord('bind', target, 'class', target, undefined, undefined);

const VALUE_OPTIONS = ['dispose'];
const FACTORY_OPTIONS = ['lifetime', 'eager', 'init', 'dispose', ...HOOK_OPTIONS];
const CLASS_OPTIONS = [...FACTORY_OPTIONS, 'deps'];

function checkBindingOptions(call: string, options: Options | undefined, known: readonly string[]): void {
  if (options === undefined) return;
  checkOptions(call, options, known);
  checkLifetime(call, options.lifetime);
  checkFlag(call, 'eager', options.eager);
  if (options.init !== undefined) checkFunction(call, 'init', options.init);
  for (const option of HOOK_OPTIONS) if (options[option] !== undefined) checkFunction(call, option, options[option]);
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
    const standsAlone =
      options &&
      (hooksAmong(options) ?? options.lifetime ?? options.init ?? options.dispose ?? options.deps) !== undefined;
    // Each name of a family has an instance of its own.
    if (standsAlone || target === this.key || isFamilyKey(this.key)) return this.building('toClass()', target, options);
    return bindingRecord(this.verb, this.key, 'alias', target, undefined, [target], options);
  }

  toSelf(options?: Options): Binding {
    const target = isFamilyKey(this.key) ? this.key.base : this.key;
    checkClass('toSelf()', 'the key', target);
    checkBindingOptions('toSelf()', options, CLASS_OPTIONS);
    return this.building('toSelf()', target, options);
  }

  toValue(constant: unknown, options?: Options): Binding {
    checkBindingOptions('toValue()', options, VALUE_OPTIONS);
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
    if (options?.eager && isFamilyKey(this.key)) throw eagerFamily(nameOf(this.key.base));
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

/** Starts the binding of a class under every name. */
export function bindEach<C extends Class>(key: C): Binder<Resolved<C> | Supplied<C>, Params<C>>;
/**
 * Starts a binding that serves `named(key, name)` for every name that has no binding of its own. `Name` injects that
 * name, and the lifetime holds for each.
 *
 * @example bindEach(Logger).toFactory([Name], (name) => new Logger(String(name)), { lifetime: 'singleton' })
 */
export function bindEach<T>(key: Key<T>): Binder<T>;
export function bindEach(key: unknown): unknown {
  checkKey('bindEach()', 'the key', key);
  return new KeyBinder('bind', familyKey(key));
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
