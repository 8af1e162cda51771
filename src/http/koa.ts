import { AsyncLocalStorage } from 'node:async_hooks';
import type { Context, ExtendableContext, Middleware } from 'koa';
import type { Container } from 'tenon-di';
import { sharedStore } from '../ambient/store.js';
import { followResponse, isClosed } from './node-response.js';
import type { NoInputs, Options, Parent } from './options.js';
import { attachedScope, scopeOpener } from './scopes.js';

/** The options of {@link requestScope}. Its callbacks are given Koa's `ctx`. */
export type RequestScopeOptions<Inputs = NoInputs> = Options<[ctx: Context], Inputs>;

/**
 * Koa middleware that opens a scope for each request, and disposes it once the response has been sent.
 * If the client hangs up, the scope stays until the later middleware has returned, for at most `graceMs`.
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
    store: () => sharedStore(AsyncLocalStorage),
    log: (error, ctx) => ctx.app.emit('error', error, ctx),
  });

  return async function tenonRequestScope(ctx, next) {
    const { lifetime, enter } = await open(ctx);
    const handled = lifetime.hold();
    const answered = followResponse(lifetime, ctx.req, ctx.res);
    try {
      await enter(next);
    } catch (error) {
      // Koa does not end a response that failed after its headers were sent or its client had left.
      if (ctx.headerSent || isClosed(ctx.req, ctx.res)) answered();
      throw error;
    } finally {
      handled();
    }
  };
}

/** The scope that {@link requestScope} opened for this request. Throws `NO_SCOPE` if it has opened none. */
export function scopeOf(ctx: ExtendableContext): Container {
  return attachedScope(ctx, 'ctx');
}
