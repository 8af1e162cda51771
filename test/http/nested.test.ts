import { setTimeout as sleep } from 'node:timers/promises';
import express5, { type ErrorRequestHandler, type RequestHandler } from 'express';
import Fastify5, { type FastifyInstance } from 'fastify';
import { Hono } from 'hono';
import Koa from 'koa';
import { Container, bind } from 'tenon-di';
import { currentScope } from 'tenon-di/ambient';
import * as forExpress from 'tenon-di/express';
import * as forFastify from 'tenon-di/fastify';
import * as forHono from 'tenon-di/hono';
import * as forKoa from 'tenon-di/koa';
import { describe, expect, test } from 'vitest';
import { Fastify4, express4 } from './stacks.js';
import { pause, serve, until } from './support.js';
import { COMMITTED, REFUSED, ROLLED_BACK, Tx, refuse, transactions } from './transactions.js';

const outer = new Container([bind('level').toValue('outer')]);
const inner = new Container([bind('level').toValue('inner')]);
const ambient = { ambient: true };

/** Records which scope each named step gets, and checks that the ambient scope is the same. */
function witness(scopeOf: (request: any) => Container) {
  const seen: Record<string, unknown> = {};
  const look = (step: string, request: unknown) => {
    seen[step] = scopeOf(request) === currentScope() ? scopeOf(request).get('level') : 'not the ambient one';
  };
  return { look, sees: (expected: object) => until(() => expect(seen).toEqual(expected)) };
}

describe.each([
  ['Express', express5],
  ['Express 4', express4],
])('%s', (_name, express) => {
  const { requestScope, scopeOf } = forExpress;

  test('a requestScope in a router serves that router, and nothing around it', async () => {
    const { look, sees } = witness(scopeOf);
    const audit: RequestHandler = async (req, res, next) => {
      res.on('finish', () => look('listener', req));
      next();
      await sleep(5);
      look('after next', req);
    };
    const admin = express.Router().use(requestScope(inner, ambient), async (req, _res, next) => {
      await pause();
      look('handler', req);
      next(new Error('boom'));
      await sleep(1);
      look('handler, later', req);
    });
    const onError: ErrorRequestHandler = (_error, req, res, _next) => {
      look('error handler', req);
      setTimeout(() => res.end(), 20);
    };

    await (await serve(express().use(requestScope(outer, ambient), audit, admin, onError))).ask();
    await sees({
      'after next': 'outer',
      handler: 'inner',
      'handler, later': 'inner',
      'error handler': 'outer',
      listener: 'outer',
    });
  });

  test.each([
    ['both commit', undefined, COMMITTED, COMMITTED],
    ['the outer one rolls back if the inner commit fails', refuse, REFUSED, ROLLED_BACK],
  ])('%s', async (_what, save, ofInner, ofOuter) => {
    const [first, second] = [transactions(), transactions(save)];
    const begin: RequestHandler = (req, _res, next) => (scopeOf(req).get(Tx), next());
    const server = express().set('env', 'test');
    server.use(requestScope(first.app), begin, requestScope(second.app), begin, (_req, res) => res.end());
    expect((await (await serve(server)).ask()).status).toBe(save ? 500 : 200);
    await Promise.all([first.ends(ofOuter), second.ends(ofInner)]);
  });
});

describe.each([
  ['Fastify', Fastify5],
  ['Fastify 4', Fastify4],
])('%s', (_name, Fastify) => {
  const { requestScope, scopeOf } = forFastify;

  test('each hook and handler gets the scope of the nearest plugin that it was added under', async () => {
    const { look, sees } = witness(scopeOf);
    const expected: Record<string, string> = { handler: 'inner', 'handler, later': 'inner', 'error handler': 'outer' };
    function addHooks(server: FastifyInstance, where: string, level: string) {
      for (const name of ['preHandler', 'onError', 'onSend', 'onResponse']) {
        expected[`${name} ${where}`] = level;
        server.addHook(name as 'onResponse', async (request) => (await sleep(1), look(`${name} ${where}`, request)));
      }
    }

    const server = Fastify();
    await server.register(requestScope(outer, ambient));
    server.setErrorHandler(async (_error, request) => (look('error handler', request), 'sorry'));
    addHooks(server, 'on the root', 'outer');
    await server.register(async (admin) => {
      addHooks(admin, 'before the inner plugin', 'outer');
      await admin.register(requestScope(inner, ambient));
      addHooks(admin, 'after the inner plugin', 'inner');
      admin.get('/', async (request, reply) => {
        look('handler', request);
        reply.send(new Error('boom'));
        await reply;
        await pause();
        look('handler, later', request);
      });
    });
    addHooks(server, 'on the root, after the child', 'outer');

    await server.inject('/');
    await sees(expected);
  });
});

describe.each([
  ['Koa', forKoa],
  ['Hono', forHono],
])('%s', (name, { requestScope, scopeOf }: any) => {
  async function ask(...middleware: ((context: any, next: () => Promise<void>) => unknown)[]) {
    const answer = (context: any) => (name === 'Koa' ? (context.body = 'oak') : context.text('oak'));
    const server: any = name === 'Koa' ? Object.assign(new Koa(), { silent: true }) : new Hono();
    server.onError?.((_error: unknown, c: any) => c.text('sorry', 500));
    for (const each of [...middleware, answer]) server.use(each);
    return name === 'Koa' ? (await serve(server.callback())).ask() : server.request('/');
  }

  test('middleware has the same scope after next() as before', async () => {
    const { look, sees } = witness(scopeOf);
    const around = (step: string) => async (context: unknown, next: () => Promise<void>) => {
      look(`${step} in`, context);
      await next();
      await sleep(5);
      look(`${step} out`, context);
    };
    await ask(requestScope(outer, ambient), around('a'), requestScope(inner, ambient), around('b'));
    await sees({ 'a in': 'outer', 'b in': 'inner', 'b out': 'inner', 'a out': 'outer' });
  });

  test('the inner scope rolls back if middleware between the two fails on its way out', async () => {
    const { app, ends } = transactions();
    const { status } = await ask(
      requestScope(outer),
      (_context, next) => next().then(refuse),
      requestScope(app),
      (context, next) => (scopeOf(context).get(Tx), next()),
    );
    expect(status).toBe(500);
    await ends(ROLLED_BACK);
  });
});
