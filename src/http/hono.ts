// Nothing here may import from Node, other than types: this entry runs on every platform that Hono does.
import type { IncomingMessage, ServerResponse } from 'node:http';
import type { Context, MiddlewareHandler } from 'hono';
import type { Container } from 'tenon-di';
import { existingStore, sharedStore, type Store } from '../ambient/store.js';
import type { HeaderValues } from './error-headers.js';
import type { Exchange } from './exchange.js';
import { hasResponse } from './hono-dispatch.js';
import { headersSoFar, takeResponseBack } from './hono-failure.js';
import { afterNextHandler, watchHandlers } from './hono-handlers.js';
import { WebRequest } from './hono-web.js';
import { logToConsole, noAsyncLocalStorage } from './messages.js';
import type { AsyncStorageClass } from './nesting.js';
import { NodeResponse } from './node-response.js';
import type { NoInputs, Options, Parent } from './options.js';
import { attachedScope, scopeOpener } from './scopes.js';
import { followUnsentBody } from './web-response.js';

/** The options of {@link requestScope}. Its callbacks are given Hono's context. */
export type RequestScopeOptions<Inputs = NoInputs> = Options<[c: Context], Inputs>;

/**
 * Hono middleware that opens a scope for each request. The scope commits or rolls back when the later middleware has
 * returned, and is disposed once the response's body is complete. A handler that is still running then keeps it, for at
 * most `graceMs`. It needs nothing from Node unless `ambient` is on.
 *
 * Middleware that was added earlier goes on after the commit, so add any that can fail after `next()` later.
 *
 * @param parent The container to open scopes in, or a function that picks one for each request.
 * @example
 * server.use(requestScope(app, { kind: Http, inputs: (c) => ({ user: userOf(c) }) }));
 * server.get('/orders', (c) => c.json(scopeOf(c).get(Orders).list()));
 */
export function requestScope<Inputs = NoInputs>(
  parent: Parent<[c: Context]>,
  options?: RequestScopeOptions<Inputs>,
): MiddlewareHandler {
  const open = scopeOpener(parent, options, {
    Storage: findStorageClass(),
    store: findStore,
    log: logToConsole,
    target: (c) => [c.req.method, c.req.path],
  });

  return async function tenonRequestScope(c, next): Promise<void> {
    const { exchange, opened, outer } = await open(c);
    const runInScope = (): Promise<void> => exchange.follow(() => opened.enter(next));
    watchHandlers(c);
    if (outer) return runInScope().finally(() => exchange.moveTo(outer));

    const handled = exchange.lifetime.hold();
    // Node says when the response is over. Elsewhere only the response's body does.
    const onWeb = followOnNode(c, exchange) ? undefined : new WebRequest(c, exchange);
    try {
      const headersBefore = headersSoFar(c);
      const settleOnce = (): Promise<void> | undefined => settle(c, exchange, headersBefore);
      // If the commit failed out here, the error handler would have no ambient scope.
      if (options?.ambient) afterNextHandler(c, tenonRequestScope, settleOnce);
      await runInScope();
      await settleOnce();
      // Hono answers HEAD by running the GET handler and dropping its body unread.
      if (c.req.method === 'HEAD' && hasResponse(c)) followUnsentBody(exchange.lifetime, c.res);
      if (onWeb) await onWeb.followResponse();
    } catch (error) {
      onWeb?.followError();
      throw error;
    } finally {
      handled();
      if (onWeb) exchange.lifetime.endIfIdle();
    }
  };
}

/** The scope that {@link requestScope} opened for this request. Throws `NO_SCOPE` if it has opened none. */
export function scopeOf(c: Pick<Context, 'finalized' | 'error'>): Container {
  return attachedScope(c, 'c');
}

/** What `@hono/node-server` passes along. For a WebSocket upgrade there is no `outgoing`. */
interface NodeBindings {
  incoming?: IncomingMessage & { upgrade?: boolean };
  outgoing?: ServerResponse;
}

/** Follows Node's response or socket, which spares reading the body a second time. Says whether there is one. */
function followOnNode(c: Context, exchange: Exchange): boolean {
  const { incoming, outgoing } = (c.env ?? {}) as NodeBindings;
  if (incoming && typeof outgoing?.writeHead === 'function') {
    // The server ends a complete body along with its headers, so only a stream can be cut off between the two.
    new NodeResponse(exchange, incoming, outgoing).holdIfCutOff(() => c.finalized && outgoing.headersSent);
    return true;
  }
  if (!incoming?.upgrade) return false;
  if (incoming.socket.destroyed) exchange.lifetime.close();
  else incoming.socket.once('close', () => exchange.lifetime.close());
  return true;
}

function settle(c: Context, exchange: Exchange, headersBefore: HeaderValues): Promise<void> | undefined {
  // A handler that writes to Node's response has settled the request with its first byte.
  if (exchange.settled) return undefined;
  if (c.error) exchange.fail(c.error);
  // Hono answers 500 for a handler that gave no response.
  return exchange.settle(hasResponse(c) ? c.res.status : 500)?.catch((error: unknown) => {
    takeResponseBack(c, exchange, headersBefore);
    throw error;
  });
}

/** Finds AsyncLocalStorage without an import, which a bundler would try to resolve even with `ambient` off. */
function findStorageClass(): AsyncStorageClass | undefined {
  const hooks = (globalThis as Partial<typeof globalThis>).process?.getBuiltinModule?.('node:async_hooks');
  return hooks?.AsyncLocalStorage ?? (existingStore()?.constructor as AsyncStorageClass | undefined);
}

function findStore(): Store {
  const Storage = findStorageClass();
  if (!Storage) throw noAsyncLocalStorage();
  return sharedStore(Storage<Container>);
}
