import type { RequestListener } from 'node:http';
import { json } from 'node:stream/consumers';
import Router from '@koa/router';
import Koa from 'koa';
import type { Container } from 'tenon-di';
import { requestScope, scopeOf } from 'tenon-di/koa';
import { Orders } from '../orders.js';
import { answerFor } from './errors.js';

export async function routes(app: Container): Promise<RequestListener> {
  const router = new Router();
  router.post('/orders', async (ctx) => {
    if (!(ctx.request.length <= 10_000)) ctx.throw(413, 'Send a Content-Length of at most 10,000 bytes.');
    const body = await json(ctx.req).catch(() => undefined);
    const order = await scopeOf(ctx).get(Orders).place(body);
    ctx.status = 201;
    ctx.set('location', `/orders/${order.reference}`);
    ctx.body = order;
  });
  router.get('/orders/:reference', async (ctx) => {
    ctx.body = await scopeOf(ctx).get(Orders).find(ctx.params.reference);
  });

  const server = new Koa();
  // Ahead of requestScope, so that it also catches a commit that fails.
  server.use(async (ctx, next) => {
    try {
      await next();
    } catch (error) {
      [ctx.status, ctx.body] = answerFor(error);
    }
  });
  server.use(requestScope(app));
  server.use(router.routes());
  return server.callback();
}
