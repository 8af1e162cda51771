import type { Context, Middleware } from 'koa';
import { isClosed } from './node-close.js';
import type { NodeResponse } from './node-response.js';
import { slot, type Slot } from './slots.js';

/** Where `ctx` keeps its {@link NodeResponse}. */
export const koaResponses: Slot<NodeResponse> = slot('koa');

/** The middleware of `@koa/router` and `koa-router`, which read these lists at each request. */
interface RouterMiddleware {
  readonly router?: { readonly stack?: { readonly stack?: Middleware[] }[] };
}

const wrappers = new WeakSet<Middleware>();

/**
 * Wraps the middleware in a list that Koa reads at each request. A middleware sees neither an error that a later one
 * catches, nor a handler that a timeout has stopped waiting for. A request without a scope is untouched.
 */
export function watchMiddleware(list: Middleware[]): void {
  list.forEach((middleware, index) => {
    if (wrappers.has(middleware)) return;
    list[index] = watch(middleware);
    const routes = (middleware as RouterMiddleware).router?.stack;
    if (Array.isArray(routes)) for (const { stack } of routes) if (Array.isArray(stack)) watchMiddleware(stack);
  });
}

function watch(middleware: Middleware): Middleware {
  const wrapper: Middleware = (ctx, next) => {
    const response = koaResponses.get(ctx);
    if (!response) return middleware(ctx, next) as unknown;
    response.gate.guard();
    return response.exchange.follow(() => middleware(ctx, next) as unknown);
  };
  wrappers.add(wrapper);
  // Routers and tracing tools read properties of middleware.
  return Object.defineProperty(Object.assign(wrapper, middleware), 'name', { value: middleware.name });
}

/**
 * Finds the moment when earlier middleware is done too, in case Koa then leaves the response unended. Koa reads
 * `ctx.respond` when all middleware has returned, and calls `ctx.onerror` if some has thrown.
 */
export function watchResponding(ctx: Context, response: NodeResponse): void {
  const gone = (): boolean => !ctx.writable || isClosed(ctx.req, ctx.res);
  // The producer of a web stream runs on after Koa has cancelled it.
  if (isWebBody(ctx.body)) response.holdIfCutOff();
  // A response that the application sends itself may be over before earlier middleware is.
  const middlewareDone = ctx.respond === false ? response.exchange.lifetime.hold() : undefined;

  const { onerror } = ctx;
  ctx.onerror = (error) => {
    // Koa also reports a connection that broke, and the end of a piped stream, neither of which ends the middleware.
    if (error && error !== ctx.req.socket?.errored && !response.piping) {
      response.exchange.fail(error);
      if (ctx.headerSent || gone()) response.answered();
    }
    if (error) middlewareDone?.();
    onerror.call(ctx, error);
  };

  let { respond } = ctx;
  Object.defineProperty(ctx, 'respond', {
    configurable: true,
    set: (value: boolean | undefined) => void (respond = value),
    get() {
      if (respond !== false && gone()) response.answered();
      middlewareDone?.();
      return respond;
    },
  });
}

function isWebBody(body: unknown): boolean {
  return body instanceof ReadableStream || body instanceof Response;
}
