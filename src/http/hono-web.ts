import type { Context } from 'hono';
import type { Exchange } from './exchange.js';
import { hasResponse, whenResponseTaken } from './hono-dispatch.js';
import { followBody } from './web-response.js';

/** Ties an exchange to a request of the Fetch API, where there is no server's response to follow. */
export class WebRequest {
  readonly #c: Context;
  readonly #exchange: Exchange;
  /** Present while the scope is held for the code that runs after requestScope has returned. */
  #releaseWayOut: (() => void) | undefined;

  constructor(c: Context, exchange: Exchange) {
    this.#c = c;
    this.#exchange = exchange;
    const { signal } = c.req.raw;
    const hungUp = (): void => exchange.lifetime.close();
    if (signal.aborted) hungUp();
    signal.addEventListener('abort', hungUp);
    const ended = new Promise<void>((resolve) => (exchange.onEnded = resolve));
    keepWorkerAlive(
      c,
      ended.then(() => signal.removeEventListener('abort', hungUp)),
    );
    // If it is finalized already, a timeout has answered while earlier middleware was at work.
    if (c.req.routeIndex > 0 && !c.finalized) this.#holdForWayOut();
  }

  /** The later middleware has returned. Closes the lifetime when the body of its response is complete. */
  async followResponse(): Promise<void> {
    const c = this.#c;
    if (!hasResponse(c)) this.#releaseWayOut?.();
    if (!hasResponse(c) || c.req.method === 'HEAD') return this.#exchange.lifetime.close();
    const response = await followBody(this.#exchange, c.res);
    // Assigning over a response would copy it, and turn a complete body back into a stream.
    c.res = undefined;
    c.res = response;
  }

  /** requestScope is about to throw. A failed commit has yet to meet the error handler; any other error has got past it. */
  followError(): void {
    if (this.#exchange.settled) this.#holdForWayOut();
    else this.#releaseWayOut?.();
    this.#exchange.lifetime.close();
  }

  #holdForWayOut(): void {
    if (this.#releaseWayOut) return;
    const { lifetime } = this.#exchange;
    const release = (this.#releaseWayOut = lifetime.hold());
    whenResponseTaken(this.#c, () => {
      release();
      // A timeout ahead of requestScope answers while the handler is still running.
      if (this.#c.error && !this.#exchange.settled) lifetime.close();
      lifetime.endIfIdle();
    });
  }
}

/** A worker is frozen as soon as it has answered, unless it is told of the work that is left. */
function keepWorkerAlive(c: Context, work: Promise<void>): void {
  try {
    c.executionCtx.waitUntil(work);
  } catch {
    // Hono throws on platforms that have no execution context, and those need none.
  }
}
