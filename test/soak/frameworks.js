// Each function serves `handle` on one framework. `handle` gives text, or an async iterable to stream.
import { Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';

export const frameworks = {
  async express({ app, options, handle, fail }) {
    const { default: express } = await import('express');
    const { requestScope, scopeOf } = await import('tenon-di/express');
    return express()
      .use(
        requestScope(
          app,
          options((req, name) => req.get(name)),
        ),
      )
      .get('/work', async (req, res) => {
        const body = await handle(scopeOf(req), res);
        if (typeof body === 'string') res.send(body);
        else await pipeline(Readable.from(body), res).catch(() => {});
      })
      .use((error, req, res, _next) => res.status(500).send(fail(error, scopeOf(req))));
  },

  async fastify({ app, options, handle, fail }) {
    const { default: Fastify } = await import('fastify');
    const { requestScope, scopeOf } = await import('tenon-di/fastify');
    const server = Fastify();
    await server.register(
      requestScope(
        app,
        options((request, name) => request.headers[name]),
      ),
    );
    server.setErrorHandler((error, request, reply) => reply.code(500).send(fail(error, scopeOf(request))));
    server.get('/work', async (request, reply) => {
      const body = await handle(scopeOf(request), reply.raw);
      return typeof body === 'string' ? body : Readable.from(body);
    });
    await server.ready();
    return server.routing;
  },

  async hono({ app, options, handle, fail }) {
    const { getRequestListener } = await import('@hono/node-server');
    const { Hono } = await import('hono');
    const { stream } = await import('hono/streaming');
    const { requestScope, scopeOf } = await import('tenon-di/hono');
    const server = new Hono()
      .use(
        requestScope(
          app,
          options((c, name) => c.req.header(name)),
        ),
      )
      .onError((error, c) => c.text(fail(error, scopeOf(c)), 500))
      .get('/work', async (c) => {
        const body = await handle(scopeOf(c), c.env.outgoing);
        if (typeof body === 'string') return c.text(body);
        return stream(c, async (output) => {
          for await (const chunk of body) await output.write(chunk);
        });
      });
    return getRequestListener(server.fetch);
  },

  async koa({ app, options, handle, fail }) {
    const { default: Koa } = await import('koa');
    const { requestScope, scopeOf } = await import('tenon-di/koa');
    const server = new Koa()
      .use(
        requestScope(
          app,
          options((ctx, name) => ctx.get(name)),
        ),
      )
      .use(async (ctx) => {
        if (ctx.path !== '/work') return;
        try {
          const body = await handle(scopeOf(ctx), ctx.res);
          ctx.body = typeof body === 'string' ? body : Readable.from(body);
        } catch (error) {
          ctx.status = 500;
          ctx.body = fail(error, scopeOf(ctx));
        }
      });
    // Koa reports every connection that a client drops.
    server.silent = true;
    return server.callback();
  },
};
