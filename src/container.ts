import { checkFlag, checkOptions } from './declare/checks.js';
import { classOf, recordFor } from './declare/class-records.js';
import { checkDep, innermostKey } from './declare/dependencies.js';
import type { Graph } from './declare/graph.js';
import { checkKey, isKey, nameOf } from './declare/keys.js';
import { copyParts, type Part } from './declare/modules.js';
import type { ScopeKind } from './declare/scopes.js';
import type { Dep, Key, Resolved } from './declare/types.js';
import { BEGIN_WORK, EXPECT_WORK, type RunOptions, type Work } from './declare/work.js';
import { wrongArgument } from './errors/arguments.js';
import { brand } from './errors/container-error.js';
import { raise } from './errors/raise.js';
import { flatten } from './graph/bindings/items.js';
import { isBound } from './graph/bindings/lookup.js';
import { linkExisting } from './graph/link/link.js';
import { verify } from './graph/report/problems.js';
import { snapshot } from './graph/report/snapshot.js';
import { resolveAsync, resolveInOpen } from './run/calls/resolve.js';
import { resolverOrThrow, route } from './run/calls/routes.js';
import { catchUp } from './run/changes/catch-up.js';
import { change } from './run/changes/change.js';
import { resolverOf } from './run/closures/plan.js';
import { dispose, disposeNow, disposeSoon } from './run/disposal/dispose.js';
import { countCall } from './run/generate/compile.js';
import { openChild, openFork, openPlainScope, openRoot, openScope } from './run/lifecycle/open.js';
import { start } from './run/lifecycle/start.js';
import { stop } from './run/lifecycle/stop.js';
import { checkRun, run, ScopeWork, trackWork } from './run/lifecycle/work.js';
import { contextFor, isClosed } from './run/state/ancestors.js';
import { describeScope, scopeDisposed } from './run/state/failure.js';
import type { ScopeState, Upcalls } from './run/state/scope.js';

const STATE = Symbol('state');

/** Passed to the constructor, with a scope's state, by this file alone. */
const AROUND_STATE: readonly Part[] = [];

const newContainer = (scope: ScopeState): Container => new Container(AROUND_STATE, scope as never);

const upcalls: Upcalls = {
  resolverOf,
  catchUp,
  countCall,
  disposeSoon,
  containerFor: (scope) => scope.container ?? newContainer(scope),
};

function disposedErrorForKey(scope: ScopeState, wanted: unknown): Error {
  const key = innermostKey(wanted);
  return raise(scopeDisposed(scope, isKey(key) ? nameOf(key) : undefined));
}

/** The state of a container that is open, and up to date. `wanted` is what it is asked for. */
function openState(container: Container, wanted?: unknown): ScopeState {
  const scope = container[STATE];
  if (isClosed(scope)) throw disposedErrorForKey(scope, wanted);
  if (scope.era.isPast) catchUp(scope);
  return scope;
}

function checkRoots(call: string, roots: readonly unknown[]): readonly unknown[] {
  roots.forEach((root, i) => checkDep(call, `roots[${i}]`, root));
  return roots;
}

/**
 * Builds services and owns them. Its scopes, children and forks are containers too.
 * As a key, `Container` resolves to the container that owns the consumer.
 */
export class Container implements AsyncDisposable, Disposable {
  /** @internal */
  declare readonly [STATE]: ScopeState;

  /**
   * @param parts Bindings, modules, scope kinds and classes. An `@Injectable` class needs no entry.
   * @param options `codegen` says whether hot paths are compiled. By default they are, except in browsers.
   */
  constructor(parts: readonly Part[] = [], options?: { codegen?: boolean }) {
    const scope = parts === AROUND_STATE ? (options as unknown as ScopeState) : rootState(parts, options);
    scope.container = this;
    this[STATE] = scope;
  }

