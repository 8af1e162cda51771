import { once } from 'node:events';
import { connect } from 'node:http2';
import { Readable } from 'node:stream';
import { setTimeout as sleep } from 'node:timers/promises';
import websocket from '@fastify/websocket';
import Fastify5, { type FastifyInstance, type FastifyReply, type FastifyRequest } from 'fastify';
import { currentScope, runInScope } from 'tenon-di/ambient';
import { requestScope, scopeOf } from 'tenon-di/fastify';
import { afterEach, describe, expect, onTestFinished, test, vi } from 'vitest';
import WebSocket from 'ws';
import { Fastify4 } from './stacks.js';
import { gate, pause, serve, until } from './support.js';
import { COMMITTED, REFUSED, ROLLED_BACK, Tx, patient, refuse, transactions } from './transactions.js';

afterEach(() => vi.restoreAllMocks());

const listen = async (server: FastifyInstance) => serve((await server.ready(), server.routing));
const begin = (request: FastifyRequest) => void scopeOf(request).get(Tx);

async function shop(server: FastifyInstance, save?: () => Promise<unknown>) {
  const made = transactions(save);
  await server.register(requestScope(made.app, { ...patient, ambient: true }));
  return made;
}

describe.each([
  ['Fastify', Fastify5],
  ['Fastify 4', Fastify4],
])('%s', (_name, Fastify) => {
  test.each(['/work', '/nowhere', '/gone'])('onResponse hooks around the plugin keep the scope of %s', async (path) => {
    const server = Fastify();
    const seen: boolean[] = [];
    const look = (request: FastifyRequest) => void seen.push(scopeOf(request).disposed);
    server.addHook('onResponse', (request) => sleep(15).then(() => look(request)));
    const { events } = await shop(server);
    server.addHook('onRequest', async (request) => begin(request));
    server.addHook('onResponse', (request, _reply, done) => setTimeout(() => (look(request), done()), 15));
    server.get('/work', async () => 'oak').get('/gone', (_request, reply) => reply.callNotFound());

    await (await listen(server)).ask(path);
    await until(() => expect(events).toContain('dispose'));
    expect(seen).toEqual([false, false]);
  });

  test('a hook that answers without calling done, and one that throws, hold nothing', async () => {
    const server = Fastify();
    const { ends } = await shop(server);
    server.addHook('preHandler', (request, reply, _done) => (begin(request), void reply.code(401).send()));
    server.addHook('onResponse', () => Promise.reject(new Error('boom')));
    await (await listen(server.get('/work', async () => 'oak'))).ask();
    await ends(ROLLED_BACK);
  });

  test('an onRequestAbort hook runs in the ambient scope, and keeps it past the handler', async () => {
    const server = Fastify();
    const { ends, events } = await shop(server);
    const [entered, aborted] = [gate(), gate()];
    server.addHook('onRequestAbort', async (request) => {
      aborted.open();
      await pause();
      events.push(`${currentScope() === scopeOf(request)}`);
    });
    server.get('/work', async (request) => (begin(request), entered.open(), await aborted.passed, 'oak'));

    const { hangUp } = (await listen(server)).abandonable();
    await entered.passed;
    await hangUp();
    await ends(['commit', 'committed', 'true', 'dispose']);
  });

  test('an onTimeout hook runs in the ambient scope', async () => {
    const server = Fastify({ connectionTimeout: 100 });
    onTestFinished(() => server.close());
    await shop(server);
    const timedOut = gate();
    let current: boolean | undefined;
    server.addHook('onTimeout', async (request) => ((current = currentScope() === scopeOf(request)), timedOut.open()));
    server.get('/', () => timedOut.passed);

    await expect(fetch(await server.listen({ host: '127.0.0.1', port: 0 }))).rejects.toThrow();
    expect(current).toBe(true);
  });

  test('an ambient scope that a hook has entered stays current for the handler', async () => {
    const server = Fastify();
    const { app } = await shop(server);
    const own = app.createScope();
    server.addHook('preHandler', (_request, _reply, done) => runInScope(own, done));
    server.get('/work', async () => currentScope() === own);
    expect((await server.inject('/work')).body).toBe('true');
  });

  test.each([
    [
      'an onSend hook that throws',
      { onSend: async (_request: unknown, reply: any) => (reply.statusCode < 300 ? refuse() : undefined) },
    ],
    ['a body that cannot be serialised', { handler: async () => ({ id: 1n }) }],
    ['a Response with a status of its own', { handler: async () => new Response('no', { status: 500 }) }],
    [
      'a stream that fails at once',
      { handler: async () => Readable.from({ [Symbol.asyncIterator]: () => ({ next: refuse }) }) },
    ],
  ])('%s rolls back', async (_what, route) => {
    const server = Fastify();
    const { ends } = await shop(server);
    server.get('/work', { preHandler: async (request) => begin(request), handler: async () => 'oak', ...route });
    expect((await (await listen(server)).ask()).status).toBe(500);
    await ends(ROLLED_BACK);
  });

  test('a handler that sends without returning the reply is answered once', async () => {
    const server = Fastify();
    const { ends } = await shop(server);
    server.get('/work', async (request, reply) => (begin(request), void reply.code(201).send('oak')));
    expect(await server.inject('/work')).toMatchObject({ statusCode: 201, body: 'oak' });
    await ends(COMMITTED);
  });

  test('a failed commit runs the onError hooks, and drops the trailers', async () => {
    const server = Fastify();
    const { ends } = await shop(server, refuse);
    const onError = vi.fn(async () => {});
    server.get('/work', { onError }, async (request, reply) => {
      begin(request);
      // Fastify 4 cannot send any error once a trailer has been set.
      if (Fastify === Fastify5) reply.trailer('x-order', async () => '1');
      return 'oak';
    });
    const { status, text, headers } = await (await listen(server)).ask();
    expect([status, JSON.parse(text).code, headers.trailer]).toEqual([500, 'COMMIT_FAILED', undefined]);
    expect(onError).toHaveBeenCalledTimes(1);
    await ends(REFUSED);
  });

  test.each([
    [undefined, 201, 'oak', COMMITTED],
    [refuse, 500, 'Internal Server Error', REFUSED],
  ])('a hijacked reply waits for the commit too', async (save, status, text, expected) => {
    const log = vi.spyOn(console, 'error').mockImplementation(() => {});
    const server = Fastify();
    const { ends } = await shop(server, save);
    server.get('/work', (request, reply) => (begin(request), void reply.hijack().raw.writeHead(201).end('oak')));
    expect(await (await listen(server)).ask()).toMatchObject({ status, text });
    await ends(expected);
    expect(log).toHaveBeenCalledTimes(save ? 1 : 0);
  });

  test.each([
    [201, COMMITTED],
    [409, ROLLED_BACK],
  ])('after a hang-up, a handler that returns the reply is settled by its later %i', async (status, expected) => {
    const server = Fastify();
    const { events, ends } = await shop(server);
    const [entered, finish] = [gate(), gate()];
    server.post('/work', async (request, reply) => {
      begin(request);
      entered.open();
      void finish.passed.then(() => void reply.code(status).send('late'));
      return reply;
    });

    const { hangUp } = (await listen(server)).abandonable({ method: 'POST', json: {} });
    await entered.passed;
    await hangUp();
    await pause();
    expect(events).toEqual([]);
    finish.open();
    await ends(expected);
  });

  test('the scope of a returned reply whose stream is cut off goes without the grace time', async () => {
    const server = Fastify();
    const { ends } = await shop(server);
    const body = new Readable({ read() {} });
    body.push('oak');
    server.get('/work', async (request, reply) => (begin(request), reply.send(body)));
    const { firstChunk, hangUp } = (await listen(server)).abandonable();
    await firstChunk;
    await hangUp();
    await ends(COMMITTED);
  });

  test('a stream that Fastify reads in the background for HEAD keeps its services', async () => {
    const server = Fastify();
    const { events, ends } = await shop(server);
    async function* rows() {
      await pause();
      yield String(events.push('row'));
    }
    server.get('/work', async (request) => (begin(request), Readable.from(rows())));
    await (await listen(server)).ask('/work', { method: 'HEAD' });
    await ends(['commit', 'committed', 'row', 'dispose']);
  });
});

