// Types only: the Hono entry uses this file, and must load where Node's modules do not exist.
import type { OutgoingHttpHeader, ServerResponse } from 'node:http';
import type { Exchange } from './exchange.js';
import {
  HeldResponse,
  SENDING_METHODS,
  sizeOf,
  type Send,
  type SendCall,
  type SendingMethod,
} from './held-response.js';

/** What a {@link ResponseGate} reports. */
export interface GateEvents {
  /** A call of `end()` has gone through. */
  onEnd(): void;
  /** The commit failed, and nothing has been sent. `ended` says whether the application was done writing. */
  onFailure(error: unknown, ended: boolean): void;
}

/**
 * Settles a request at the first call that would send part of its response. If it has a hook to run, that
 * call and those after it wait. Otherwise all pass straight through.
 */
export class ResponseGate {
  readonly #exchange: Exchange;
  readonly #res: ServerResponse & Record<SendingMethod, Send>;
  readonly #events: GateEvents;
  readonly #guards: Partial<Record<SendingMethod, Send>> = {};
  #open = false;
  #held: HeldResponse | undefined;
  /** Present while the response is held. Says whether it has gone out. */
  pending: Promise<boolean> | undefined;

  constructor(exchange: Exchange, res: ServerResponse, events: GateEvents) {
    this.#exchange = exchange;
    this.#res = res as never;
    this.#events = events;
    this.guard();
  }

  /**
   * Steps in front of whatever has wrapped the response since the last call. Middleware such as compression and
   * express-session passes `end()` on late or never, and having seen one response it refuses to send an error instead.
   */
  guard(): void {
    if (this.#open || this.#held) return;
    for (const method of SENDING_METHODS) {
      const send: Send = this.#res[method];
      if (send === this.#guards[method]) continue;
      this.#guards[method] = (...args) => this.#call({ method, send, args });
      (this.#res as Record<SendingMethod, Send>)[method] = this.#guards[method];
    }
  }

  #call(call: SendCall): unknown {
    if (!this.#open && !this.#held) this.#decide(call);
    if (this.#held) return this.#held.keep(call);
    if (call.method === 'end') this.#events.onEnd();
    return call.send.apply(this.#res, call.args);
  }

  #decide(call: SendCall): void {
    const status = Number(call.method === 'writeHead' ? call.args[0] : this.#res.statusCode);
    if (this.#exchange.needsSettling) this.#checkArguments(call);
    // If the adapter has settled the request itself, it also deals with a failure.
    const settling = this.#exchange.settled ? undefined : this.#exchange.settle(status);
    if (settling) this.#hold(new HeldResponse(this.#res, status), settling);
    else this.#open = true;
  }

  /** Has Node throw for a bad chunk or header while the request can still roll back. */
  #checkArguments(call: SendCall): void {
    sizeOf(call);
    const headers = call.method === 'writeHead' && call.args.at(-1);
    if (typeof headers !== 'object' || !headers || Array.isArray(headers)) return;
    for (const [name, value] of Object.entries(headers)) this.#res.setHeader(name, value as OutgoingHttpHeader);
  }

  #hold(held: HeldResponse, settling: Promise<void>): void {
    const release = this.#exchange.lifetime.hold();
    const open = (): void => {
      this.#open = true;
      this.#held = this.pending = undefined;
      release();
    };
    this.#held = held;
    this.pending = settling
      .then(
        () => {
          open();
          if (held.ended) this.#events.onEnd();
          held.release();
          return true;
        },
        (error: unknown) => {
          open();
          held.discard(error);
          // Wrappers that the handler itself put on have seen the success response.
          Object.assign(this.#res, this.#guards);
          this.#events.onFailure(error, held.ended);
          return false;
        },
      )
      // The code that made the faulty call has moved on, and cannot be thrown at.
      .catch((error: unknown) => {
        this.#exchange.current.report(error);
        this.#res.destroy();
        this.#events.onEnd();
        return false;
      });
  }
}
