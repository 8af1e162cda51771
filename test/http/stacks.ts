// One way to start each framework on loopback, so that a single suite can describe them all.
import { once } from 'node:events';
import { createServer, type RequestListener } from 'node:http';
import { createRequire } from 'node:module';
import type { AddressInfo } from 'node:net';
import { Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { getRequestListener } from '@hono/node-server';
import express from 'express';
import Fastify, { type FastifyReply } from 'fastify';
import { Hono } from 'hono';
import Koa from 'koa';
import type { Container } from 'tenon-di';
import * as forExpress from 'tenon-di/express';
import * as forFastify from 'tenon-di/fastify';
import * as forHono from 'tenon-di/hono';
import * as forKoa from 'tenon-di/koa';

const require = createRequire(import.meta.url);
export const express4: typeof express = require('express4');
export const Fastify4: typeof Fastify = require('fastify4');
export const Koa2: typeof Koa = require('koa2');

/** Answers GET and POST on /work, with text or with a streamed body. */
export type Handler = (scope: () => Container, request: any) => Promise<string | AsyncIterable<string>>;

export interface Setup {
  parent: any;
  options?: any;
  handler: Handler;
  /** Middleware that runs ahead of requestScope(). */
  before?: () => Promise<unknown>;
  /** Gets what reaches the framework's error handling. */
  onError: (error: unknown) => void;
}

export interface Stack {
  name: string;
  adapter: { requestScope(parent: any, options?: any): unknown; scopeOf(request: any): Container };
  /** Reads a header from what the framework passes to `inputs`. */
  header(request: any, name: string): string;
  /** Sets the status and headers of the response, given what the handler gets as its request. */
  head(request: any, status: number, headers?: Record<string, string>): void;
  listener(setup: Setup): Promise<RequestListener>;
}

const statusOf = (error: any) => error?.status ?? 500;

const expressStack = (name: string, create = express): Stack => ({
  name,
  adapter: forExpress,
  header: (req, name) => req.get(name),
  head: (req, status, headers = {}) => req.res.status(status).set(headers),
  async listener({ parent, options, handler, before, onError }) {
    const server = create();
    if (before) server.use((_req, _res, next) => void before().then(() => next()));
    server.use(forExpress.requestScope(parent, options), create.json());
    server.all('/work', async (req, res) => {
      const body = await handler(() => forExpress.scopeOf(req), req);
      if (typeof body === 'string') res.send(body);
      else await pipeline(Readable.from(body), res).catch(() => {});
    });
    server.use((error: unknown, _req: unknown, res: express.Response, _next: unknown) => {
      onError(error);
      res.status(statusOf(error)).send('failed');
    });
    return server;
  },
});

const replies = new WeakMap<object, FastifyReply>();

const fastifyStack = (name: string, awaited: boolean, create = Fastify): Stack => ({
  name,
  adapter: forFastify,
  header: (request, name) => request.headers[name],
  head: (request, status, headers = {}) => void replies.get(request)!.code(status).headers(headers),
  async listener({ parent, options, handler, before, onError }) {
    const server = create();
    if (before) server.addHook('onRequest', async () => void (await before()));
    const registration = server.register(forFastify.requestScope(parent, options));
    if (awaited) await registration;
    server.setErrorHandler((error, _request, reply) => {
      onError(error);
      reply.code(statusOf(error)).send('failed');
    });
    server.all('/work', async (request, reply) => {
      replies.set(request, reply);
      const body = await handler(() => forFastify.scopeOf(request), request);
      return typeof body === 'string' ? body : Readable.from(body);
    });
    await server.ready();
    return server.routing;
  },
});

const koaStack = (name: string, Server = Koa): Stack => ({
  name,
  adapter: forKoa,
  header: (ctx, name) => ctx.get(name),
  head: (ctx, status, headers = {}) => ((ctx.status = status), ctx.set(headers)),
  async listener({ parent, options, handler, before, onError }) {
    const server = new Server();
    server.on('error', onError);
    if (before) server.use((_ctx, next) => before().then(next));
    server.use(forKoa.requestScope(parent, options));
    server.use(async (ctx) => {
      if (ctx.path !== '/work') return;
      const body = await handler(() => forKoa.scopeOf(ctx), ctx);
      ctx.body = typeof body === 'string' ? body : Readable.from(body);
    });
    return server.callback();
  },
});

const honoStack = (name: string, bindings: boolean): Stack => ({
  name,
  adapter: forHono,
  header: (c, name) => c.req.header(name),
  head(c, status, headers = {}) {
    c.status(status);
    for (const [name, value] of Object.entries(headers)) c.header(name, value);
  },
  async listener({ parent, options, handler, before, onError }) {
    const server = new Hono();
    if (before) server.use((_c, next) => before().then(next));
    server.use(forHono.requestScope(parent, options));
    server.onError((error, c) => {
      onError(error);
      return c.text('failed', statusOf(error));
    });
    server.all('/work', async (c) => {
      const body = await handler(() => forHono.scopeOf(c), c);
      return typeof body === 'string' ? c.text(body) : c.body(webStream(body));
    });
    // Without its bindings the adapter sees only a Request and a Response, as it does on Bun, Deno and workerd.
    return getRequestListener(bindings ? server.fetch : (request) => server.fetch(request), {
      overrideGlobalObjects: false,
    });
  },
});

export function webStream(chunks: AsyncIterable<string>) {
  const iterator = chunks[Symbol.asyncIterator]();
  return new ReadableStream<Uint8Array>({
    async pull(controller) {
      const { done, value } = await iterator.next();
      if (done) controller.close();
      else controller.enqueue(Buffer.from(value));
    },
    cancel: async () => void (await iterator.return?.()),
  });
}

export const stacks = [
  expressStack('Express'),
  expressStack('Express 4', express4),
  fastifyStack('Fastify', true),
  fastifyStack('Fastify, with routes added before the plugin has loaded', false),
  fastifyStack('Fastify 4', true, Fastify4),
  koaStack('Koa'),
  koaStack('Koa 2', Koa2),
  honoStack('Hono on Node', true),
  honoStack('Hono on the Fetch API', false),
];

/** Serves on a free loopback port. */
export async function listen(listener: RequestListener) {
  const server = createServer(listener).listen(0, '127.0.0.1');
  await once(server, 'listening');
  const close = () => {
    server.closeAllConnections();
    return new Promise((resolve) => server.close(resolve));
  };
  return { server, port: (server.address() as AddressInfo).port, close };
}
