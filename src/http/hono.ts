// Nothing here may import from Node, other than types: this entry runs on every platform that Hono does.
import type { IncomingMessage, ServerResponse } from 'node:http';
import type { Context, MiddlewareHandler, Next } from 'hono';
import type { Container } from 'tenon-di';
import { existingStore, sharedStore, type Store } from '../ambient/store.js';
import { noAsyncLocalStorage } from './messages.js';
import { followResponse, holdIfCutOff } from './node-response.js';
import type { NoInputs, Options, Parent } from './options.js';
import { attachedScope, logToConsole, scopeOpener, type Opened } from './scopes.js';
import { followBody } from './web-response.js';

/** The options of {@link requestScope}. Its callbacks are given Hono's context. */
export type RequestScopeOptions<Inputs = NoInputs> = Options<[c: Context], Inputs>;

/**
 * Hono middleware that opens a scope for each request, and disposes it once the response's body is complete.
 * If the client hangs up, the scope stays until the handler has returned, for at most `graceMs`.
 * It needs nothing from Node unless `ambient` is on.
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
  const open = scopeOpener(parent, options, { store: findStore, log: logToConsole });

  return async function tenonRequestScope(c, next) {
    const opened = await open(c);
    const handled = opened.lifetime.hold();
    try {
      const node = nodeBindings(c);
      await (node ? runOnNode(c, next, opened, node) : runOnWeb(c, next, opened));
    } finally {
      handled();
    }
  };
}

/** The scope that {@link requestScope} opened for this request. Throws `NO_SCOPE` if it has opened none. */
export function scopeOf(c: Pick<Context, 'finalized' | 'error'>): Container {
  return attachedScope(c, 'c');
}

interface NodeBindings {
  incoming: IncomingMessage;
  outgoing: ServerResponse;
}

/** What `@hono/node-server` passes along. Following its response spares reading the body a second time. */
function nodeBindings(c: Context): NodeBindings | undefined {
  const env = c.env as Partial<NodeBindings> | undefined;
  return env?.incoming && typeof env.outgoing?.writeHead === 'function' ? (env as NodeBindings) : undefined;
}

function runOnNode(c: Context, next: Next, { lifetime, enter }: Opened, node: NodeBindings): Promise<void> {
  const { incoming, outgoing } = node;
  followResponse(lifetime, incoming, outgoing);
  // The server ends a complete body along with its headers, so only a stream can be cut off between the two.
  holdIfCutOff(lifetime, incoming, outgoing, () => c.finalized && outgoing.headersSent);
  return enter(next);
}

async function runOnWeb(c: Context, next: Next, { lifetime, enter, disposal }: Opened): Promise<void> {
  const { signal, method } = c.req.raw;
  const hungUp = (): void => lifetime.close();
  if (signal.aborted) hungUp();
  signal.addEventListener('abort', hungUp);
  keepWorkerAlive(
    c,
    disposal().then(() => signal.removeEventListener('abort', hungUp)),
  );

  try {
    await enter(next);
    // Hono answers HEAD by running the GET handler and dropping its body unread.
    if (!c.finalized || method === 'HEAD') return lifetime.close();
    const response = await followBody(lifetime, c.res);
    // Assigning over a response would copy it, and turn a complete body back into a stream.
    c.res = undefined;
    c.res = response;
  } catch (error) {
    lifetime.close();
    throw error;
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

/** Finds AsyncLocalStorage without an import, which a bundler would try to resolve even with `ambient` off. */
function findStore(): Store {
  const store = existingStore();
  if (store) return store;
  const hooks = (globalThis as Partial<typeof globalThis>).process?.getBuiltinModule?.('node:async_hooks');
  if (!hooks) throw noAsyncLocalStorage();
  return sharedStore(hooks.AsyncLocalStorage<Container>);
}
