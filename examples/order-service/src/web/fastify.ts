import type { RequestListener } from 'node:http';
import Fastify from 'fastify';
import type { Container } from 'tenon-di';
import { requestScope, scopeOf } from 'tenon-di/fastify';
import { Orders } from '../orders.js';
import { answerFor } from './errors.js';

export async function routes(app: Container): Promise<RequestListener> {
  const server = Fastify();
  await server.register(requestScope(app));
  server.setErrorHandler(async (error, _request, reply) => {
    const [status, body] = answerFor(error);
    return reply.code(status).send(body);
  });
  server.post('/orders', async (request, reply) => {
    const order = await scopeOf(request).get(Orders).place(request.body);
    return reply.code(201).header('location', `/orders/${order.reference}`).send(order);
  });
  server.get<{ Params: { reference: string } }>('/orders/:reference', async (request) =>
    scopeOf(request).get(Orders).find(request.params.reference),
  );
  await server.ready();
  return server.routing;
}
