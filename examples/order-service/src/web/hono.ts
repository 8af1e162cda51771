import type { RequestListener } from 'node:http';
import { getRequestListener } from '@hono/node-server';
import { Hono } from 'hono';
import { bodyLimit } from 'hono/body-limit';
import type { ContentfulStatusCode } from 'hono/utils/http-status';
import type { Container } from 'tenon-di';
import { requestScope, scopeOf } from 'tenon-di/hono';
import { Orders } from '../orders.js';
import { answerFor } from './errors.js';

export async function routes(app: Container): Promise<RequestListener> {
  const server = new Hono();
  server.use(requestScope(app));
  server.onError((error, c) => {
    const [status, body] = answerFor(error);
    return c.json(body, status as ContentfulStatusCode);
  });
  server.post('/orders', bodyLimit({ maxSize: 10_000 }), async (c) => {
    const body: unknown = await c.req.json().catch(() => undefined);
    const order = await scopeOf(c).get(Orders).place(body);
    return c.json(order, 201, { location: `/orders/${order.reference}` });
  });
  server.get('/orders/:reference', async (c) => c.json(await scopeOf(c).get(Orders).find(c.req.param('reference'))));
  return getRequestListener(server.fetch);
}
