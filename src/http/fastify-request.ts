import { AsyncLocalStorage } from 'node:async_hooks';
import { finished, type Readable } from 'node:stream';
import type { FastifyReply, FastifyRequest } from 'fastify';
import { copyHeaders, resetHeaders, type HeaderValues } from './error-headers.js';
import type { Exchange } from './exchange.js';
import type { Origin, Registration } from './fastify-internals.js';
import { isClosed, whenClosed } from './node-close.js';
import { NodeResponse } from './node-response.js';
import type { OpenedScope } from './opened-scope.js';
import { slot, type Slot } from './slots.js';

/** Where `request` keeps its {@link FollowedRequest}. */
export const followedRequests: Slot<FollowedRequest> = slot('fastify');

/** Follows one request through Fastify's hooks and handlers. */
export class FollowedRequest {
  readonly exchange: Exchange;
  readonly #request: FastifyRequest;
  readonly #reply: FastifyReply;
  readonly #response: NodeResponse;
  readonly #headersBefore: HeaderValues;
  readonly #scopes: { readonly registration: Registration; readonly opened: OpenedScope }[] = [];
  /** Ends the hold of the latest step that returned a promise. */
  #releaseStep: (() => void) | undefined;
  /** Present while a step is to go on, or to reply, from a callback. */
  #callback: { release?: () => void } | undefined;
  /** Whether a step awaits a reply that a callback has yet to send. */
  #replyAwaited = false;
  #replying = false;
  #reachedHandler = false;

