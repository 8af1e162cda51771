// Types only: the Hono entry uses this file, and must load where Node's modules do not exist.
import type { IncomingMessage, ServerResponse } from 'node:http';
import type { Readable } from 'node:stream';
import { copyHeaders, resetHeaders, type HeaderValues } from './error-headers.js';
import type { Exchange } from './exchange.js';
import { withoutLateWrites } from './late-writes.js';
import type { AsyncStorageClass } from './nesting.js';
import { whenClosed } from './node-close.js';
import type { OpenedScope } from './opened-scope.js';
import { ResponseGate } from './response-gate.js';

/** How a framework takes over when a commit fails under a response that had begun. */
export interface ErrorRoute {
  readonly Storage: AsyncStorageClass;
  /** Hands the error to the framework's error handling. */
  send(error: unknown): void;
}

type Listener = ((...args: unknown[]) => void) & { listener?: unknown };

/**
 * Ties an exchange to a response of node:http or node:http2.
 *
 * The lifetime is held until the application has answered, also when nobody is listening any more: until `end()` is
 * called, or the stream that was piped into the response has been torn down.
 */
export class NodeResponse {
  readonly exchange: Exchange;
  readonly gate: ResponseGate;
  readonly #req: IncomingMessage;
  readonly #res: ServerResponse;
  readonly #route: ErrorRoute | undefined;
  readonly #headersBefore: HeaderValues;
  readonly #release: () => void;
  #source: Readable | undefined;
  #closed = false;
  #answered = false;
  #onDone: (() => void)[] | undefined;

  constructor(exchange: Exchange, req: IncomingMessage, res: ServerResponse, route?: ErrorRoute) {
    this.exchange = exchange;
    this.#req = req;
    this.#res = res;
    this.#route = route;
    this.#headersBefore = copyHeaders(res.getHeaders());
    this.#release = exchange.lifetime.hold();
    this.gate = new ResponseGate(exchange, res, {
      onEnd: () => this.answered(),
      onFailure: (error, ended) => this.#sendError(error, ended),
    });
    exchange.finalStatus = () => res.statusCode;
    res.on('pipe', (source: Readable) => {
      this.#source = source;
      if (this.#closed) this.#followSource(source);
    });
    whenClosed(req, res, () => this.#close());
  }

  /** Whether a stream has been piped into the response. */
  get piping(): boolean {
    return this.#source !== undefined;
  }

  /** The application has answered. An adapter also calls this when it knows that no answer will come. */
  answered(): void {
    this.#answered = true;
    this.#release();
    if (this.#closed) this.#onDone?.splice(0).forEach((action) => action());
  }

  /** The request is stuck, and will never be answered. It rolls back. */
  giveUp(): void {
    this.exchange.finalStatus = undefined;
    this.answered();
  }

  /** Calls `action` once the response is both closed and answered. */
  whenDone(action: () => void): void {
    if (this.#closed && this.#answered) action();
    else (this.#onDone ??= []).push(action);
  }

  /**
   * Keeps the scope for the whole grace time if the response is cut off while its body is a web stream. A server cancels
   * such a stream at once, although the producer runs on, and nothing shows when that has stopped.
   */
  holdIfCutOff(isStreaming: () => boolean = () => true): void {
    whenClosed(this.#req, this.#res, () => {
      if (!this.#res.writableEnded && isStreaming()) this.exchange.lifetime.hold();
    });
  }

  /** Leaves the listeners that wait for the response's end with the scope that they were added under. */
  keepListenersIn(opened: OpenedScope): void {
    const { exchange } = this;
    for (const event of ['finish', 'close']) {
      for (const listener of this.#res.rawListeners(event) as Listener[]) {
        const bound: Listener = (...args) => {
          const { current } = exchange;
          exchange.moveTo(opened);
          opened.resume(() => listener.apply(this.#res, args));
          exchange.moveTo(current);
        };
        // Node looks at `listener` when it is asked to remove one.
        this.#res.off(event, listener).on(event, Object.assign(bound, { listener: listener.listener ?? listener }));
      }
    }
  }

  /** Takes the status and headers of the success response back. */
  reset(): void {
    const res = this.#res;
    if (res.headersSent) return;
    res.statusCode = 500;
    if (this.#req.httpVersionMajor < 2) res.statusMessage = '';
    resetHeaders(res, this.#headersBefore, (name, value) => res.setHeader(name, value));
  }

  /** Answers for a framework that has handed the response over to the application. */
  sendPlainError(error: unknown): void {
    this.exchange.current.report(error);
    if (this.#res.headersSent) this.#res.destroy();
    else this.#res.writeHead(500, { 'content-type': 'text/plain; charset=utf-8' });
    this.#res.end('Internal Server Error');
  }

  #sendError(error: unknown, ended: boolean): void {
    const source = this.#source;
    this.#source = undefined;
    source?.unpipe?.(this.#res);
    this.reset();
    const route = this.#route;
    const failed = { res: this.#res, error, ended, Storage: route?.Storage, isOver: () => this.exchange.over };
    const stop = withoutLateWrites(failed, () => (route ? route.send(error) : this.sendPlainError(error)));
    this.whenDone(() => {
      stop();
      if (!source?.destroy) return;
      // No sooner, since frameworks destroy the response along with its source.
      whenTornDown(source, this.exchange.lifetime.hold(), true);
      source.destroy();
    });
  }

  #close(): void {
    this.#closed = true;
    this.#noteStreamError(this.#res.errored ?? this.#source?.errored);
    const ended = this.#res.writableEnded && !this.gate.pending;
    if (this.#answered || ended || wasUpgraded(this.#req)) this.answered();
    else if (this.#source) this.#followSource(this.#source);
    this.exchange.lifetime.close();
  }

  #followSource(source: Readable): void {
    const tornDown = (): void => {
      this.#noteStreamError(source.errored);
      this.answered();
    };
    // A source that was read to its end says nothing: the handler may be about to pipe the next one.
    whenTornDown(source, tornDown, false);
  }

  /** Fails the request if it was the application that broke the stream, and not the client. */
  #noteStreamError(error: unknown): void {
    if (error && !isHangUp(error)) this.exchange.fail(error);
  }
}

function whenTornDown(source: Readable, action: () => void, orEnded: boolean): void {
  const closed = (): void => {
    if (orEnded || !source.readableEnded) action();
  };
  if (source.closed) closed();
  else source.once('close', closed);
}

/** A WebSocket library writes its handshake straight to the socket, and never ends the response. */
function wasUpgraded(req: IncomingMessage): boolean {
  return Boolean((req as { upgrade?: boolean }).upgrade) && req.socket.bytesWritten > 0;
}

/** Whether a stream was destroyed only because its reader had gone. */
function isHangUp(error: unknown): boolean {
  const { code } = error as { code?: unknown };
  return code === 'ERR_STREAM_PREMATURE_CLOSE' || code === 'ERR_STREAM_UNABLE_TO_PIPE';
}
