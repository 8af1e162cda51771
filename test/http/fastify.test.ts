import { once } from 'node:events';
import { connect, constants } from 'node:http2';
import { connect as connectTcp } from 'node:net';
import Fastify from 'fastify';
import { bind, token } from 'tenon-di';
import { currentScope } from 'tenon-di/ambient';
import { requestScope, scopeOf } from 'tenon-di/fastify';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { webStream } from './stacks.js';
import { FOR_EVER, Http, Work, application, gate, pause, serve, until } from './support.js';

const options = { kind: Http, inputs: () => ({ user: 'ann' }), graceMs: FOR_EVER };

async function fastify(more = {}) {
  const made = application();
  const server = Fastify();
  await server.register(requestScope(made.app, { ...options, ...more }));
  return { ...made, server, listen: async () => serve((await server.ready(), server.routing)) };
}

test('it serves the plugin that registers it and those below, but not their siblings', async () => {
  const server = Fastify();
  server.register(async (outer) => {
    await outer.register(requestScope(application().app, options));
    outer.register(async (inner) => inner.get('/inside', async (request) => scopeOf(request).get(Work).user));
  });
  server.get('/outside', async (request) => scopeOf(request).get(Work).user);

  expect((await server.inject('/inside')).body).toBe('ann');
  expect((await server.inject('/outside')).json()).toMatchObject({ code: 'NO_SCOPE' });
});

test('a request made with inject() is disposed', async () => {
  const { server, disposals } = await fastify();
  server.get('/work', (request, reply) => reply.send(scopeOf(request).get(Work).user));

  expect((await server.inject('/work')).body).toBe('ann');
  await until(() => expect(disposals()).toEqual([1]));
});

test('a route keeps its this, its name, its config and its own onResponse hook', async () => {
  const { server } = await fastify();
  const onResponse = vi.fn(async () => {});
  server.get('/work', { config: { tag: 'a' }, onResponse }, async function list(request) {
    const { handler, config } = request.routeOptions;
    return [this === server, handler.name, (config as any).tag];
  });

  expect((await server.inject('/work')).json()).toEqual([true, expect.stringMatching(/list$/), 'a']);
  await until(() => expect(onResponse).toHaveBeenCalledTimes(1));
});

test('a thenable that a handler returns is run once', async () => {
  const { server } = await fastify();
  const then = vi.fn((resolve) => resolve('rows'));
  server.get('/work', () => ({ then }));

  expect((await server.inject('/work')).body).toBe('rows');
  expect(then).toHaveBeenCalledTimes(1);
});

test('an async handler keeps its services past reply.send()', async () => {
  const { server, listen, disposals } = await fastify();
  const finish = gate();
  server.get('/work', async (request, reply) => {
    reply.send(scopeOf(request).get(Work).user);
    await finish.passed;
  });

  expect((await (await listen()).send()).text).toBe('ann');
  await pause();
  expect(disposals()).toEqual([0]);
  finish.open();
  await until(() => expect(disposals()).toEqual([1]));
});

test.each(['GET', 'HEAD'])('async onResponse hooks of a %s request keep the scope', async (method) => {
  const { server, listen, disposals } = await fastify();
  const seen: number[] = [];
  const onResponse = async (request: any) => void seen.push((await pause(), scopeOf(request).get(Work).disposals));
  server.addHook('onResponse', onResponse);
  server.get('/work', { onResponse }, async () => 'ok');

  await (await listen()).send({ method });
  await until(() => expect(disposals()).toEqual([1]));
  expect(seen).toEqual([0, 0]);
});

test.each([
  ['returns nothing', (wait: Promise<void>) => wait],
  ['replies from a callback', (wait: Promise<void>, reply: any) => void wait.then(() => void reply.send('late'))],
])('after a hang-up, the scope of a handler that %s goes when it does so', async (_how, answer) => {
  const { server, listen, works, disposals } = await fastify();
  const finish = gate();
  server.get('/work', (request, reply) => (scopeOf(request).get(Work), answer(finish.passed, reply)));

  const { hangUp } = (await listen()).abandonable();
  await until(() => expect(works).toHaveLength(1));
  await hangUp();
  await pause();
  expect(disposals()).toEqual([0]);
  finish.open();
  await until(() => expect(disposals()).toEqual([1]));
});

