import type { Renderer } from './environment.js';
import { Attempt } from './first-render.js';
import { longestHoldMs } from './held-commit.js';
import { OpenScope, type ScopeRequest } from './open-scope.js';
import type { Trial } from './trial.js';

/** The state of one `<Scope>`: the scope that is on the page, and those of renders that are not committed yet. */
export class ScopeSlot {
  /** Goes up when what has been rendered is out of date. */
  version = 0;
  /** What the first render puts ahead of the children, if it is not the first try. */
  trial: Trial | undefined;
  private current: OpenScope | undefined;
  /** A transition may be tried many times, with urgent renders in between, and must find its scope again. */
  private drafts: OpenScope[] = [];

  /** @param callRoll Has React render the `<Scope>` again. A draft that is still wanted is then used, and so not idle. */
  constructor(private readonly callRoll: () => void) {}

  scopeFor(request: ScopeRequest, renderer: Renderer): OpenScope {
    if (this.current?.serves(request)) return this.current;
    const draft = this.drafts.find((scope) => scope.serves(request));
    draft?.lease.renew();
    return draft ?? this.open(request, renderer);
  }

  /** For `useInsertionEffect`. */
  commit(scope: OpenScope): () => void {
    const cleanUp = scope.lease.insertionEffect();
    scope.firstRender?.onCommit();
    scope.firstRender = undefined;
    scope.tree.commits++;
    scope.tree.timeHydrating();
    this.current = scope;
    this.drafts = this.drafts.filter((draft) => draft !== scope);
    if (this.trial) this.version++;
    this.trial = undefined;
    return cleanUp;
  }

  /** Called when the render that `callRoll` asked for is committed. */
  endIdleDrafts(): void {
    for (const { lease } of this.drafts) if (lease.isIdle) queueMicrotask(() => lease.end());
    this.drafts = this.drafts.filter(({ lease }) => !lease.isIdle);
  }

  private open(request: ScopeRequest, renderer: Renderer): OpenScope {
    const scope = new OpenScope(request, renderer === 'server');
    const { lease } = scope;
    this.drafts.push(scope);
    if (renderer === 'server') return scope;

    const commitsBefore = scope.tree.commits;
    lease.onIdle = () => {
      if (this.current && !this.current.lease.hasEnded) return this.callRoll();
      if (scope.tree.commits === commitsBefore && lease.extendUpTo(longestHoldMs())) return;
      this.version++;
      lease.end();
    };
    lease.whenEnded(() => {
      // The <Scope> has unmounted, so no roll call would be answered.
      if (this.current === scope) for (const draft of this.drafts) if (draft.lease.isIdle) draft.lease.end();
    });
    if (this.current) return scope;

    const attempt = (scope.firstRender = new Attempt(scope, renderer === 'hydration'));
    this.trial = attempt.trial;
    if (renderer === 'hydration') scope.tree.addHydrating(lease);
    else scope.tree.timeHydrating();
    return scope;
  }
}