test.each([
  [undefined, 200, COMMITTED],
  [refuse, 500, REFUSED],
])('over HTTP/2, a long body waits for the commit too', async (save, status, expected) => {
  const server = Fastify5({ http2: true });
  const { ends } = await shop(server as any, save);
  server.get('/', async (request) => (begin(request as any), 'x'.repeat(300_000)));
  const session = connect(await server.listen({ host: '127.0.0.1', port: 0 }));
  onTestFinished(() => (session.destroy(), server.close()));

  const request = session.request();
  const [headers] = await once(request, 'response');
  const text = (await request.toArray()).join('');
  expect([headers[':status'], text.length]).toEqual([status, Number(headers['content-length'])]);
  expect(text.includes('xx')).toBe(status === 200);
  await ends(expected);
});

describe('when handlerTimeout answers', () => {
  type Work = (request: FastifyRequest) => Promise<void>;
  const routes = {
    'an async hook': (work: Work) => ({ preHandler: work }),
    'a hook in callback style': (work: Work) => ({
      preValidation: (request: FastifyRequest, _reply: unknown, done: () => void) => void work(request).then(done),
    }),
    'a handler in callback style': (work: Work) => ({
      handler: (request: FastifyRequest, reply: FastifyReply) => void work(request).then(() => void reply.send('late')),
    }),
    'a query builder': (work: Work) => ({
      handler: (request: FastifyRequest) => ({ then: (resolve: () => void) => work(request).then(resolve) }),
    }),
  };

  test.each(Object.entries(routes))('%s keeps its services until it is done', async (_what, route) => {
    const server = Fastify5({ handlerTimeout: 10 });
    const { events, ends } = await shop(server);
    const finish = gate();
    server.setErrorHandler(async (_error, request, reply) => reply.code(503).send(currentScope() === scopeOf(request)));
    server.get('/work', { handler: async () => 'oak', ...route((request) => (begin(request), finish.passed)) });

    expect(await (await listen(server)).ask()).toMatchObject({ status: 503, text: 'true' });
    await pause();
    expect(events).toEqual(['rollback']);
    finish.open();
    await ends(ROLLED_BACK);
  });

  test('it does not answer in the place of a response that is being committed', async () => {
    const server = Fastify5({ handlerTimeout: 200 });
    const { ends } = await shop(server, () => sleep(250));
    server.get('/work', async (request) => (begin(request), 'oak'));
    expect(await (await listen(server)).ask()).toMatchObject({ status: 200, text: 'oak' });
    await ends(COMMITTED);
  });
});

