import { AsyncLocalStorage } from 'node:async_hooks';
import type { Context, ExtendableContext, Middleware } from 'koa';
import type { Container } from 'tenon-di';
import { sharedStore } from '../ambient/store.js';
import { commitIfSureToSend } from './koa-commit.js';
import { koaResponses, watchMiddleware, watchResponding } from './koa-watch.js';
import { NodeResponse } from './node-response.js';
import type { NoInputs, Options, Parent } from './options.js';
import { attachedScope, scopeOpener } from './scopes.js';

/** The options of {@link requestScope}. Its callbacks are given Koa's `ctx`. */
export type RequestScopeOptions<Inputs = NoInputs> = Options<[ctx: Context], Inputs>;

/**
 * Koa middleware that opens a scope for each request. The scope commits or rolls back before the response leaves, and
 * is disposed once that has been sent. Middleware that is still running then keeps it, for at most `graceMs`.
 *
 * Middleware that was added earlier goes on after the commit, so add any that can fail after `next()` later.
 *
 * @param parent The container to open scopes in, or a function that picks one for each request.
 * @example
 * server.use(requestScope(app, { kind: Http, inputs: (ctx) => ({ user: ctx.state.user }) }));
 * server.use((ctx) => { ctx.body = scopeOf(ctx).get(Orders).list(); });
 */
export function requestScope<Inputs = NoInputs>(
  parent: Parent<[ctx: Context]>,
  options?: RequestScopeOptions<Inputs>,
): Middleware {
  const open = scopeOpener(parent, options, {
    Storage: AsyncLocalStorage,
    store: () => sharedStore(AsyncLocalStorage),
    log: (error, ctx) => ctx.app.emit('error', error, ctx),
    target: (ctx) => [ctx.method, ctx.originalUrl],
  });

  return async function tenonRequestScope(ctx, next) {
    const { exchange, opened, outer } = await open(ctx);
    const runInScope = (): Promise<unknown> => exchange.follow(() => opened.enter(next));
    watchMiddleware(ctx.app.middleware);
    if (outer) {
      koaResponses.get(ctx)?.keepListenersIn(outer);
      return runInScope().finally(() => exchange.moveTo(outer));
    }

    const route = { Storage: AsyncLocalStorage, send: (error: unknown) => ctx.onerror(error as Error) };
    const response = koaResponses.set(ctx, new NodeResponse(exchange, ctx.req, ctx.res, route));
    try {
      await runInScope();
      if (exchange.needsSettling && !exchange.failed) await commitIfSureToSend(ctx, response);
    } finally {
      watchResponding(ctx, response);
    }
  };
}

/** The scope that {@link requestScope} opened for this request. Throws `NO_SCOPE` if it has opened none. */
export function scopeOf(ctx: ExtendableContext): Container {
  return attachedScope(ctx, 'ctx');
}
