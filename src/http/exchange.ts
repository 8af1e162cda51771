import { RequestLifetime, after } from './lifetime.js';
import type { OpenedScope } from './opened-scope.js';
import type { Outcome } from './options.js';
import { rollBackAll, settleAll } from './settling.js';
import { scopeSlot, slot, type Slot } from './slots.js';

/** Where a framework's request object keeps its exchange. */
export const exchangeSlot: Slot<Exchange> = slot('exchange');

/**
 * One request and its response. It settles and ends the request's scopes, of which there are several under nested
 * requestScopes. They share one outcome, and go innermost first.
 */
export class Exchange {
  readonly lifetime: RequestLifetime = new RequestLifetime({
    onOverstay: () => this.#startGraceTime(),
    onIdle: () => void this.end(),
  });
  /** In the order in which they were opened. */
  readonly scopes: OpenedScope[] = [];
  /** The scope of the step that the request has reached. */
  current!: OpenedScope;
  /** Gives the status for a request that is over without having sent anything. Without it, that rolls back. */
  finalStatus: (() => number) | undefined;
  /** Is called once every scope has been disposed, and any failure reported. */
  onEnded: (() => void) | undefined;

  #failure: { readonly error: unknown; readonly hadWork: boolean } | undefined;
  #outcome: Outcome | undefined;
  #settling: Promise<void> | undefined;
  #graceTimers: (() => void)[] | undefined;
  #over = false;

  /** Whether it has been decided to commit or to roll back. */
  get settled(): boolean {
    return this.#outcome !== undefined;
  }

  /** Whether the scopes are gone or going. */
  get over(): boolean {
    return this.#over;
  }

  /** Whether an error has been thrown. */
  get failed(): boolean {
    return this.#failure !== undefined;
  }

  /** Whether something has been built that waits for a commit or a rollback. */
  get needsSettling(): boolean {
    return this.scopes.some(({ work }) => work.needsSettling);
  }

  /** Takes on a scope that has just been opened. */
  add(opened: OpenedScope): void {
    this.scopes.push(opened);
    this.moveTo(opened);
    this.#graceTimers?.push(this.#endAfterGraceTime(opened));
    // Nothing would commit it later, and this way building a service with a commit hook is an error.
    if (this.settled) void opened.work.rollBack();
  }

  /** Makes a scope the one that scopeOf() gives, where the async context does not say otherwise. */
  moveTo(opened: OpenedScope): void {
    this.current = opened;
    scopeSlot.set(opened.request, opened.scope);
  }

  /** Notes an error, even one that is handled later. The first one counts. */
  fail(error: unknown): void {
    this.#failure ??= { error, hadWork: this.needsSettling };
  }

  /** The request goes on after an error. That is forgiven only if it cannot have left work half done. */
  recover(): void {
    if (!this.#failure?.hadWork) this.#failure = undefined;
  }

  /** Calls a middleware or handler in the current scope. Notes its error, and holds the scopes until it is done. */
  follow<R>(step: () => R): R {
    let result: R;
    try {
      result = this.current.resume(step);
    } catch (error) {
      this.fail(error);
      throw error;
    }
    if (!(result instanceof Promise)) return result;
    this.holdUntilSettled(result);
    // A new promise, so that a rejection which the caller ignores is still reported as unhandled.
    return result.then() as R;
  }

  /** Holds the scopes until the promise of a step has settled, and notes its error. Returns the hold's release. */
  holdUntilSettled(step: Promise<unknown>): () => void {
    const release = this.lifetime.hold();
    step.then(release, (error: unknown) => {
      this.fail(error);
      release();
    });
    return release;
  }

  /** Commits or rolls back, once. Gives a promise only if the response has to wait; it rejects if a commit fails. */
  settle(status: number): Promise<void> | undefined {
    if (this.settled) return this.#settling;
    this.#outcome = { status, threw: this.failed, error: this.#failure?.error };
    let settling: Promise<void> | undefined;
    try {
      settling = settleAll(this.#innermostFirst(), this.#outcome);
    } catch (error) {
      settling = Promise.reject(error);
    }
    return (this.#settling = settling?.catch(async (error: unknown) => {
      await rollBackAll(this.#innermostFirst());
      throw error;
    }));
  }

  /** Ends the request now, whatever holds it. */
  async end(): Promise<void> {
    if (this.#over) return;
    this.#over = true;
    this.#graceTimers?.forEach((stop) => stop());
    // With no client left, a failed commit has no response to spoil.
    const report = this.settled ? () => {} : (error: unknown) => this.current.report(error);
    const settling = this.finalStatus ? this.settle(this.finalStatus()) : this.#settling;
    if (settling) await settling.catch(report);
    for (const opened of this.#innermostFirst()) await opened.end();
    this.onEnded?.();
  }

  #innermostFirst(): OpenedScope[] {
    return [...this.scopes].reverse();
  }

  #startGraceTime(): void {
    if (!this.#over) this.#graceTimers = this.scopes.map((opened) => this.#endAfterGraceTime(opened));
  }

  #endAfterGraceTime(opened: OpenedScope): () => void {
    return after(opened.graceMs, () => {
      if (this.scopes.some(({ graceMs }) => graceMs > opened.graceMs)) return void opened.end();
      // The handler has not ended, so its status means nothing yet.
      this.finalStatus = undefined;
      void this.end();
    });
  }
}
