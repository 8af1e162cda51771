// When a component suspends, React throws away all that is new up to the nearest <Suspense>. If that includes a <Scope>,
// the next try opens another scope, whose async service is again not ready, and so on for ever. This file notices the
// repetition. It is not proof, since something else may be holding the page back, so a trial decides (trial.ts).
import type { ContainerError, Dep } from 'tenon-di';
import type { Failure } from './failure.js';
import { suspenseOutsideScope } from './messages.js';
import type { FirstRender, OpenScope } from './open-scope.js';
import { sameDependency, sameItems } from './same-dependency.js';
import type { Tree } from './tree.js';
import { Trial } from './trial.js';

/** What has become of the first renders of one `<Scope>`, as far as it can be known: by its kind and its depth. */
class History {
  /** Each dependency that finished loading in a scope that was not committed, with the latest such scope. */
  loaded: { dep: Dep; scope: OpenScope; failure: Failure | undefined }[] = [];
  /** Whether a render has had to wait for one of those again. */
  hasRepeated = false;
  /** How many trials in a row could not be held, because the scope before had already ended. */
  missedTrials = 0;

  find(dep: Dep): History['loaded'][number] | undefined {
    return this.loaded.find((entry) => sameDependency(entry.dep, dep));
  }

  clear(): void {
    this.loaded = [];
    this.hasRepeated = false;
    this.missedTrials = 0;
  }
}

/** By tree, then by kind, then by depth. A plain scope is filed under its tree. */
const histories = new WeakMap<Tree, WeakMap<object, History[]>>();

function historyOf({ tree, request, depth }: OpenScope): History {
  const byKind = histories.get(tree) ?? new WeakMap<object, History[]>();
  const kind = request.kind ?? tree;
  const byDepth = byKind.get(kind) ?? [];
  histories.set(tree, byKind.set(kind, byDepth));
  return (byDepth[depth] ??= new History());
}

/** One try at mounting a `<Scope>` in a browser. */
export class Attempt implements FirstRender {
  /** To be rendered ahead of the children. */
  readonly trial: Trial | undefined;
  private readonly history: History;
  private readonly isSuspect: boolean;
  private wake = (): void => {};
  private readonly woken = new Promise<void>((resolve) => (this.wake = resolve));

  constructor(
    private readonly scope: OpenScope,
    private readonly isHydrating: boolean,
  ) {
    const history = (this.history = historyOf(scope));
    this.isSuspect = history.hasRepeated;
    if (!this.isSuspect || isHydrating) return;

    const earlier = history.loaded.map((entry) => entry.scope).find((one) => !one.container.disposed);
    history.missedTrials = earlier ? 0 : history.missedTrials + 1;
    scope.lease.patience += history.missedTrials;
    if (!earlier) return;
    this.trial = new Trial(scope, earlier, (dep) => history.find(dep) !== undefined);
    scope.lease.whenEnded(() => {
      // The boundary may be missing after all, and then React is waiting for nobody else.
      if (this.trial?.verdict === 'unknown') this.wake();
    });
  }

  waitFor(dep: Dep, notReady: ContainerError): Promise<unknown> {
    const before = this.history.find(dep);
    if (before && before.scope !== this.scope) {
      const { failure } = before;
      if (failure && !failure.isForgotten && sameItems(before.scope.values, this.scope.values)) failure.throw();
      // React hydrates the inside of a <Suspense> only after it has committed the outside, so this needs no trial.
      const isProven = this.isHydrating ? this.isSuspect : this.trial?.verdict === 'no boundary';
      if (isProven) throw failure ? failure.error : suspenseOutsideScope(notReady);
      this.history.hasRepeated = true;
    }

    const settled = this.scope.load(dep).then((failure) => {
      if (this.scope.lease.isCommitted) return;
      const others = this.history.loaded.filter((entry) => !sameDependency(entry.dep, dep));
      this.history.loaded = [{ dep, scope: this.scope, failure }, ...others];
    });
    // Something else is holding the page back. Waking React now would only make it open one more scope.
    return before && this.trial?.verdict ? settled.then(() => this.woken) : settled;
  }

  onCommit(): void {
    this.history.clear();
    this.wake();
  }
}
