// A handle outlives the call that made it, so what it leads to can change under it.
import { linkDependency, relink } from '../../graph/link/link.js';
import type { HandleNode } from '../../graph/node.js';
import { isRefused } from '../../graph/report/problems.js';
import { resolverOrThrow } from '../calls/routes.js';
import { noteLateDependency } from '../disposal/order.js';
import { isClosed } from '../state/ancestors.js';
import type { Resolver, ScopeState } from '../state/scope.js';

/** What one injected handle leads to: the dependency at `index` of its node. */
export class Target {
  private resolver: Resolver | undefined = undefined;
  private seenCount: number;
  private readonly injectedAs: HandleNode;

  constructor(
    /** The handle as it was last linked. */
    public handleNode: HandleNode,
    private readonly scope: ScopeState,
    private readonly index = 0,
  ) {
    this.injectedAs = handleNode;
    this.seenCount = scope.siteState.tree.changeCount;
  }

  /** The resolver for the bindings as they are now. */
  current(): Resolver {
    const { resolver } = this;
    return resolver !== undefined && this.seenCount === this.scope.siteState.tree.changeCount ? resolver : this.find();
  }

  private find(): Resolver {
    const { scope, handleNode } = this;
    const { upcalls, changeCount } = scope.siteState.tree;
    const linked = handleNode.deps[this.index]!;
    if (this.seenCount === changeCount) return (this.resolver = upcalls.resolverOf(linked));
    upcalls.catchUp(scope);
    const { site } = scope.siteState;
    // The list of names stays as it was. Each name leads to what it is bound to now.
    const isMap = handleNode.handle === 'byName';
    const now = isMap ? handleNode : (relink(site, handleNode) as HandleNode);
    const target = isMap ? linkDependency(site, linked.key, handleNode.view) : now.deps[0]!;
    // The caller is to hear that the scope is disposed, and not what else is wrong.
    if (isClosed(scope) && isRefused(target, !!scope.parent)) return upcalls.resolverOf(linked);
    this.resolver = resolverOrThrow(target, scope);
    this.handleNode = now;
    noteLateDependency(scope, this.injectedAs, target);
    this.seenCount = changeCount;
    return this.resolver;
  }
}
