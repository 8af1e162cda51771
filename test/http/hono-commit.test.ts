import { once } from 'node:events';
import type { AddressInfo } from 'node:net';
import { getRequestListener, serve as serveHono, upgradeWebSocket, type HttpBindings } from '@hono/node-server';
import { RESPONSE_ALREADY_SENT } from '@hono/node-server/utils/response';
import { Hono, type Context, type MiddlewareHandler } from 'hono';
import { cors } from 'hono/cors';
import { etag } from 'hono/etag';
import { stream } from 'hono/streaming';
import { timeout } from 'hono/timeout';
import { currentScope } from 'tenon-di/ambient';
import { requestScope, scopeOf } from 'tenon-di/hono';
import { afterEach, describe, expect, onTestFinished, test, vi } from 'vitest';
import WebSocket, { WebSocketServer } from 'ws';
import { gate, pause, serve } from './support.js';
import { COMMITTED, REFUSED, ROLLED_BACK, Tx, patient, refuse, transactions } from './transactions.js';

afterEach(() => vi.restoreAllMocks());

const begin = (c: Context) => void scopeOf(c).get(Tx);

function shop(save?: () => Promise<unknown>, server = new Hono<{ Bindings: HttpBindings }>()) {
  const made = transactions(save);
  return { ...made, server: server.use(requestScope(made.app, patient)) };
}

describe.each([
  ['on Node', (server: Hono<any>) => server.fetch],
  ['on the Fetch API', (server: Hono<any>) => (request: Request) => server.fetch(request)],
])('%s', (_platform, fetchOf) => {
  const ask = async (server: Hono<any>, method = 'GET') =>
    (await serve(getRequestListener(fetchOf(server), { overrideGlobalObjects: false }))).ask('/', { method });

  test('a handler keeps its services when hono/timeout has answered for it', async () => {
    const { server, events, ends } = shop();
    const finish = gate();
    server.get('/', timeout(5), (c) => (begin(c), finish.passed.then(() => c.text('late'))));
    expect((await ask(server)).status).toBe(504);
    await pause();
    expect(events).toEqual(['rollback']);
    finish.open();
    await ends(ROLLED_BACK);
  });

  test('for HEAD, the callback of stream() keeps its services until it is done', async () => {
    const { server, events, ends } = shop();
    const finish = gate();
    server.get('/', (c) =>
      stream(c, async (body) => {
        begin(c);
        for (let i = 0; i < 5; i++) await body.write('oak');
        await finish.passed;
      }),
    );
    await ask(server, 'HEAD');
    await pause();
    expect(events).toEqual(['commit', 'committed']);
    finish.open();
    await ends(COMMITTED);
  });

  test('for HEAD, earlier middleware can still read the body', async () => {
    const { server } = shop(undefined, new Hono<any>().use(etag()));
    server.get('/', (c) => c.text('oak'));
    expect((await ask(server, 'HEAD')).headers.etag).toMatch(/^"\w+"$/);
  });

  test('earlier middleware keeps the scope on its way out', async () => {
    const audit = new Hono<any>().use(async (c, next) => {
      await next();
      c.header('x-audited', '1');
      const { status } = c.res;
      await pause();
      events.push(`${status}, disposed: ${scopeOf(c).disposed}`);
    });
    const { server, events, ends } = shop(undefined, audit.use(cors()));
    server.get('/', (c) => (begin(c), c.text('oak')));
    expect(await ask(server)).toMatchObject({ text: 'oak', headers: { 'x-audited': '1' } });
    await ends(['commit', 'committed', '200, disposed: false', 'dispose']);
  });

  test.each([
    ['after requestScope rolls back', false, ROLLED_BACK],
    ['before requestScope leaves the commit standing', true, COMMITTED],
  ])('a failure on the way out of middleware that was added %s', async (_where, isEarlier, expected) => {
    const failsLate: MiddlewareHandler = (_c, next) => next().then(refuse);
    const { server, ends } = shop(undefined, isEarlier ? new Hono<any>().use(failsLate) : undefined);
    if (!isEarlier) server.use(failsLate);
    server.onError((_error, c) => c.text('sorry', 500)).get('/', (c) => (begin(c), c.text('oak')));
    expect((await ask(server)).status).toBe(500);
    await ends(expected);
  });

  test('the grace time starts when a timeout ahead of requestScope has answered', async () => {
    const { app, ends } = transactions();
    const server = new Hono().use(timeout(5), requestScope(app, { graceMs: 5 }));
    server.get('/', (c) => (begin(c), new Promise<Response>(() => {})));
    expect((await ask(server)).status).toBe(504);
    await ends(ROLLED_BACK);
  });

  test("an error that a mounted router's own onError answers rolls back", async () => {
    const { server, ends } = shop();
    const orders = new Hono().get('/', (c) => (begin(c), refuse())).onError((_error, c) => c.redirect('/login'));
    expect((await ask(server.route('/', orders))).status).toBe(302);
    await ends(ROLLED_BACK);
  });

  test('after a failed commit, an async onError has the scope, and the headers that are not of the success', async () => {
    const traced = new Hono<any>().use((c, next) => (c.header('x-trace', '1'), next()));
    const { server, ends } = shop(refuse, traced);
    server.use(cors()).onError(async (_error, c) => (await pause(), c.text(`disposed: ${scopeOf(c).disposed}`)));
    server.get('/', (c) => (begin(c), c.header('location', '/orders/1'), c.json({}, 201)));

    const { status, text, headers } = await ask(server);
    expect([status, text, headers.location]).toEqual([500, 'disposed: false', undefined]);
    expect(headers).toMatchObject({ 'x-trace': '1', 'access-control-allow-origin': '*' });
    await ends(REFUSED);
  });

  test.each([
    [undefined, 'oak', COMMITTED],
    [refuse, 'true', REFUSED],
  ])('the ambient scope is current in onError, should the commit fail', async (save, text, expected) => {
    const { app, ends } = transactions(save);
    const server = new Hono().use(requestScope(app, { ...patient, ambient: true }));
    server.onError((_error, c) => c.json(currentScope() === scopeOf(c)));
    server.get('/', (c) => (begin(c), c.text('oak')));
    expect(await ask(server)).toMatchObject({ status: save ? 500 : 200, text });
    await ends(expected);
  });

  test('a failed commit cancels a stream that has no end', async () => {
    const { server } = shop(refuse);
    const aborted = gate();
    server.onError((_error, c) => c.text('sorry'));
    server.get('/', (c) =>
      stream(c, async (body) => {
        begin(c);
        body.onAbort(aborted.open);
        while (!body.aborted) await body.write('x'.repeat(50_000));
      }),
    );
    expect(await ask(server)).toMatchObject({ status: 500, text: 'sorry' });
    await aborted.passed;
  });
});