  constructor(exchange: Exchange, request: FastifyRequest, reply: FastifyReply) {
    this.exchange = exchange;
    this.#request = request;
    this.#reply = reply;
    this.#headersBefore = copyHeaders(reply.getHeaders());
    this.#response = new NodeResponse(exchange, request.raw, reply.raw, {
      Storage: AsyncLocalStorage,
      send: (error) => this.#sendError(error),
    });
    this.#watchAwaiting();
    whenClosed(request.raw, reply.raw, () => this.#watchParsing());
  }

  /** Takes on the scope that one registration of the plugin has opened. */
  add(registration: Registration, opened: OpenedScope): void {
    this.#scopes.push({ registration, opened });
  }

  /** Runs a step in the scope that it was added under, and holds the request until its promise has settled. */
  run(origin: Origin, step: () => unknown): unknown {
    this.#response.gate.guard();
    const result = this.#scopeFor(origin).resume(step);
    if (result === this.#reply || !isThenable(result)) return result;
    // Fastify is given the promise, because a query builder would run again for a second then().
    const promise = Promise.resolve(result);
    this.#releaseStep = this.exchange.holdUntilSettled(promise);
    return promise;
  }

  /** Like {@link run}, for the route's handler. */
  runHandler(origin: Origin, handler: () => unknown): unknown {
    this.#reachedHandler = true;
    this.exchange.moveTo(this.#scopeFor(origin));
    if ((this.#request as { ws?: boolean }).ws) return this.#upgrade(() => this.run(origin, handler));

    const calledBack = this.expectCallback();
    const result = this.run(origin, handler);
    if (!(result instanceof Promise)) return result;
    const returned = (payload: unknown): void => {
      if (this.#replyAwaited) return;
      calledBack();
      // Fastify sends nothing for a handler that returns nothing to a client who has left.
      const { raw, sent } = this.#reply;
      const mayAnswerLater = sent && !raw.headersSent;
      if (payload === undefined && !mayAnswerLater && isClosed(this.#request.raw, raw)) this.#response.answered();
    };
    result.then(returned, calledBack);
    return result;
  }

  /** Notes a step whose end only a callback shows. Returns the function to call at that end. */
  expectCallback(): () => void {
    const callback: { release?: () => void } = (this.#callback = {});
    return () => {
      callback.release?.();
      if (this.#callback === callback) this.#callback = undefined;
    };
  }

  /** Notes an error on its way to the error handler. */
  onError(error: unknown): void {
    this.exchange.fail(error);
    const callback = this.#callback;
    if (!callback || (error as { code?: unknown } | undefined)?.code !== 'FST_ERR_HANDLER_TIMEOUT') return;
    // Fastify answers in the step's place. The step has ended when it calls back, or tries to reply.
    const release = (callback.release ??= this.exchange.lifetime.hold());
    const reply = this.#reply;
    const { send } = reply;
    reply.send = (...args) => {
      if (reply.sent) release();
      return send.apply(reply, args);
    };
  }

  /** Notes the body that is about to be sent. */
  onSend(payload: unknown): void {
    this.#callback = undefined;
    this.#replying = true;
    if (typeof payload !== 'object' || !payload) return;
    const { getReader, body, resume } = payload as Partial<ReadableStream & Response & Readable>;
    const isHead = this.#request.method === 'HEAD';
    if (typeof (getReader ?? body?.getReader) === 'function') {
      // For HEAD, Fastify cancels it as it does after a hang-up.
      if (isHead) this.exchange.lifetime.hold();
      else this.#response.holdIfCutOff();
    } else if (typeof resume === 'function' && (isHead || this.#reply.statusCode === 204)) {
      // Fastify answers at once, and reads the stream to its end in the background.
      finished(payload as Readable, { writable: false }, this.exchange.lifetime.hold());
    }
  }

  #scopeFor(origin: Origin): OpenedScope {
    let nearest = this.#scopes[0]!;
    if (this.#scopes.length === 1) return nearest.opened;
    const covering = this.#scopes.filter(({ registration }) => registration.covers(origin));
    if (covering.length > 0) nearest = covering.reduce((a, b) => (b.registration.surrounds(a.registration) ? a : b));
    return nearest.opened;
  }

  /** A WebSocket's handshake is written straight to the socket, and its response is never ended. */
  #upgrade(handler: () => unknown): unknown {
    const shakeHands = (): unknown => {
      this.#response.answered();
      return handler();
    };
    const commit = this.exchange.settle(101);
    if (!commit) return shakeHands();
    return commit.then(shakeHands, (error: unknown) => {
      this.#reset();
      throw error;
    });
  }

  /**
   * A step that awaits or returns `reply` waits for the response. After a hang-up, Fastify 5 never lets it go on. Fastify
   * 4 does so at once, and sends an empty 200 that would commit work which a callback is still doing.
   */
  #watchAwaiting(): void {
    const reply = this.#reply;
    const { then } = reply;
    reply.then = (fulfilled, rejected) => {
      this.#replyAwaited ||= !this.#replying;
      if (reply.sent) return then.call(reply, fulfilled, rejected);
      let waiting = true;
      const resume = (): void => {
        if (waiting) fulfilled();
        waiting = false;
      };
      then.call(reply, () => void ((reply.sent || reply.raw.headersSent) && resume()), rejected);
      const release = this.#releaseStep;
      // Not resumed unless the reply was sent: after a hook, Fastify would go on to the handler.
      this.#response.whenDone(() => queueMicrotask(() => (reply.sent ? resume() : release?.())));
    };
  }

  /** If the client has left during an earlier hook, Fastify's parser waits for ever for the body. */
  #watchParsing(): void {
    const { raw } = this.#request;
    if (this.#reachedHandler || this.#replying) return;
    raw.on('newListener', (event) => {
      if (event === 'data' && raw.destroyed && !this.#reachedHandler) this.#response.giveUp();
    });
  }

  #reset(): void {
    const reply = this.#reply;
    if (reply.raw.headersSent) return;
    for (const name of String(reply.getHeader('trailer') ?? '').split(' ')) reply.removeTrailer(name);
    resetHeaders(reply, this.#headersBefore, (name, value) => reply.header(name, value));
    reply.code(500);
  }

  #sendError(error: unknown): void {
    // Fastify does nothing more for a hijacked reply.
    if (this.#reply.sent) return this.#response.sendPlainError(error);
    this.#reset();
    this.#reply.send(error);
  }
}

function isThenable(value: unknown): value is PromiseLike<unknown> {
  return typeof (value as PromiseLike<unknown> | null | undefined)?.then === 'function';
}
