import type { Lease } from './lease.js';

/** What all the scopes under one provided container share. */
export class Tree {
  /** How many scopes have been committed. React holds no render back across the commit of another. */
  commits = 0;
  private readonly hydrating = new Set<Lease>();

  /** Stops the clock of a scope that was opened while hydrating. */
  addHydrating(lease: Lease): void {
    lease.isTimed = false;
    this.hydrating.add(lease);
  }

  /** Called when React has turned to other work. It renders one thing at a time, so a hydration that is not committed is lost. */
  timeHydrating(): void {
    for (const lease of this.hydrating) {
      lease.isTimed = true;
      lease.renew();
    }
    this.hydrating.clear();
  }
}