describe.each([
  ['a web stream', (body: ReadableStream) => body],
  ['a Response', (body: ReadableStream) => new Response(body)],
])('a body that is %s', (_what, payload) => {
  async function streaming(graceMs: number) {
    const made = await fastify({ graceMs });
    const resume = gate();
    const seen: number[] = [];
    async function* chunks(work: Work) {
      yield 'one';
      await resume.passed;
      seen.push(work.disposals);
      yield 'two';
    }
    made.server.get('/work', async (request) => payload(webStream(chunks(scopeOf(request).get(Work)))));
    return { ...made, ...(await made.listen()), resume, seen };
  }

  test('ends the scope when it has been sent', async () => {
    const { send, resume, disposals } = await streaming(FOR_EVER);
    resume.open();
    expect((await send()).text).toBe('onetwo');
    await until(() => expect(disposals()).toEqual([1]));
  });

  test('leaves its producer the grace time if it is cut off', async () => {
    const { abandonable, resume, seen, disposals } = await streaming(1500);
    const { firstChunk, hangUp } = abandonable();
    await firstChunk;
    await hangUp();
    await pause();
    resume.open();
    await until(() => expect(disposals()).toEqual([1]));
    expect(seen).toEqual([0]);
  });
});

test('onResponse hooks run in the ambient scope of their own request, also when it is pipelined', async () => {
  const { server, listen } = await fastify({ ambient: true });
  const seen: boolean[] = [];
  server.addHook('onResponse', async (request) => void seen.push(currentScope() === scopeOf(request)));
  server.get('/slow', async () => (await pause(), 'slow'));
  server.get('/quick', async () => 'quick');

  const socket = connectTcp((await listen()).port, '127.0.0.1').resume();
  onTestFinished(() => void socket.destroy());
  socket.write(['/slow', '/quick'].map((path) => `GET ${path} HTTP/1.1\r\nHost: localhost\r\n\r\n`).join(''));
  await until(() => expect(seen).toHaveLength(2));
  expect(seen).toEqual([true, true]);
});

test('if an onResponse hook throws, the scope is disposed after the grace time', async () => {
  const { server, listen, disposals } = await fastify({ graceMs: 10 });
  server.addHook('onResponse', () => Promise.reject(new Error('boom')));
  server.get('/work', async (request) => scopeOf(request).get(Work).user);

  expect((await (await listen()).send()).text).toBe('ann');
  await until(() => expect(disposals()).toEqual([1]));
});

test('a hijacked reply keeps the scope until the raw response ends', async () => {
  const { server, listen, works, disposals } = await fastify();
  const finish = gate();
  server.get('/work', async (request, reply) => {
    const { user } = scopeOf(request).get(Work);
    reply.hijack();
    void finish.passed.then(() => reply.raw.end(user));
  });

  const response = (await listen()).send();
  await until(() => expect(works).toHaveLength(1));
  await pause();
  expect(disposals()).toEqual([0]);
  finish.open();
  expect((await response).text).toBe('ann');
  await until(() => expect(disposals()).toEqual([1]));
});

test("a disposal error goes to the request's logger", async () => {
  const Broken = token<object>('Broken');
  const dispose = () => Promise.reject(new Error('boom'));
  const { app } = application([bind(Broken).toFactory([], () => ({}), { lifetime: 'scoped', dispose })]);
  const lines: unknown[] = [];
  const server = Fastify({ logger: { level: 'error', stream: { write: (line) => lines.push(JSON.parse(line)) } } });
  await server.register(requestScope(app));
  server.get('/work', async (request) => scopeOf(request).get(Broken));

  await server.inject('/work');
  await until(() => expect(lines).toMatchObject([{ reqId: 'req-1', err: { code: 'DISPOSAL_FAILED' } }]));
});

test('over HTTP/2, a finished stream and a cancelled one are each disposed while the session stays', async () => {
  const { app, works, disposals } = application();
  const finish = gate();
  const server = Fastify({ http2: true });
  await server.register(requestScope(app, options));
  server.get('/quick', async (request) => scopeOf(request).get(Work).user);
  server.get('/slow', async (request) => (scopeOf(request).get(Work), await finish.passed, 'late'));
  const session = connect(await server.listen({ host: '127.0.0.1', port: 0 }));
  onTestFinished(() => (session.destroy(), server.close()));

  const slow = session.request({ ':path': '/slow' });
  await until(() => expect(works).toHaveLength(1));
  slow.close(constants.NGHTTP2_CANCEL);
  await once(session.request({ ':path': '/quick' }).resume(), 'end');
  await until(() => expect(disposals()).toEqual([0, 1]));
  await pause();
  expect(disposals()).toEqual([0, 1]);
  finish.open();
  await until(() => expect(disposals()).toEqual([1, 1]));
});