  /** Resolves a string or a symbol, whose type the compiler cannot check. */
  get<T = unknown>(key: string | symbol): T;
  /** Resolves a key or any other dependency. A wiring fault anywhere below it is thrown before anything is built. */
  get<D extends Dep>(dep: D): Resolved<D>;
  /** Resolves a dependency as the given type, which it must fit: `get<Cache<number>>(Cache)`. */
  get<T>(dep: Dep<T>): T;
  get(dep: unknown): unknown {
    const scope = openState(this, dep);
    const resolver = route('get()', scope, dep);
    return resolver.isReady ? resolver.readyValue : resolveInOpen(resolver, scope, contextFor(scope));
  }

  /** Resolves a string or a symbol, whose type the compiler cannot check, and waits for what is async. */
  getAsync<T = unknown>(key: string | symbol): Promise<Awaited<T>>;
  /** Like `get`, but waits for async factories and init hooks. Independent ones run together. */
  getAsync<D extends Dep>(dep: D): Promise<Awaited<Resolved<D>>>;
  /** Resolves a dependency as the given type, which it must fit, and waits for what is async. */
  getAsync<T>(dep: Dep<T>): Promise<Awaited<T>>;
  getAsync(dep: unknown): Promise<unknown> {
    try {
      const scope = openState(this, dep);
      return resolveAsync(route('getAsync()', scope, dep), scope, contextFor(scope));
    } catch (error) {
      return Promise.reject(error);
    }
  }

  /** Whether `key` is bound, is `@Injectable`, or is the input of a scope that is open here. It builds nothing. */
  has(key: Key): boolean {
    checkKey('has()', 'the key', key);
    return isBound(openState(this, key).siteState.site, key);
  }

  /** Injects the `@Inject` fields and methods of an object that was made elsewhere, and intercepts its marked methods. The container does not own it. */
  injectInto<T extends object>(instance: T): T {
    if (typeof instance !== 'object' || !instance) {
      throw wrongArgument('injectInto()', 'the instance', 'an object', instance);
    }
    const scope = openState(this);
    const type = classOf(Object.getPrototypeOf(instance) as object | null) ?? Object;
    resolveInOpen(resolverOrThrow(linkExisting(scope.siteState.site, type), scope), scope, contextFor(scope), [
      instance,
    ]);
    return instance;
  }

  /** Opens a scope, which has its own `'scoped'` services. Dispose it when its work is done. */
  createScope(): Container;
  /** Opens a scope of a declared kind, and supplies that kind's inputs. */
  createScope<I>(
    kind: ScopeKind<I>,
    ...inputs: Record<never, never> extends I ? [inputs?: NoInfer<I>] : [inputs: NoInfer<I>]
  ): Container;
  createScope(kind?: unknown, inputs?: unknown): Container {
    const scope = openState(this);
    return newContainer(arguments.length === 0 ? openPlainScope(scope) : openScope(scope, kind, inputs));
  }

  /** Opens a scope with more bindings. They reach the transient and scoped services asked of it, never a parent's singleton. */
  createChild(parts: readonly Part[]): Container {
    return newContainer(openChild(openState(this), copyParts('createChild()', parts)));
  }

  /** A new root with the same bindings and no instances. A replacement applies wherever its key is bound. */
  fork(replacements: readonly Part[] = []): Container {
    return newContainer(openFork(openState(this), copyParts('fork()', replacements)));
  }

  /**
   * Adds parts to a root or a child, as if they had been listed last. Whatever is built afterwards sees them. Throws
   * `STALE_SINGLETON`, and changes nothing, if a singleton that is built holds something that they would alter.
   */
  add(parts: readonly Part[]): void {
    change(openState(this), 'add', copyParts('add()', parts));
  }

  /** Like `add`, but each binding replaces those of its key, by the rules of `fork`. Open scopes keep what they have. */
  replace(replacements: readonly Part[]): void {
    change(openState(this), 'replace', copyParts('replace()', replacements));
  }

  /**
   * Runs `work` as this scope's unit of work. What the scope has built is committed if the work succeeds, and rolled back
   * if it fails. Then the scope is disposed. The promise rejects only if the work did not commit.
   */
  async run<T>(work: (scope: Container) => T, options?: RunOptions): Promise<Awaited<T>> {
    checkRun('run()', work, options);
    return run(openState(this), () => work(this), options) as Promise<Awaited<T>>;
  }

