import { AsyncLocalStorage } from 'node:async_hooks';
import type { IncomingMessage, ServerResponse } from 'node:http';
import type { Request, Response } from 'express';
import type { Container } from 'tenon-di';
import { sharedStore } from '../ambient/store.js';
import { followResponse } from './node-response.js';
import type { NoInputs, Options, Parent } from './options.js';
import { attachedScope, logToConsole, scopeOpener, withOpened } from './scopes.js';

/** The options of {@link requestScope}. Its callbacks are given `req` and `res`. */
export type RequestScopeOptions<Inputs = NoInputs> = Options<[req: Request, res: Response], Inputs>;

/**
 * Express middleware that opens a scope for each request, and disposes it once the response has been sent.
 * If the client hangs up, the scope stays until the handler ends the response, for at most `graceMs`.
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
  const open = scopeOpener(parent, options, { store: () => sharedStore(AsyncLocalStorage), log: logToConsole });

  // Typed with Node's classes, since a RequestHandler would force its type of `params` on the route that lists it.
  return function tenonRequestScope(req, res, next) {
    withOpened(
      () => open(req as Request, res as Response),
      ({ lifetime, enter }) => {
        followResponse(lifetime, req, res);
        enter(() => next());
      },
      next,
    );
  };
}

/** The scope that {@link requestScope} opened for this request. Throws `NO_SCOPE` if it has opened none. */
export function scopeOf(req: IncomingMessage): Container {
  return attachedScope(req, 'req');
}
