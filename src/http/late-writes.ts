// Types only: the Hono entry uses this file, and must load where Node's modules do not exist.
import type { ServerResponse } from 'node:http';
import { SENDING_METHODS, failCallback, sizeOf, type Send, type SendingMethod } from './held-response.js';
import type { AsyncStorageClass } from './nesting.js';

/** A commit that failed under a response which had begun. */
export interface FailedResponse {
  readonly res: ServerResponse;
  readonly error: unknown;
  /** Whether the handler had ended its response. If not, it does not know, and will write more. */
  readonly ended: boolean;
  /** May be missing if `sendError` answers at once, starting with `writeHead`. */
  readonly Storage: AsyncStorageClass | undefined;
  /** Whether the request's scopes are gone. */
  readonly isOver: () => boolean;
}

/**
 * Calls `sendError`, and keeps what the handler still writes out of the error response. An error handler may be async
 * and share the response with it for a while, so the two are told apart by their async context.
 * Returns the function to call when the response has closed.
 */
export function withoutLateWrites(failed: FailedResponse, sendError: () => void): () => void {
  const { res, error, ended, Storage, isOver } = failed;
  const errorHandling = !ended && Storage ? new Storage<true>() : undefined;
  let handlerDone = ended;
  let errorSent = false;

  function belongsToError(method: SendingMethod, args: unknown[]): boolean {
    if (errorSent) return false;
    if (handlerDone || errorHandling?.getStore()) return true;
    // An error handler that has lost its context is still known by the new head or length that it gives the response.
    if (method === 'writeHead') return (handlerDone = true);
    if (method !== 'end') return false;
    handlerDone = true;
    return Number(res.getHeader('content-length')) === sizeOf({ method, args });
  }

  /** A handler that waits for 'drain' would keep its scope for the whole grace time. One with no end is stopped then. */
  function drainSoon(): void {
    setImmediate(() => isOver() || res.emit('drain'));
  }

  const methods = res as unknown as Record<SendingMethod, Send>;
  for (const method of SENDING_METHODS) {
    const send = methods[method];
    methods[method] = (...args) => {
      if (!belongsToError(method, args)) {
        failCallback(args, error);
        if (method !== 'write') return res;
        drainSoon();
        return false;
      }
      const result = send.apply(res, args);
      if (method === 'end') errorSent = true;
      return result;
    };
  }

  if (!ended) drainSoon();
  if (errorHandling) errorHandling.run(true, sendError);
  else sendError();
  return () => errorHandling?.disable();
}
