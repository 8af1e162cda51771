// The entry points that depend most on the runtime: the Hono adapter, with and without the ambient scope.
import { Hono } from 'hono';
import { bind, Container } from 'tenon-di';
import { requestScope, scopeOf } from 'tenon-di/hono';
import { Http, User } from './keys.js';

/** Serves two overlapping requests in-process. Given `currentScope`, the handler finds its scope that way. */
export async function observeRequests(currentScope) {
  const pause = () => new Promise((resolve) => setTimeout(resolve, 5));
  const disposed = [];
  const app = new Container([
    Http,
    bind('visit').toFactory([User], (user) => ({ user, dispose: () => disposed.push(user) }), { lifetime: Http }),
  ]);
  const server = new Hono();
  const inputs = (c) => ({ user: c.req.query('user') });
  server.use(requestScope(app, { kind: Http, inputs, ambient: Boolean(currentScope) }));
  server.get('/', async (c) => {
    await pause();
    return c.text((currentScope ? currentScope() : scopeOf(c)).get('visit').user);
  });

  const ask = async (user) => (await server.request(`/?user=${user}`)).text();
  const answers = await Promise.all([ask('ada'), ask('bo')]);
  for (let tries = 0; disposed.length < 2 && tries < 200; tries++) await pause();
  return { answers, disposed: disposed.sort() };
}
