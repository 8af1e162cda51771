// React does not tell a component which <Suspense> is above it. To find out whether there is one between a <Scope> and
// the component that waits, the Scope renders its children inside a boundary of its own and sees whether that is reached.
import { createElement, Suspense, type ReactElement, type ReactNode } from 'react';
import type { Dep } from 'tenon-di';
import { SourceContext, type Source } from './context.js';
import type { OpenScope } from './open-scope.js';

/** Each call makes a new one, so that React's listeners on it can be collected. */
const forever = (): Promise<never> => new Promise(() => {});

function NeverReady(): never {
  throw forever();
}

function Notice({ run }: { run: Run }): null {
  run.reachedScope = true;
  return null;
}

/** One render of the children, with the services of one scope. */
class Run {
  /** Whether something suspended with no boundary between it and the `<Scope>`. */
  reachedScope = false;
  /** Whether a component waited for a service that has been loaded before. */
  waitedAgain = false;
  private readonly source: Source;

  constructor(scope: OpenScope, wasLoaded: (dep: Dep) => boolean) {
    const { container, loader, tree, depth, lease } = scope;
    const visit = (): Source => {
      const live = scope.visit();
      return live === scope ? this.source : live;
    };
    const waitFor: Source['waitFor'] = (dep, notReady) => {
      if (wasLoaded(dep)) this.waitedAgain = true;
      // Nothing waits for this, but the next trial will know of it.
      else void scope.waitFor(dep, notReady);
      return forever();
    };
    this.source = { container, loader, tree, depth, lease, visit, waitFor };
  }

  render(children: ReactNode): ReactElement {
    const provider = createElement(SourceContext.Provider, { value: this.source }, children);
    return createElement(Suspense, { fallback: createElement(Notice, { run: this }) }, provider);
  }
}

/** Renders the children twice, out of sight: once while the service is not ready, and once when it is. */
export class Trial {
  private readonly waiting: Run;
  private readonly ready: Run;

  constructor(scope: OpenScope, earlier: OpenScope, wasLoaded: (dep: Dep) => boolean) {
    this.waiting = new Run(scope, wasLoaded);
    this.ready = new Run(earlier, wasLoaded);
  }

  /** Known once the trial has been rendered. Undefined if no component had to wait again. */
  get verdict(): 'boundary' | 'no boundary' | 'unknown' | undefined {
    const { waiting, ready } = this;
    if (!waiting.waitedAgain) return undefined;
    if (!waiting.reachedScope) return 'boundary';
    // If the Scope is reached though the service is ready, then something else in it has no boundary, such as a lazy().
    return ready.reachedScope && !ready.waitedAgain ? 'unknown' : 'no boundary';
  }

  /** It shows nothing and runs no effect, because its last child never stops suspending. */
  render(children: ReactNode): ReactElement {
    const runs = [this.waiting.render(children), this.ready.render(children)];
    return createElement(Suspense, { fallback: null }, ...runs, createElement(NeverReady));
  }
}
