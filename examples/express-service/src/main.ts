import { once } from 'node:events';
import type { AddressInfo } from 'node:net';
import express, { type ErrorRequestHandler, type Request } from 'express';
import { Container } from 'tenon-di';
import { requestScope, scopeOf } from 'tenon-di/express';
import { Http, Notes } from './services.js';

const refusal = (status: number, message: string): Error => Object.assign(new Error(message), { status });

function userOf(req: Request): string {
  const user = req.get('x-user');
  if (!user) throw refusal(401, 'Send an x-user header.');
  return user;
}

const answerRefusal: ErrorRequestHandler = (error, _req, res, next) => {
  if (error.status < 500) res.status(error.status).json({ error: error.message });
  else next(error);
};

const app = new Container([Http]);
app.verify(Notes);

const server = express();
server.use(requestScope(app, { kind: Http, inputs: (req) => ({ user: userOf(req) }), ambient: true }));
server.get('/notes', (req, res) => res.json(scopeOf(req).get(Notes).list()));
server.post('/notes', express.json(), (req, res) => {
  const text: unknown = req.body?.text;
  if (typeof text !== 'string') throw refusal(400, 'Send JSON with a text.');
  scopeOf(req).get(Notes).add(text);
  res.status(201).end();
});
server.use(answerRefusal);

const listener = server.listen(Number(process.env.PORT ?? 0), '127.0.0.1', (error) => {
  if (error) throw error;
  console.log(`listening on http://127.0.0.1:${(listener.address() as AddressInfo).port}`);
});

await Promise.race([once(process, 'SIGINT'), once(process, 'SIGTERM')]);
listener.close();
await app.stop({ timeoutMs: 10_000 }).finally(() => listener.closeAllConnections());
