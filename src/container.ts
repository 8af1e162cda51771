import { checkFlag, checkOptions } from './declare/checks.js';
import { classOf, recordFor } from './declare/class-records.js';
import { checkDep } from './declare/dependencies.js';
import { checkKey } from './declare/keys.js';
import { copyParts, type Part } from './declare/modules.js';
import type { ScopeKind } from './declare/scopes.js';
import type { Dep, Key, Resolved } from './declare/types.js';
import { wrongArgument } from './errors/arguments.js';
import { brand } from './errors/container-error.js';
import { flatten } from './graph/items.js';
import { linkTarget } from './graph/link.js';
import { isBound } from './graph/lookup.js';
import { verify } from './graph/problems.js';
import { snapshot, type Graph } from './graph/snapshot.js';
import { dispose, disposeNow } from './run/disposal.js';
import { isClosed, type Frame } from './run/frame.js';
import { jobFor } from './run/job.js';
import { openChild, openFork, openPlainScope, openRoot, openScope } from './run/open.js';
import { admit, disposedError, resolve, resolveAsync, route } from './run/resolve.js';
import type { Routine } from './run/routine.js';
import { start } from './run/start.js';

const FRAME = Symbol('frame');

/** Passed to the constructor, with a frame, by this file alone. */
const AROUND_FRAME: readonly Part[] = [];

const face = (frame: Frame): Container => new Container(AROUND_FRAME, frame as never);

function openFrame(container: Container): Frame {
  const frame = container[FRAME];
  if (isClosed(frame)) throw disposedError();
  return frame;
}

function routineFor(call: string, frame: Frame, dep: unknown): Routine {
  const { site } = frame;
  if (site.latestKey === dep) return site.latestRoute as Routine;
  const known = site.routes.get(dep) as Routine | undefined;
  if (known === undefined) {
    checkDep(call, 'the key', dep);
    return route(frame, dep);
  }
  if (!known.ready) {
    site.latestKey = dep;
    site.latestRoute = known;
  }
  return known;
}

function checkRoots(call: string, roots: readonly unknown[]): readonly unknown[] {
  roots.forEach((root, i) => checkDep(call, `roots[${i}]`, root));
  return roots;
}

/**
 * Builds services and owns them. A container never changes after it is made: scopes, children and forks are new ones.
 * As a key, `Container` resolves to the container that owns the consumer.
 */
export class Container implements AsyncDisposable, Disposable {
  /** @internal */
  declare readonly [FRAME]: Frame;

  /**
   * @param parts Bindings, modules, scope kinds and classes. An `@Injectable` class needs no entry.
   * @param options `codegen` says whether hot paths are compiled. By default they are, except in browsers.
   */
  constructor(parts: readonly Part[] = [], options?: { codegen?: boolean }) {
    const frame = parts === AROUND_FRAME ? (options as unknown as Frame) : rootFrame(parts, options);
    frame.container = this;
    this[FRAME] = frame;
  }

  /** Resolves a string or a symbol, whose type the compiler cannot check. */
  get<T = unknown>(key: string | symbol): T;
  /** Resolves a key or any other dependency. A wiring fault anywhere below it is thrown before anything is built. */
  get<D extends Dep>(dep: D): Resolved<D>;
  /** Resolves a dependency as the given type, which it must fit: `get<Cache<number>>(Cache)`. */
  get<T>(dep: Dep<T>): T;
  get(dep: unknown): unknown {
    const frame = openFrame(this);
    const routine = routineFor('get()', frame, dep);
    return routine.ready ? routine.value : resolve(routine, frame, jobFor(frame));
  }

  /** Resolves a string or a symbol, whose type the compiler cannot check, and waits for what is async. */
  getAsync<T = unknown>(key: string | symbol): Promise<Awaited<T>>;
  /** Like `get`, but waits for async factories and init hooks. Independent ones run together. */
  getAsync<D extends Dep>(dep: D): Promise<Awaited<Resolved<D>>>;
  /** Resolves a dependency as the given type, which it must fit, and waits for what is async. */
  getAsync<T>(dep: Dep<T>): Promise<Awaited<T>>;
  getAsync(dep: unknown): Promise<unknown> {
    try {
      const frame = openFrame(this);
      return resolveAsync(routineFor('getAsync()', frame, dep), frame, jobFor(frame));
    } catch (error) {
      return Promise.reject(error);
    }
  }

  /** Whether `key` is bound, is `@Injectable`, or is the input of a scope that is open here. It builds nothing. */
  has(key: Key): boolean {
    checkKey('has()', 'the key', key);
    return isBound(openFrame(this).site, key);
  }

  /** Injects the `@Inject` fields and methods of an object that was made elsewhere, and intercepts its marked methods. The container does not own it. */
  injectInto<T extends object>(instance: T): T {
    if (typeof instance !== 'object' || !instance) {
      throw wrongArgument('injectInto()', 'the instance', 'an object', instance);
    }
    const frame = openFrame(this);
    const type = classOf(Object.getPrototypeOf(instance) as object | null) ?? Object;
    resolve(admit(linkTarget(frame.site, type), frame), frame, jobFor(frame), [instance]);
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
    const frame = openFrame(this);
    return face(arguments.length === 0 ? openPlainScope(frame) : openScope(frame, kind, inputs));
  }

  /** Opens a scope with more bindings. They reach the transient and scoped services asked of it, never a parent's singleton. */
  createChild(parts: readonly Part[]): Container {
    return face(openChild(openFrame(this), copyParts('createChild()', parts)));
  }

  /** A new root with the same bindings and no instances. A replacement applies wherever its key is bound. */
  fork(replacements: readonly Part[] = []): Container {
    return face(openFork(openFrame(this), copyParts('fork()', replacements)));
  }

  /**
   * Checks every binding, and `roots`, without building anything. Name as roots the `@Injectable` classes that no binding
   * leads to. Throws one `INVALID_GRAPH` that lists each problem.
   */
  verify(...roots: Dep[]): void {
    verify(openFrame(this).site, checkRoots('verify()', roots));
  }

  /** Verifies, then builds this container's eager singletons. If one fails, the container is disposed. */
  async start(): Promise<void> {
    await start(openFrame(this));
  }

  /** Every binding, `roots` and all that they lead to, as plain JSON. It builds nothing, and a fault does not throw. */
  graph(...roots: Dep[]): Graph {
    return snapshot(openFrame(this).site, checkRoots('graph()', roots));
  }

  /** True once the disposal of this container, or of one around it, has begun. */
  get disposed(): boolean {
    return isClosed(this[FRAME]);
  }

  /** Disposes the children, then what this container built, consumers first. Every disposer runs, whichever fail. */
  dispose(): Promise<void> {
    return dispose(this[FRAME]);
  }

  /** For `await using`. The same as `dispose()`. */
  [Symbol.asyncDispose](): Promise<void> {
    return dispose(this[FRAME]);
  }

  /** For `using`. Throws `ASYNC_REQUIRED` if it would have to wait; `dispose()` then finishes the rest. */
  [Symbol.dispose](): void {
    disposeNow(this[FRAME]);
  }
}

function rootFrame(parts: unknown, options: { codegen?: boolean } | undefined): Frame {
  const call = 'new Container()';
  checkOptions(call, options, ['codegen']);
  checkFlag(call, 'codegen', options?.codegen);
  return openRoot(flatten(copyParts(call, parts)), options?.codegen, face);
}

brand(Container, Symbol.for('tenon-di.container'));
recordFor(Container).builtIn = 'container';
// A minifier renames the class, and messages show this name.
Object.defineProperty(Container, 'name', { value: 'Container' });
