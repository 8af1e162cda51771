import { AsyncLocalStorage } from 'node:async_hooks';
import type { IncomingMessage, ServerResponse } from 'node:http';
import type { Exchange } from './exchange.js';
import { NodeResponse } from './node-response.js';
import { slot, type Slot } from './slots.js';

/** Express's `next`. */
export type Next = (signal?: unknown) => void;

/** Where `req` keeps its {@link ExpressRequest}. */
export const expressRequests: Slot<ExpressRequest> = slot('express');

/** Follows one request from layer to layer. A layer is Express's word for a middleware, a handler or a router. */
export class ExpressRequest {
  readonly exchange: Exchange;
  readonly response: NodeResponse;
  readonly #res: ServerResponse;
  /** That of the latest layer, so that a failed commit meets the error handlers that a throw there would. */
  #next: Next;
  #layersEntered = 0;
  /** The latest error that was passed to `next`. */
  #forwarded: unknown;

  constructor(exchange: Exchange, req: IncomingMessage, res: ServerResponse, next: Next) {
    this.exchange = exchange;
    this.#res = res;
    this.#next = next;
    this.response = new NodeResponse(exchange, req, res, {
      Storage: AsyncLocalStorage,
      send: (error) => this.#next(error),
    });
  }

  /** Notes that a layer is about to run, and returns the `next` to give it. */
  enterLayer(next: Next, handlesErrors: boolean): Next {
    const { exchange } = this;
    const { gate } = this.response;
    const scopeAtEntry = exchange.current;
    const ordinal = ++this.#layersEntered;
    gate.guard();

    const proceed: Next = (signal) => {
      // A requestScope inside a router or a route ends with it. One that is this very layer goes on.
      if (exchange.current === scopeAtEntry || this.#layersEntered === ordinal) return next(signal);
      exchange.moveTo(scopeAtEntry);
      scopeAtEntry.resume(() => next(signal));
    };
    return (this.#next = (signal) => {
      if (isError(signal)) this.#forward(signal);
      else if (handlesErrors) exchange.recover();
      if (!gate.pending) return proceed(signal);
      // Express's final handler would cut off a response that looks sent but is still held.
      const release = exchange.lifetime.hold();
      void gate.pending.then((sent) => {
        release();
        if (sent) proceed(signal);
        else if (isError(signal)) scopeAtEntry.report(signal);
      });
    });
  }

  /** Passes on the rejection of an async handler, unless a package such as express-async-errors has done so. */
  forwardRejection(error: unknown, next: Next): void {
    if (error !== this.#forwarded || !error) next(error || new Error('A handler rejected without an error.'));
  }

  #forward(error: unknown): void {
    this.#forwarded = error;
    this.exchange.fail(error);
    // Express destroys the socket of a response that has begun, and never ends it.
    if (this.#res.headersSent) this.response.answered();
  }
}

function isError(signal: unknown): boolean {
  return Boolean(signal) && signal !== 'route' && signal !== 'router';
}
