import { Readable } from 'node:stream';
import { getRequestListener } from '@hono/node-server';
import { Hono } from 'hono';
import { stream, streamSSE } from 'hono/streaming';
import { requestScope, scopeOf } from 'tenon-di/hono';
import { afterEach, expect, test, vi } from 'vitest';
import { failure } from '../support/failure.js';
import { webStream } from './stacks.js';
import { FOR_EVER, Http, Work, application, gate, pause, serve, until } from './support.js';

afterEach(() => {
  vi.unstubAllGlobals();
  vi.restoreAllMocks();
});

function hono(graceMs = FOR_EVER, server = new Hono()) {
  const made = application();
  server.use(requestScope(made.app, { kind: Http, inputs: () => ({ user: 'ann' }), graceMs }));
  server.use(async (c, next) => void (scopeOf(c).get(Work), await next()));
  return { ...made, server };
}

test('a complete body need not be read for the scope to be disposed, and the response is unchanged', async () => {
  const { server, disposals } = hono();
  const headers = [
    ['set-cookie', 'a=1'],
    ['set-cookie', 'b=2'],
    ['content-type', 'text/csv'],
  ] as [string, string][];
  server.get('/', () => new Response('é,1', { status: 201, statusText: 'Made', headers }));

  const response = await server.request('/');
  await until(() => expect(disposals()).toEqual([1]));
  expect([response.status, response.statusText, await response.text()]).toEqual([201, 'Made', 'é,1']);
  expect([...response.headers]).toEqual([...new Headers(headers)]);
});

test.each([
  ['no body', () => new Response(null, { status: 204 })],
  ['an empty body', () => new Response('')],
  ['immutable headers', () => Response.redirect('http://localhost/next')],
])('a response with %s is disposed', async (_what, respond) => {
  const { server, disposals } = hono();
  server.get('/', respond);

  expect((await server.request('/')).status).toBe(respond().status);
  await until(() => expect(disposals()).toEqual([1]));
});

test('a handler that forgets to answer, or throws what is not an Error, is disposed', async () => {
  const { server, disposals } = hono();
  server.onError((error, c) => c.text(error.message, 500));
  server.get('/forgets', (() => {}) as any);
  server.get('/throws', () => Promise.reject('text'));

  expect(await (await server.request('/forgets')).text()).toContain('not finalized');
  await expect(server.request('/throws')).rejects.toBe('text');
  await until(() => expect(disposals()).toEqual([1, 1]));
});

test.each([[['one']], [['one', 'two', 'three']]])(
  'the body %j never has two reads pending, which workerd forbids',
  async (chunks) => {
    const { server } = hono();
    const body = webStream(Readable.from(chunks));
    let pending = 0;
    let most = 0;
    const getReader = body.getReader.bind(body);
    vi.spyOn(body, 'getReader').mockImplementation((): any => {
      const reader = getReader();
      return { read: () => ((most = Math.max(most, ++pending)), reader.read().finally(() => pending--)) };
    });
    server.get('/', (c) => c.body(body));

    expect(await (await server.request('/')).text()).toBe(chunks.join(''));
    expect(most).toBe(1);
  },
);

test('a stream that fails at once gives its reader that error, and is disposed', async () => {
  const { server, disposals } = hono();
  server.get('/', (c) => c.body(new ReadableStream({ pull: (controller) => controller.error(new Error('boom')) })));

  await expect((await server.request('/')).text()).rejects.toThrow('boom');
  await until(() => expect(disposals()).toEqual([1]));
});

test.concurrent('a stream is passed on whole, and a slow reader does not lose the scope', async () => {
  const { server, disposals } = hono(0);
  server.get('/', (c) =>
    stream(c, async (body) => {
      for (let i = 0; i < 20; i++) await body.write(`${i}${scopeOf(c).get(Work).user} `);
    }),
  );

  const reader = (await server.request('/')).body!.pipeThrough(new TextDecoderStream()).getReader();
  let text = (await reader.read()).value;
  await new Promise((resolve) => setTimeout(resolve, 1100));
  expect(disposals()).toEqual([0]);
  for (let chunk; !(chunk = await reader.read()).done;) text += chunk.value;
  expect(text).toBe(Array.from({ length: 20 }, (_, i) => `${i}ann `).join(''));
  await until(() => expect(disposals()).toEqual([1]));
});