test.each([
  [undefined, 201, 'oak', COMMITTED],
  [refuse, 500, 'Internal Server Error', REFUSED],
])("a handler that writes to Node's response waits for the commit too", async (save, status, text, expected) => {
  vi.spyOn(console, 'error').mockImplementation(() => {});
  const { server, ends } = shop(save);
  server.get('/', (c) => (begin(c), c.env.outgoing.writeHead(201).end('oak'), RESPONSE_ALREADY_SENT));
  const { ask } = await serve(getRequestListener(server.fetch, { overrideGlobalObjects: false }));
  expect(await ask('/')).toMatchObject({ status, text });
  await ends(expected);
});

test('on Node, the scope of a WebSocket commits before the handshake, and lasts as long as the socket', async () => {
  const { server, events, ends } = shop();
  server.get(
    '/',
    upgradeWebSocket((c) => (begin(c), { onClose: () => events.push(`disposed: ${scopeOf(c).disposed}`) })),
  );
  const websocket = { server: new WebSocketServer({ noServer: true }) };
  const listener = serveHono({
    fetch: server.fetch,
    hostname: '127.0.0.1',
    port: 0,
    overrideGlobalObjects: false,
    websocket,
  });
  onTestFinished(() => void listener.close());
  await once(listener, 'listening');

  const client = new WebSocket(`ws://127.0.0.1:${(listener.address() as AddressInfo).port}`);
  await once(client, 'open');
  expect(events).toEqual(['commit', 'committed']);
  await pause();
  client.close();
  await ends(['commit', 'committed', 'disposed: false', 'dispose']);
});
