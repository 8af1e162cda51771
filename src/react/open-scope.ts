import type { Container, ContainerError, Dep, ScopeKind } from 'tenon-di';
import type { KindRecord } from '../declare/scopes.js';
import type { Source } from './context.js';
import { Lease } from './lease.js';
import { Loader } from './loader.js';
import { sameItems } from './same-dependency.js';
import type { Tree } from './tree.js';

/** What a `<Scope>` asks for in one render. */
export interface ScopeRequest {
  readonly outer: Source;
  readonly kind: ScopeKind<object> | undefined;
  readonly inputs: object | undefined;
}

/** Looks after a scope whose `<Scope>` has never been committed, and which React may therefore forget. */
export interface FirstRender {
  waitFor(dep: Dep, notReady: ContainerError): Promise<unknown>;
  onCommit(): void;
}

/** The values that the scope takes from `inputs`. Other properties make no difference to it. */
function valuesOf({ kind, inputs }: ScopeRequest): unknown[] {
  const names = (kind as unknown as KindRecord | undefined)?.names ?? [];
  return names.map((name) => (inputs as Record<string, unknown> | undefined)?.[name]);
}

/** The scope of a `<Scope>`, for one set of inputs. */
export class OpenScope implements Source {
  readonly container: Container;
  readonly loader: Loader;
  readonly lease: Lease;
  readonly tree: Tree;
  readonly depth: number;
  readonly values: readonly unknown[];
  firstRender: FirstRender | undefined;
  onDisposeError: ((error: unknown) => void) | undefined;
  private standIn: OpenScope | undefined;

  constructor(
    readonly request: ScopeRequest,
    private readonly onServer: boolean,
  ) {
    const { kind, inputs } = request;
    const outer = request.outer.visit();
    this.container = kind === undefined ? outer.container.createScope() : outer.container.createScope(kind, inputs);
    this.loader = new Loader(this.container, onServer);
    this.lease = new Lease(outer.lease);
    this.lease.whenEnded(() => this.dispose());
    this.lease.isTimed = !onServer;
    this.tree = outer.tree;
    this.depth = outer.depth + 1;
    this.values = valuesOf(request);
  }

  /** Whether this scope can be used for `request`. */
  serves(request: ScopeRequest): boolean {
    const { outer, kind } = this.request;
    const isSame = outer === request.outer && kind === request.kind && sameItems(this.values, valuesOf(request));
    return isSame && !this.container.disposed;
  }

  visit(): Source {
    if (!this.lease.hasEnded) {
      this.lease.renew();
      return this;
    }
    // The lease ran out in the middle of a very slow render. React will render again before it commits, because the
    // <Scope> reports a new version. Until then the components need live services, or they would fail.
    this.standIn ??= new OpenScope(this.request, this.onServer);
    this.standIn.onDisposeError = this.onDisposeError;
    return this.standIn.visit();
  }

  waitFor(dep: Dep, notReady: ContainerError): Promise<unknown> {
    return this.firstRender ? this.firstRender.waitFor(dep, notReady) : this.load(dep);
  }

  load(dep: Dep): ReturnType<Loader['load']> {
    const settled = this.loader.load(dep);
    this.lease.renewAfter(settled);
    return settled;
  }

  private dispose(): void {
    this.container.dispose().catch(this.onDisposeError ?? ((error: unknown) => console.error(error)));
  }
}
