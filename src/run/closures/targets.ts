// A handle outlives the call that made it, so what it leads to can change under it.
import { linkDependency, relink } from '../../graph/link/link.js';
import type { HandleNode } from '../../graph/node.js';
import { admit } from '../calls/routes.js';
import { isClosed, type Resolver, type ScopeState } from '../state/scope.js';

/** What one injected handle leads to: the dependency at `index` of its node. */
export class Target {
  private resolver: Resolver | undefined = undefined;
  private seenCount: number;

  constructor(
    /** The handle as it was last linked. */
    public handleNode: HandleNode,
    private readonly scope: ScopeState,
    private readonly index = 0,
  ) {
    this.seenCount = scope.shared.tree.changeCount;
  }

  /** The resolver for the bindings as they are now. */
  current(): Resolver {
    const { resolver } = this;
    return resolver !== undefined && this.seenCount === this.scope.shared.tree.changeCount ? resolver : this.find();
  }

  private find(): Resolver {
    const { scope, handleNode } = this;
    const { engine, changeCount } = scope.shared.tree;
    let target = handleNode.deps[this.index]!;
    if (this.seenCount === changeCount) return (this.resolver = engine.resolverOf(target));
    if (this.resolver && isClosed(scope)) return this.resolver;
    engine.catchUp(scope);
    const { site } = scope.shared;
    // The list of names stays as it was. Each name leads to what it is bound to now.
    if (handleNode.handle === 'byName') target = linkDependency(site, target.key, handleNode.view);
    else target = (this.handleNode = relink(site, handleNode) as HandleNode).deps[0]!;
    this.resolver = admit(target, scope);
    this.seenCount = changeCount;
    return this.resolver;
  }
}
