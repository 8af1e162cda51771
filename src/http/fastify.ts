import { AsyncLocalStorage } from 'node:async_hooks';
import type { FastifyPluginCallback, FastifyReply, FastifyRequest } from 'fastify';
import type { Container } from 'tenon-di';
import { sharedStore } from '../ambient/store.js';
import { Registration } from './fastify-internals.js';
import { FollowedRequest, followedRequests } from './fastify-request.js';
import { watchRoute, watchWebSockets } from './fastify-steps.js';
import { UNCLEAN_END, logToConsole } from './messages.js';
import { noteUse } from './nesting.js';
import type { NoInputs, Options, Parent } from './options.js';
import { attachedScope, scopeOpener, withOpened } from './scopes.js';

/** The options of {@link requestScope}. Its callbacks are given `request` and `reply`. */
export type RequestScopeOptions<Inputs = NoInputs> = Options<[request: FastifyRequest, reply: FastifyReply], Inputs>;

/**
 * A Fastify plugin that opens a scope for each request in an `onRequest` hook. The scope commits or rolls back before
 * the response leaves, and is disposed once that has been sent. A handler or hook that is still running then keeps it,
 * for at most `graceMs`.
 *
 * @param parent The container to open scopes in, or a function that picks one for each request.
 * @example
 * await server.register(requestScope(app, { kind: Http, inputs: (request) => ({ user: userOf(request) }) }));
 * server.get('/orders', async (request) => scopeOf(request).get(Orders).list());
 */
export function requestScope<Inputs = NoInputs>(
  parent: Parent<[request: FastifyRequest, reply: FastifyReply]>,
  options?: RequestScopeOptions<Inputs>,
): FastifyPluginCallback {
  const open = scopeOpener(parent, options, {
    Storage: AsyncLocalStorage,
    store: () => sharedStore(AsyncLocalStorage),
    log,
    target: (request) => [request.method, request.url],
  });
  let registered = false;

  const plugin: FastifyPluginCallback = (server, _options, ready) => {
    if (registered) noteUse(AsyncLocalStorage);
    registered = true;
    const registration = new Registration(server);

    // In callback style, because only `done` carries the ambient scope on to the body's parser.
    server.addHook('onRequest', (request, reply, done) => {
      withOpened(
        () => open(request, reply),
        ({ exchange, opened, outer }) => {
          if (!outer) followedRequests.set(request, new FollowedRequest(exchange, request, reply));
          followedRequests.get(request)?.add(registration, opened);
          watchRoute(request);
          opened.enter(() => done());
        },
        (error) => done(error as Error),
      );
    });
    server.addHook('onError', (request, _reply, error, done) => {
      followedRequests.get(request)?.onError(error);
      done();
    });
    server.addHook('onSend', (request, _reply, payload, done) => {
      followedRequests.get(request)?.onSend(payload);
      done();
    });
    watchWebSockets(server);
    ready();
  };
  // What fastify-plugin would set: the hooks then belong to the instance that registers the plugin.
  return Object.assign(plugin, {
    [Symbol.for('skip-override')]: true,
    [Symbol.for('fastify.display-name')]: 'tenon-di',
    [Symbol.for('plugin-meta')]: { name: 'tenon-di' },
  });
}

/** The scope that {@link requestScope} opened for this request. Throws `NO_SCOPE` if it has opened none. */
export function scopeOf(request: Pick<FastifyRequest, 'id' | 'params'>): Container {
  return attachedScope(request, 'request');
}

function log(error: unknown, request: FastifyRequest): void {
  // Without the `logger` option, Fastify's log has no level and drops everything.
  if (request.log.level === undefined) logToConsole(error);
  else request.log.error({ err: error }, UNCLEAN_END);
}