  /** @internal */
  [BEGIN_WORK](describe: () => string, onError: (error: unknown) => void): Work {
    return new ScopeWork(this[STATE], describe, onError);
  }

  /** @internal */
  [EXPECT_WORK](describe: () => string): () => void {
    return trackWork(this[STATE], describe);
  }

  /**
   * Checks every binding, and `roots`, without building anything. Name as roots the `@Injectable` classes that no binding
   * leads to. Throws one `INVALID_GRAPH` that lists each problem.
   */
  verify(...roots: Dep[]): void {
    verify(openState(this).siteState.site, checkRoots('verify()', roots));
  }

  /**
   * Verifies, builds this container's eager singletons, and runs the `@OnStart` hooks, dependencies first. If a
   * singleton or a hook fails in the first call, the container is disposed. Call it again after `add()`.
   */
  async start(): Promise<void> {
    await start(openState(this));
  }

  /**
   * Runs the `@OnStop` hooks, waits for running work, and disposes the container. Work that outlasts `timeoutMs`, 30
   * seconds by default, is rolled back, and the promise rejects with `STOP_TIMED_OUT`. Disposers, rollbacks and
   * commits that have begun are awaited however long they take.
   */
  async stop(options?: { timeoutMs?: number }): Promise<void> {
    checkOptions('stop()', options, ['timeoutMs']);
    const { timeoutMs = 30_000 } = options ?? {};
    if (typeof timeoutMs !== 'number' || !(timeoutMs >= 0)) {
      throw wrongArgument('stop()', 'timeoutMs', 'a number from 0 up', timeoutMs);
    }
    await stop(this[STATE], timeoutMs);
  }

  /** Every binding, `roots` and all that they lead to, as plain JSON. It builds nothing, and a fault does not throw. */
  graph(...roots: Dep[]): Graph {
    return snapshot(openState(this).siteState.site, checkRoots('graph()', roots));
  }

  /** True once the disposal of this container, or of one around it, has begun. */
  get disposed(): boolean {
    return isClosed(this[STATE]);
  }

  /**
   * Runs the stop hooks, disposes the children, rolls back what has not committed, and disposes what this container built,
   * consumers first. Every disposer runs, whichever fail.
   */
  dispose(): Promise<void> {
    return dispose(this[STATE]);
  }

  /** For `await using`. The same as `dispose()`. */
  [Symbol.asyncDispose](): Promise<void> {
    return dispose(this[STATE]);
  }

  /** For `using`. Throws `ASYNC_REQUIRED` if it would have to wait; `dispose()` then finishes the rest. */
  [Symbol.dispose](): void {
    disposeNow(this[STATE]);
  }
}

function rootState(parts: unknown, options: { codegen?: boolean } | undefined): ScopeState {
  const call = 'new Container()';
  checkOptions(call, options, ['codegen']);
  checkFlag(call, 'codegen', options?.codegen);
  return openRoot(flatten(copyParts(call, parts)), upcalls, options?.codegen);
}

brand(Container, Symbol.for('tenon-di.container'));
recordFor(Container).builtIn = 'container';
// A minifier renames the class, and messages show this name.
Object.defineProperty(Container, 'name', { value: 'Container' });
Object.defineProperties(Container.prototype, {
  // Vue makes deep proxies of plain objects only, and tells them by this tag. Through a proxy, no identity would hold.
  [Symbol.toStringTag]: { value: 'Container', configurable: true, writable: true },
  // Bound values may be secrets, so Node's inspect() gets a summary.
  [Symbol.for('nodejs.util.inspect.custom')]: {
    value(this: Container): string {
      const scope = this[STATE];
      return `Container <${scope ? `${isClosed(scope) ? 'disposed ' : ''}${describeScope(scope)}` : 'prototype'}>`;
    },
  },
});