describe.each(['before', 'after'])('with @fastify/websocket registered %s the plugin', (order) => {
  async function chat(handler: () => Promise<unknown>, save?: () => Promise<unknown>) {
    const server = Fastify5();
    onTestFinished(() => server.close());
    if (order === 'before') await server.register(websocket);
    const made = await shop(server, save);
    if (order === 'after') await server.register(websocket);
    server.get('/chat', { websocket: true, preHandler: async (request) => begin(request) }, handler);
    const origin = await server.listen({ host: '127.0.0.1', port: 0 });
    return { ...made, client: new WebSocket(`${origin.replace('http', 'ws')}/chat`) };
  }

  test('the request commits before the handshake, and its scope lasts as long as the socket', async () => {
    const { client, events, ends } = await chat(async () => {}, pause);
    await once(client, 'open');
    expect(events).toEqual(['commit', 'committed']);
    await pause();
    expect(events).toEqual(['commit', 'committed']);
    client.close();
    await ends(COMMITTED);
  });

  test('an async handler keeps the scope after the socket has closed', async () => {
    const finish = gate();
    const { client, events, ends } = await chat(() => finish.passed);
    await once(client, 'open');
    await once((client.close(), client), 'close');
    await pause();
    expect(events).toEqual(['commit', 'committed']);
    finish.open();
    await ends(COMMITTED);
  });

  test('a failed commit refuses the handshake', async () => {
    const { client, ends } = await chat(async () => {}, refuse);
    await expect(once(client, 'open')).rejects.toThrow('500');
    await ends(REFUSED);
  });
});
