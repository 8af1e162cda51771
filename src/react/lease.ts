// A scope is opened during a render, so that its services are there at once. React may never commit that render, and
// does not say so. A lease therefore runs out, unless the render shows signs of life or is committed.
import * as React from 'react';
import { Countdown } from './countdown.js';

const tickMs = 150;
/** Longer than React holds back a finished render: 500 ms in version 18, and 300 ms in 19. */
const graceTicks = 5;

/** From 19.2, passive effects also end when an `<Activity>` hides a component, which stays mounted. */
const hasActivity = 'Activity' in React;

/** Decides when the scope of a `<Scope>` ends. */
export class Lease {
  isCommitted = false;
  hasEnded = false;
  /** Off while rendering on a server or hydrating. Either may pause for any length of time, and then go on. */
  isTimed = true;
  /** How many times the usual grace it gets. */
  patience = 1;
  /** Whether the grace has passed without a sign of life. */
  isIdle = false;
  /** Called when it becomes idle. */
  onIdle = (): void => this.end();

  private readonly endListeners: (() => void)[] = [];
  private pendingLoads = 0;
  /** The graces that have run out since the last sign of life, as `extendUpTo` has counted them. */
  private idleMs = 0;
  private isInserted = false;
  private hasPassiveEffect = false;
  private readonly countdown = new Countdown(tickMs, () => {
    if (this.pendingLoads > 0) return;
    this.isIdle = true;
    this.onIdle();
  });

  constructor(private readonly outer: Lease | undefined) {}

  whenEnded(listener: () => void): void {
    this.endListeners.push(listener);
  }

  /** A sign of life, which counts for the scopes around this one too. */
  renew(): void {
    if (this.isCommitted || this.hasEnded) return;
    this.isIdle = false;
    this.idleMs = 0;
    if (this.isTimed) this.countdown.start(graceTicks * this.patience);
    this.outer?.renew();
  }

  /** Gives an idle lease one more grace, unless it has been idle for `limitMs` in all. Returns whether it did. */
  extendUpTo(limitMs: number): boolean {
    this.idleMs += graceTicks * tickMs;
    if (this.idleMs >= limitMs) return false;
    this.isIdle = false;
    this.countdown.start(graceTicks);
    return true;
  }

  /** Keeps the scope while a service is being created in it. `work` must not reject. */
  renewAfter(work: Promise<unknown>): void {
    if (this.isCommitted) return;
    this.pendingLoads++;
    void work.then(() => {
      this.pendingLoads--;
      this.renew();
    });
    this.outer?.renewAfter(work);
  }

  /** For `useInsertionEffect`, the only effect that neither StrictMode, Suspense nor Activity ends early. */
  insertionEffect(): () => void {
    this.isCommitted = this.isInserted = true;
    this.countdown.stop();
    return () => {
      this.isInserted = false;
      this.endIfUnmounted();
    };
  }

  /** For `useEffect`. The children's effects are cleaned up along with this one, and may still use their services. */
  passiveEffect(): () => void {
    this.hasPassiveEffect = true;
    return () => {
      this.hasPassiveEffect = false;
      this.endIfUnmounted();
    };
  }

  end(): void {
    if (this.hasEnded) return;
    this.hasEnded = true;
    this.countdown.stop();
    for (const listener of this.endListeners.splice(0)) listener();
  }

  private endIfUnmounted(): void {
    // By then StrictMode has run the effect again, and every child has cleaned up.
    queueMicrotask(() => {
      // Before 19.2, an insertion effect is not cleaned up if its component is removed while Suspense hides it.
      const isMounted = this.hasPassiveEffect || (hasActivity && this.isInserted);
      if (!isMounted) this.end();
    });
  }
}
