import type { RequestListener } from 'node:http';
import express, { type ErrorRequestHandler } from 'express';
import type { Container } from 'tenon-di';
import { requestScope, scopeOf } from 'tenon-di/express';
import { Orders } from '../orders.js';
import { answerFor } from './errors.js';

const answerError: ErrorRequestHandler = (error, _req, res, _next) => {
  const [status, body] = answerFor(error);
  res.status(status).json(body);
};

export async function routes(app: Container): Promise<RequestListener> {
  const server = express();
  server.use(requestScope(app));
  server.post('/orders', express.json(), async (req, res) => {
    const order = await scopeOf(req).get(Orders).place(req.body);
    res.status(201).location(`/orders/${order.reference}`).json(order);
  });
  server.get('/orders/:reference', async (req, res) => {
    res.json(await scopeOf(req).get(Orders).find(req.params.reference));
  });
  server.use(answerError);
  return server;
}
