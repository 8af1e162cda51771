import Koa from 'koa';
import { requestScope, scopeOf } from 'tenon-di/koa';
import { expect, test } from 'vitest';
import { FOR_EVER, Http, Work, application, gate, pause, serve, until } from './support.js';

const options = { kind: Http, inputs: () => ({ user: 'ann' }), graceMs: FOR_EVER };

test('earlier middleware can use the scope on its way out', async () => {
  const { app, disposals } = application();
  const server = new Koa()
    .use(async (ctx, next) => {
      await next();
      await pause();
      ctx.body = scopeOf(ctx).get(Work).user;
    })
    .use(requestScope(app, options));

  expect((await (await serve(server.callback())).send()).text).toBe('ann');
  await until(() => expect(disposals()).toEqual([1]));
});

test('middleware that ends the response itself keeps its services until it returns', async () => {
  const { app, disposals } = application();
  const finish = gate();
  const server = new Koa().use(requestScope(app, options)).use(async (ctx) => {
    ctx.respond = false;
    ctx.res.end(scopeOf(ctx).get(Work).user);
    await finish.passed;
  });

  expect((await (await serve(server.callback())).send()).text).toBe('ann');
  await pause();
  expect(disposals()).toEqual([0]);
  finish.open();
  await until(() => expect(disposals()).toEqual([1]));
});

test('after an error that Koa can no longer send, the scope goes as soon as the client does', async () => {
  const { app, disposals } = application();
  const server = new Koa().use(requestScope(app, options)).use((ctx) => {
    ctx.res.write(scopeOf(ctx).get(Work).user);
    throw new Error('boom');
  });
  server.silent = true;

  const { firstChunk, hangUp } = (await serve(server.callback())).abandonable();
  await firstChunk;
  await hangUp();
  await until(() => expect(disposals()).toEqual([1]));
});
