import { Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { setTimeout as sleep } from 'node:timers/promises';
import compression from 'compression';
import express5, { type ErrorRequestHandler, type Request, type RequestHandler, type Response } from 'express';
import session from 'express-session';
import { currentScope } from 'tenon-di/ambient';
import { requestScope, scopeOf } from 'tenon-di/express';
import { describe, expect, test } from 'vitest';
import { express4 } from './stacks.js';
import { gate, pause, serve } from './support.js';
import { COMMITTED, REFUSED, ROLLED_BACK, Tx, patient, refuse, transactions } from './transactions.js';

const long = 'oak '.repeat(50_000);
const sorry: ErrorRequestHandler = async (error, _req, res, next) => {
  await sleep(20);
  if (res.headersSent) next(error);
  else res.send(`sorry: ${error.code ?? error.message}`);
};
const sessions = () => session({ secret: 'example', resave: false, saveUninitialized: true });

test('a response does not wait long for a rollback that hangs', async () => {
  const { app, events } = transactions(undefined, () => gate().passed);
  const server = express5().use(requestScope(app), (req, res) => res.status(503).json(scopeOf(req).get(Tx)));
  expect([(await (await serve(server)).ask()).status, events]).toEqual([503, ['rollback']]);
});

// Ahead of the other tests of Express 4, which would have its layers watched already.
test('an error is seen in a router from another copy of Express', async () => {
  const { app, ends } = transactions();
  const toLogin: ErrorRequestHandler = (_error, _req, res, _next) => res.redirect('/login');
  const router = express4.Router().get('/work', (req, _res, next) => (scopeOf(req).get(Tx), next(new Error('boom'))));
  expect((await (await serve(express5().use(requestScope(app), router.use(toLogin)))).ask()).status).toBe(302);
  await ends(ROLLED_BACK);
});

describe.concurrent.each([
  ['Express', express5],
  ['Express 4', express4],
])('%s', (_name, express) => {
  interface Setup {
    save?: () => Promise<unknown>;
    before?: RequestHandler[];
    after?: RequestHandler[];
    onError?: ErrorRequestHandler;
  }
  async function shop(work: (res: Response, req: Request, next: any) => unknown, setup: Setup = {}) {
    const { save, before = [], after = [], onError = sorry } = setup;
    const made = transactions(save);
    const server = express()
      .set('env', 'test')
      .use(...before, requestScope(made.app, patient), ...after)
      .get('/work', (req, res, next) => (scopeOf(req).get(Tx), work(res, req, next)))
      .use(onError);
    return { ...made, ...(await serve(server)) };
  }

  describe.each(['before', 'after'])('with compression and express-session %s requestScope', (where) => {
    const wrapped = () => ({ [where]: [compression(), sessions()] });
    const ways = {
      send: (res: Response) => void res.type('text').send(long),
      pipe: (res: Response) => void Readable.from(long.match(/.{4000}/g)!).pipe(res.type('text')),
    };

    test.each(['send', 'pipe'] as const)('%s commits, and the response is whole', async (way) => {
      const { ask, ends } = await shop(ways[way], wrapped());
      const { status, headers, text } = await ask();
      expect([status, headers['content-encoding'], text === long]).toEqual([200, 'gzip', true]);
      expect(headers['set-cookie']).toContain('connect.sid');
      await ends(COMMITTED);
    });

    test.each(['send', 'pipe'] as const)('%s gives way to the error handler if the commit fails', async (way) => {
      const { ask, ends } = await shop(ways[way], { ...wrapped(), save: refuse });
      expect(await ask()).toMatchObject({ status: 500, text: 'sorry: COMMIT_FAILED' });
      await ends(REFUSED);
    });

    test('the scope goes when the client leaves while they still hold the end of the response', async () => {
      const store = new session.MemoryStore();
      store.set = () => {};
      const slow = session({ secret: 'example', resave: false, saveUninitialized: true, store });
      const { abandonable, ends } = await shop(ways.send, { [where]: [slow, compression()] });
      const { firstChunk, hangUp } = abandonable({ headers: { 'accept-encoding': 'gzip' } });
      await Promise.race([firstChunk, ends(['commit', 'committed'])]);
      await hangUp();
      await ends(COMMITTED);
    });
  });

  test('a request with nothing to commit is sent in the same tick', async () => {
    let written: number | undefined;
    const server = express()
      .use(requestScope(transactions().app))
      .use((req, res) => (res.end('oak'), (written = req.socket.bytesWritten)));
    await (await serve(server)).ask();
    expect(written).toBeGreaterThan(0);
  });

  test('what the handler writes after a failed commit stays out of the error response', async () => {
    const { ask, ends } = await shop(
      async (res) => {
        res.writeHead(201, { location: '/orders/1' });
        for (let i = 0; i < 8; i++) await new Promise((resolve) => res.write('oak', () => setTimeout(resolve, 5)));
        res.end('tail');
      },
      { save: refuse },
    );
    const { status, text, headers } = await ask();
    expect([status, text, headers.location]).toEqual([500, 'sorry: COMMIT_FAILED', undefined]);
    await ends(REFUSED);
  });

  test("a handler that waits for 'drain' comes to its end after a failed commit", async () => {
    async function* rows() {
      for (let i = 0; i < 5; i++) yield long;
    }
    const { ask, ends } = await shop((res) => pipeline(rows, res), { save: refuse });
    expect(await ask()).toMatchObject({ status: 500, text: 'sorry: COMMIT_FAILED' });
    await ends(REFUSED);
  });

  test('the error response keeps the headers from before the scope, and those of CORS', async () => {
    const set = (name: string): RequestHandler[] => [(_req, res, next) => (res.set(name, '*'), next())];
    const { ask } = await shop((res) => res.cookie('order', '1').json({}), {
      save: refuse,
      before: set('x-trace'),
      after: set('access-control-allow-origin'),
    });
    const { headers } = await ask();
    expect(headers).toMatchObject({ 'x-trace': '*', 'access-control-allow-origin': '*' });
    expect([headers['set-cookie'], headers['content-type']]).toEqual([undefined, 'text/html; charset=utf-8']);
  });

  test("a failed commit meets the error handler of the handler's own router", async () => {
    const { app } = transactions(refuse);
    const router = express
      .Router()
      .get('/work', (req, res) => res.json(scopeOf(req).get(Tx)))
      .use(sorry);
    const { ask } = await serve(express().use(requestScope(app), express().use(router)));
    expect(await ask()).toMatchObject({ status: 500, text: 'sorry: COMMIT_FAILED' });
  });

  test('a response that waits for its commit looks sent, and cannot be changed', async () => {
    const seen: unknown[] = [];
    const { ask, ends } = await shop((res) => {
      res.status(201).send('oak');
      seen.push(res.headersSent, res.writableEnded);
      expect(() => res.status(500).send('again')).toThrow(expect.objectContaining({ code: 'ERR_HTTP_HEADERS_SENT' }));
      seen.push('refused');
    });
    expect(await ask()).toMatchObject({ status: 201, text: 'oak' });
    expect(seen).toEqual([true, true, 'refused']);
    await ends(COMMITTED);
  });

  test.each([undefined, new Error('late')])('next(%s) after the response does not lose it', async (signal) => {
    const { ask, ends } = await shop((res, _req, next) => (res.send('oak'), next(signal)), {
      save: pause,
      onError: (error, _req, _res, next) => next(error),
    });
    expect(await ask()).toMatchObject({ status: 200, text: 'oak' });
    await ends(COMMITTED);
  });

  test.each([
    ['a bad header', (res: Response) => res.writeHead(303, { location: '/a\nb' }).end()],
    ['a bad chunk', (res: Response) => res.end(7)],
    ['next(error) from a callback', (_res: Response, _req: Request, next: any) => setTimeout(next, 1, new Error('no'))],
  ])('%s rolls back, whatever the error handler answers', async (_what, work) => {
    const { ask, ends } = await shop(work, { onError: (_error, _req, res, _next) => res.redirect('/login') });
    expect((await ask()).status).toBe(302);
    await ends(ROLLED_BACK);
  });

  test('a stream that fails before its first chunk rolls back', async () => {
    const source = new Readable({ read: () => void source.destroy(new Error('boom')) });
    const { ask, ends } = await shop((res) => pipeline(source, res).catch(() => {}));
    await expect(ask()).rejects.toThrow();
    await ends(ROLLED_BACK);
  });

  test("next('route') is no error, and nor is one that was passed over before any work began", async () => {
    const { app, ends } = transactions();
    const server = express()
      .use(requestScope(app), (_req, _res, next) => next(new Error('no token')))
      .use(((_error, _req, _res, next) => next()) as ErrorRequestHandler)
      .get('/work', (req, _res, next) => (scopeOf(req).get(Tx), next('route')))
      .get('/work', (_req, res) => res.end());
    await (await serve(server)).ask();
    await ends(COMMITTED);
  });

  test('an error that was passed over with work half done rolls back', async () => {
    const { ask, ends } = await shop(() => Promise.reject(new Error('boom')), {
      onError: (_error, _req, res, next) => (next(), res.end()),
    });
    await ask();
    await ends(ROLLED_BACK);
  });

  test('an async handler keeps its services when a timeout has answered for it', async () => {
    const finish = gate();
    const timeout: RequestHandler = (_req, res, next) => (setTimeout(() => res.status(503).end(), 5), next());
    const { ask, events, ends } = await shop(() => finish.passed, { before: [timeout] });
    expect((await ask()).status).toBe(503);
    await pause();
    expect(events).toEqual(['rollback']);
    finish.open();
    await ends(ROLLED_BACK);
  });

  test('the scope is current in an error handler that a timeout ahead of requestScope calls', async () => {
    const onError: ErrorRequestHandler = (_error, req, res, _next) => res.json(currentScope() === scopeOf(req));
    const server = express()
      .use((_req, _res, next) => (setTimeout(next, 5, new Error('too slow')), next()))
      .use(requestScope(transactions().app, { ambient: true }), () => {}, onError);
    expect((await (await serve(server)).ask()).text).toBe('true');
  });

  test('the scope of a handler that throws after its headers goes without the grace time', async () => {
    const { ask, ends } = await shop((res) => (res.write('oak'), Promise.reject(new Error('boom'))));
    await expect(ask()).rejects.toThrow();
    await ends(COMMITTED);
  });
});
