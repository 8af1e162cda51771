import { AsyncLocalStorage } from 'node:async_hooks';
import type { FastifyPluginCallback, FastifyReply, FastifyRequest, RouteOptions } from 'fastify';
import type { Container } from 'tenon-di';
import { sharedStore } from '../ambient/store.js';
import { followResponse, holdIfCutOff, isClosed } from './node-response.js';
import type { NoInputs, Options, Parent } from './options.js';
import { attachedScope, logToConsole, scopeOpener, withOpened, type Opened } from './scopes.js';

/** The options of {@link requestScope}. Its callbacks are given `request` and `reply`. */
export type RequestScopeOptions<Inputs = NoInputs> = Options<[request: FastifyRequest, reply: FastifyReply], Inputs>;

interface Followed extends Pick<Opened, 'lifetime' | 'enter'> {
  readonly answered: () => void;
  /** Ends the hold of the onResponse hooks. */
  hooksDone?: () => void;
}
type Requests = WeakMap<FastifyRequest, Followed>;

/**
 * A Fastify plugin that opens a scope for each request in an `onRequest` hook, and disposes it once the response has
 * been sent. If the client hangs up, the scope stays until the handler has finished, for at most `graceMs`.
 * Await its registration before adding routes, so that it can see their handlers.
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
  const open = scopeOpener(parent, options, { store: () => sharedStore(AsyncLocalStorage), log });

  const plugin: FastifyPluginCallback = (server, _options, ready) => {
    const requests: Requests = new WeakMap();
    const watched = Symbol('tenon-di');

    // In callback style, because only `done` carries the ambient scope on to the later hooks and the handler.
    server.addHook('onRequest', (request, reply, done) => {
      withOpened(
        () => open(request, reply),
        ({ lifetime, enter }) => {
          requests.set(request, { lifetime, enter, answered: followResponse(lifetime, request.raw, reply.raw) });
          enter(() => done());
        },
        (error) => done(error as Error),
      );
    });
    server.addHook('onSend', (request, reply, payload, done) => {
      const followed = isWebBody(payload) && requests.get(request);
      if (followed) holdIfCutOff(followed.lifetime, request.raw, reply.raw);
      done();
    });
    server.addHook('onResponse', (request, _reply, done) => {
      const followed = requests.get(request);
      if (!followed) return done();
      if (watched in request.routeOptions.config) followed.hooksDone = followed.lifetime.hold();
      // A pipelined response finishes in the ambient scope of the request ahead of it.
      followed.enter(() => done());
    });
    server.addHook('onRoute', (route) => {
      route.config = { ...route.config, [watched]: true };
      watchHandler(route, requests);
      watchResponseHooks(route, requests);
    });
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

/** Holds the scope while an async handler runs, which may be past `reply.send()`. */
function watchHandler(route: RouteOptions, requests: Requests): void {
  const { handler } = route;
  route.handler = function (request, reply) {
    const result: unknown = handler.call(this, request, reply);
    const followed = requests.get(request);
    // Only true promises: a query builder would run again for a second then().
    if (followed && result instanceof Promise) {
      const handled = followed.lifetime.hold();
      result.then((payload) => {
        // Fastify sends nothing for a handler that returns nothing to a client who has left.
        if (payload === undefined && isClosed(request.raw, reply.raw)) followed.answered();
        handled();
      }, handled);
    }
    return result;
  };
  // Fastify's route printer and tracing tools show this name.
  Object.defineProperty(route.handler, 'name', { value: handler.name });
}

/** A route's own hooks run after those of its instance, so this one is the last. */
function watchResponseHooks(route: RouteOptions, requests: Requests): void {
  route.onResponse = [
    ...[route.onResponse ?? []].flat(),
    (request, _reply, done) => {
      requests.get(request)?.hooksDone?.();
      done();
    },
  ];
}

/** Whether Fastify will send this payload by reading a web stream. */
function isWebBody(payload: unknown): boolean {
  if (typeof payload !== 'object' || !payload) return false;
  const { getReader, body } = payload as Partial<ReadableStream & Response>;
  return typeof (getReader ?? body?.getReader) === 'function';
}

function log(error: unknown, request: FastifyRequest): void {
  // Without the `logger` option, Fastify's log has no level and drops everything.
  if (request.log.level === undefined) logToConsole(error);
  else request.log.error({ err: error }, 'The scope of the request could not be disposed.');
}
