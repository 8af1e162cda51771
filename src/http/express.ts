import { AsyncLocalStorage } from 'node:async_hooks';
import type { IncomingMessage, ServerResponse } from 'node:http';
import type { Request, Response } from 'express';
import type { Container } from 'tenon-di';
import { sharedStore } from '../ambient/store.js';
import { ExpressRequest, expressRequests } from './express-request.js';
import { watchLayers } from './express-layers.js';
import { logToConsole } from './messages.js';
import type { NoInputs, Options, Parent } from './options.js';
import { attachedScope, scopeOpener, withOpened } from './scopes.js';

/** The options of {@link requestScope}. Its callbacks are given `req` and `res`. */
export type RequestScopeOptions<Inputs = NoInputs> = Options<[req: Request, res: Response], Inputs>;

/**
 * Express middleware that opens a scope for each request. The scope commits or rolls back before the response leaves,
 * and is disposed once that has been sent. A handler that is still running then keeps it, for at most `graceMs`.
 *
 * @param parent The container to open scopes in, or a function that picks one for each request.
 * @example
 * server.use(requestScope(app, { kind: Http, inputs: (req) => ({ user: userOf(req) }) }));
 * server.get('/orders', (req, res) => res.json(scopeOf(req).get(Orders).list()));
 */
export function requestScope<Inputs = NoInputs>(
  parent: Parent<[req: Request, res: Response]>,
  options?: RequestScopeOptions<Inputs>,
): (req: IncomingMessage, res: ServerResponse, next: (error?: unknown) => void) => void {
  const open = scopeOpener(parent, options, {
    Storage: AsyncLocalStorage,
    store: () => sharedStore(AsyncLocalStorage),
    log: logToConsole,
    target: (req) => [req.method, req.originalUrl ?? req.url],
  });

  // Typed with Node's classes, since a RequestHandler would force its type of `params` on the route that lists it.
  return function tenonRequestScope(req, res, next) {
    withOpened(
      () => open(req as Request, res as Response),
      ({ exchange, opened, outer }) => {
        watchLayers(req);
        if (outer) expressRequests.get(req)?.response.keepListenersIn(outer);
        else expressRequests.set(req, new ExpressRequest(exchange, req, res, next));
        opened.enter(() => next());
      },
      next,
    );
  };
}

/** The scope that {@link requestScope} opened for this request. Throws `NO_SCOPE` if it has opened none. */
export function scopeOf(req: IncomingMessage): Container {
  return attachedScope(req, 'req');
}