test.concurrent.each(Object.entries({ stream, streamSSE }))(
  'on Node, the callback of %s keeps its services after a hang-up',
  async (_name, streamer) => {
    const { server, disposals } = hono(1500);
    const resume = gate();
    let seen: number | undefined;
    server.get('/work', (c) =>
      streamer(c, async (body) => {
        await body.write('first');
        await resume.passed;
        seen = scopeOf(c).get(Work).disposals;
      }),
    );

    const listener = getRequestListener(server.fetch, { overrideGlobalObjects: false });
    const { firstChunk, hangUp } = (await serve(listener)).abandonable();
    await firstChunk;
    await hangUp();
    await pause();
    resume.open();
    // Nothing shows when the callback ends, so the scope stays for the whole grace time.
    await vi.waitFor(() => expect(disposals()).toEqual([1]), 10_000);
    expect(seen).toBe(0);
  },
);

test.concurrent('a cancelled stream tells its producer, which keeps its services for the grace time', async () => {
  const { server, disposals } = hono(1000);
  const aborted = gate();
  server.get('/', (c) => stream(c, (body) => (body.onAbort(aborted.open), aborted.passed)));

  await (await server.request('/')).body!.cancel();
  await aborted.passed;
  await pause();
  expect(disposals()).toEqual([0]);
  await until(() => expect(disposals()).toEqual([1]));
});

test.concurrent('a stream that earlier middleware drops is disposed all the same', async () => {
  const outer = new Hono().use(async (c, next) => {
    await next();
    c.res = new Response('replaced');
  });
  const { server, disposals } = hono(10, outer);
  server.get('/', (c) => c.body(new ReadableStream()));

  expect(await (await server.request('/')).text()).toBe('replaced');
  await until(() => expect(disposals()).toEqual([1]));
});

test('a worker is kept alive until the scope has been disposed', async () => {
  const { server, works } = hono();
  const finish = gate();
  server.get('/', (c) => ((works[0]!.dispose = () => finish.passed), c.text('ok')));
  const done = vi.fn();
  const context = {
    waitUntil: (work: Promise<unknown>) => void work.then(done),
    passThroughOnException() {},
    props: {},
  };

  await server.request('/', {}, {}, context);
  await pause();
  expect(done).not.toHaveBeenCalled();
  finish.open();
  await until(() => expect(done).toHaveBeenCalledTimes(1));
});

test("on Node, the response is left as it is, the server's own light one too", async () => {
  vi.stubGlobal('Request', Request);
  vi.stubGlobal('Response', Response);
  let made: Response | undefined;
  let sent: Response | undefined;
  const { server, disposals } = hono(
    FOR_EVER,
    new Hono().use(async (c, next) => void (await next(), (sent = c.res))),
  );
  server.get('/work', (c) => (made = c.text('ok')));

  expect((await (await serve(getRequestListener(server.fetch))).send()).text).toBe('ok');
  expect(sent).toBe(made);
  await until(() => expect(disposals()).toEqual([1]));
});

test('ambient: true says what to do where AsyncLocalStorage cannot be found', () => {
  vi.stubGlobal(Symbol.for('tenon-di.ambient'), undefined);
  vi.stubGlobal('process', Object.create(process, { getBuiltinModule: { value: undefined } }));

  const error = failure(() => requestScope(application().app, { ambient: true }));
  expect(error.code).toBe('INVALID_ARGUMENT');
  expect(error.message).toContain("import 'tenon-di/ambient'");
});

test.each([0, 1])('with %i middleware ahead, disposal has begun when server.request() answers', async (count) => {
  const { server, disposals } = hono(FOR_EVER, count ? new Hono().use((_c, next) => next()) : new Hono());
  await server.get('/', (c) => c.text('oak')).request('/');
  expect(disposals()).toEqual([1]);
});
