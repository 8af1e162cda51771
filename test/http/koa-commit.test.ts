import { once } from 'node:events';
import { createReadStream } from 'node:fs';
import { connect, constants, createServer } from 'node:http2';
import type { AddressInfo } from 'node:net';
import { PassThrough, Readable } from 'node:stream';
import { setTimeout as sleep } from 'node:timers/promises';
import Router from '@koa/router';
import Koa3, { type Context, type Middleware } from 'koa';
import { currentScope } from 'tenon-di/ambient';
import { requestScope, scopeOf } from 'tenon-di/koa';
import { describe, expect, test } from 'vitest';
import { Koa2, webStream } from './stacks.js';
import { gate, pause, serve, until } from './support.js';
import { COMMITTED, REFUSED, ROLLED_BACK, Tx, patient, refuse, transactions } from './transactions.js';

const begin = (ctx: Context) => void scopeOf(ctx).get(Tx);
const toLogin: Middleware = (ctx, next) => next().catch(() => ctx.redirect('/login'));
const fails: Middleware = async (ctx) => (begin(ctx), refuse());
const succeeds: Middleware = (ctx) => (begin(ctx), (ctx.body = 'oak'));
const failsLate: Middleware = (_ctx, next) => next().then(refuse);

describe.concurrent.each([
  ['Koa', Koa3],
  ['Koa 2', Koa2],
])('%s', (_name, Koa) => {
  function koa(before: Middleware[], after: Middleware<any, any>[], save?: () => Promise<unknown>) {
    const made = transactions(save);
    const server = Object.assign(new Koa(), { silent: true });
    for (const middleware of [...before, requestScope(made.app, patient), ...after]) server.use(middleware);
    return { ...made, listener: server.callback() };
  }
  async function shop(...args: Parameters<typeof koa>) {
    const made = koa(...args);
    return { ...made, ...(await serve(made.listener)) };
  }

  test.each([
    ['before requestScope', () => shop([toLogin], [fails])],
    ['after it', () => shop([], [toLogin, fails])],
    ['in a router', () => shop([], [new Router().use(toLogin).get('/work', fails).routes()])],
  ])('an error that is caught %s and answered with a redirect rolls back', async (_where, start) => {
    const { ask, ends } = await start();
    expect((await ask()).status).toBe(302);
    await ends(ROLLED_BACK);
  });

  test.each([
    ['after requestScope rolls back', () => shop([], [failsLate, succeeds]), ROLLED_BACK],
    ['before requestScope leaves the commit standing', () => shop([failsLate], [succeeds]), COMMITTED],
  ])('a failure on the way out of middleware that was added %s', async (_where, start, expected) => {
    const { ask, ends } = await start();
    expect((await ask()).status).toBe(500);
    await ends(expected);
  });

  test('a failed commit reaches the catch of earlier middleware, with the success response taken back', async () => {
    const explain: Middleware = async (ctx, next) => {
      ctx.set('x-trace', '1');
      await next().catch((error) => (ctx.body = { code: error.code, had: ctx.body ?? null }));
    };
    const order: Middleware = (ctx) => {
      begin(ctx);
      ctx.cookies.set('order', '1');
      ctx.body = { id: 1 };
    };
    const { ask, ends } = await shop([explain], [order], refuse);
    const { status, text, headers } = await ask();
    expect([status, JSON.parse(text)]).toEqual([500, { code: 'COMMIT_FAILED', had: null }]);
    expect([headers['x-trace'], headers['set-cookie']]).toEqual(['1', undefined]);
    await ends(REFUSED);
  });

  test.each([
    ['a stream', () => Readable.from(['oak'])],
    ['an empty stream', () => Readable.from([])],
    ['a file', () => createReadStream(new URL(import.meta.url))],
  ])('a failed commit under %s reaches that catch too', async (_what, body) => {
    const explain: Middleware = (ctx, next) => next().catch((error) => (ctx.body = error.code));
    const { ask, ends } = await shop([explain], [(ctx) => (begin(ctx), (ctx.body = body()))], refuse);
    expect(await ask()).toMatchObject({ status: 500, text: 'COMMIT_FAILED' });
    await ends(REFUSED);
  });

  test('an empty stream commits and ends', async () => {
    const { ask, ends } = await shop([], [(ctx) => (begin(ctx), (ctx.body = Readable.from([])))]);
    expect(await ask()).toMatchObject({ status: 200, text: '' });
    await ends(COMMITTED);
  });

  test('a stream that earlier middleware feeds commits at its first chunk', async () => {
    const feed: Middleware = (ctx, next) => next().then(() => (ctx.body as PassThrough).end('oak'));
    const { ask, ends } = await shop([feed], [(ctx) => (begin(ctx), (ctx.body = new PassThrough()))]);
    expect(await ask()).toMatchObject({ status: 200, text: 'oak' });
    await ends(COMMITTED);
  });

  test('a response that earlier middleware completes is settled by its final status', async () => {
    const render: Middleware = (ctx, next) => next().then(() => (ctx.body = 'oak'));
    const { ask, ends } = await shop([render], [begin]);
    expect((await ask()).status).toBe(200);
    await ends(COMMITTED);
  });

  test.each([
    ['cannot be serialised', () => ({ id: 1n })],
    ['fails before its first chunk', () => createReadStream(new URL('missing', import.meta.url))],
  ])('a body that %s rolls back', async (_how, body) => {
    const { ask, ends } = await shop([], [(ctx) => (begin(ctx), (ctx.body = body()))]);
    expect(
      await ask().then(
        ({ status }) => status < 400,
        () => false,
      ),
    ).toBe(false);
    await ends(ROLLED_BACK);
  });

  test('middleware that writes to the response itself waits for the commit', async () => {
    const raw: Middleware = (ctx) => (begin(ctx), (ctx.respond = false), ctx.res.writeHead(201).end('oak'));
    const { ask, ends } = await shop([], [raw], refuse);
    expect(await ask()).toMatchObject({ status: 500, text: 'Internal Server Error' });
    await ends(REFUSED);
  });

  test('earlier middleware keeps the scope after such a response has been sent', async () => {
    const audit: Middleware = async (ctx, next) => {
      await next().then(pause);
      events.push(`disposed: ${scopeOf(ctx).disposed}`);
    };
    const raw: Middleware = (ctx) => (begin(ctx), (ctx.respond = false), ctx.res.writeHead(409).end());
    const { ask, events, ends } = await shop([audit], [raw]);
    await ask();
    await ends(['rollback', 'disposed: false', 'dispose']);
  });

  test('the scope is current behind middleware that goes on from a shared queue', async () => {
    const waiting: (() => void)[] = [];
    const server = new Koa().use(requestScope(transactions().app, { ambient: true }));
    server.use((_ctx, next) => new Promise((resolve) => waiting.push(() => resolve(next()))));
    server.use((ctx) => (ctx.body = String(currentScope() === scopeOf(ctx))));
    const response = (await serve(server.callback())).ask();
    await until(() => waiting[0]!());
    expect((await response).text).toBe('true');
  });

  test('a handler keeps its services when a timeout has answered for it', async () => {
    const finish = gate();
    const timeout: Middleware = (ctx, next) => Promise.race([next(), sleep(5).then(() => (ctx.status = 503))]);
    const { ask, events, ends } = await shop([], [timeout, (ctx) => (begin(ctx), finish.passed)]);
    expect((await ask()).status).toBe(503);
    await pause();
    expect(events).toEqual(['rollback']);
    finish.open();
    await ends(ROLLED_BACK);
  });

  test.each(['returns', 'throws'])('after a hang-up, earlier middleware keeps the scope until it %s', async (how) => {
    const [entered, left] = [gate(), gate()];
    const audit: Middleware = async (ctx, next) => {
      await next().catch(() => pause());
      events.push(`disposed: ${scopeOf(ctx).disposed}`);
      if (how === 'throws') throw new Error('boom');
    };
    const work: Middleware = (ctx) => (begin(ctx), entered.open(), left.passed.then(refuse));
    const { abandonable, events, ends } = await shop([audit], [work]);
    const { hangUp } = abandonable();
    await entered.passed;
    await hangUp();
    left.open();
    await ends(['disposed: false', ...ROLLED_BACK]);
  });

  test.for(['GET', 'HEAD'])(
    'the scope of a cancelled HTTP/2 %s goes when the handler fails',
    async (method, { onTestFinished }) => {
      const entered = gate();
      const work: Middleware = (ctx) => (
        begin(ctx),
        entered.open(),
        once((ctx.req as any).stream, 'close').then(refuse)
      );
      const { listener, ends } = koa([], [work]);
      const server = createServer(listener).listen(0, '127.0.0.1');
      await once(server, 'listening');
      const session = connect(`http://127.0.0.1:${(server.address() as AddressInfo).port}`);
      onTestFinished(() => (session.destroy(), void server.close()));

      const request = session.request({ ':method': method });
      await entered.passed;
      request.close(constants.NGHTTP2_CANCEL);
      await ends(ROLLED_BACK);
    },
  );
});

test('the producer of a web stream that is cut off keeps its services for the grace time', async () => {
  const { app, events, ends } = transactions();
  async function* rows() {
    yield 'one';
    await sleep(100);
    events.push('row');
  }
  const server = Object.assign(new Koa3(), { silent: true }).use(requestScope(app, { graceMs: 400 }));
  server.use((ctx) => (begin(ctx), (ctx.body = webStream(rows()))));
  const { firstChunk, hangUp } = (await serve(server.callback())).abandonable();
  await firstChunk;
  await hangUp();
  await ends(['commit', 'committed', 'row', 'dispose']);
});
