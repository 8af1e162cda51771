import { Agent } from 'node:http';
import { setTimeout as sleep } from 'node:timers/promises';
import { Container, bind, defineScope, token, type Provider } from 'tenon-di';
import { current, currentScope } from 'tenon-di/ambient';
import * as forKoa from 'tenon-di/koa';
import { afterEach, describe, expect, onTestFinished, test, vi } from 'vitest';
import { failure } from '../support/failure.js';
import { stacks } from './stacks.js';
import { Http, User, Work, application, gate, pause, start, until } from './support.js';

afterEach(() => vi.restoreAllMocks());

/** Records each scope opened in `app`, with a spy on its dispose(). */
function spyOnScopes(app: Container) {
  const scopes: Container[] = [];
  const createScope = app.createScope.bind(app) as (...args: unknown[]) => Container;
  vi.spyOn(app, 'createScope').mockImplementation((...args: unknown[]) => {
    const scope = createScope(...args);
    vi.spyOn(scope, 'dispose');
    scopes.push(scope);
    return scope;
  });
  async function expectOneDisposedOnce() {
    await until(() => expect(scopes.map((scope) => scope.disposed)).toEqual([true]));
    await pause();
    expect(scopes[0]!.dispose).toHaveBeenCalledTimes(1);
  }
  return { scopes, expectOneDisposedOnce };
}

describe.each(stacks)('$name', (stack) => {
  describe('the end of a request', () => {
    test('a success has one scope, which is disposed once', async () => {
      const seen: Container[] = [];
      const { app, send, disposals } = await start(stack, {
        async handler(scope) {
          seen.push(scope());
          await sleep(5);
          seen.push(scope());
          return scope().get(Work).user;
        },
      });
      const { scopes, expectOneDisposedOnce } = spyOnScopes(app);

      expect(await send()).toMatchObject({ status: 200, text: 'ann' });
      await expectOneDisposedOnce();
      expect(seen.map((scope) => scope === scopes[0])).toEqual([true, true]);
      expect(disposals()).toEqual([1]);
      expect(app.disposed).toBe(false);
    });

    test('a thrown error reaches the framework while the scope is open, and then it is disposed once', async () => {
      const boom = new Error('boom');
      const seen: unknown[] = [];
      const { app, send, disposals } = await start(stack, {
        async handler(scope) {
          scope().get(Work);
          throw boom;
        },
        onError: (error) => seen.push(error, disposals()),
      });
      const { expectOneDisposedOnce } = spyOnScopes(app);

      expect((await send()).status).toBe(500);
      await expectOneDisposedOnce();
      expect(seen).toEqual([boom, [0]]);
      expect(disposals()).toEqual([1]);
    });

    test('the scope of a 404 is disposed once', async () => {
      const { app, send } = await start(stack);
      const { expectOneDisposedOnce } = spyOnScopes(app);

      expect((await send({ path: '/nowhere' })).status).toBe(404);
      await expectOneDisposedOnce();
    });

    test('a streamed body keeps the scope to its end, however short the grace time', async () => {
      const rest = gate();
      const { app, send, works, disposals } = await start(stack, {
        options: { graceMs: 0 },
        handler: async (scope) =>
          (async function* () {
            yield `${scope().get(Work).user}:`;
            await rest.passed;
            yield `${scope().get(Work).user}:`;
            yield String(scope().get(Work).disposals);
          })(),
      });
      const { expectOneDisposedOnce } = spyOnScopes(app);

      const response = send();
      await until(() => expect(works).toHaveLength(1));
      await pause();
      expect(disposals()).toEqual([0]);
      rest.open();
      expect((await response).text).toBe('ann:ann:0');
      await expectOneDisposedOnce();
    });

    // Koa 2 leaves such a response open until the client gives up.
    test.skipIf(stack.name === 'Koa 2')('the scope of a body that fails half-way is disposed once', async () => {
      vi.spyOn(console, 'error').mockImplementation(() => {});
      const { app, send } = await start(stack, {
        // On Node, a failed web stream looks like any other that was cut off.
        options: stack.name === 'Hono on Node' ? { graceMs: 20 } : {},
        handler: async () =>
          (async function* () {
            yield 'half';
            await sleep(30);
            throw new Error('boom');
          })(),
      });
      const { expectOneDisposedOnce } = spyOnScopes(app);

      await expect(send()).rejects.toMatchObject({ code: 'ECONNRESET' });
      await expectOneDisposedOnce();
    });

    test.each(['text', 'a stream'])('the scope of a HEAD request for %s is disposed once', async (body) => {
      async function* chunks() {
        yield 'one';
        await sleep(5);
        yield 'two';
      }
      const { app, send } = await start(stack, { handler: async () => (body === 'text' ? 'one' : chunks()) });
      const { expectOneDisposedOnce } = spyOnScopes(app);

      expect(await send({ method: 'HEAD' })).toMatchObject({ status: 200, text: '' });
      await expectOneDisposedOnce();
    });

    test('each request on a kept-alive connection has its own scope, disposed while the connection stays', async () => {
      const agent = new Agent({ keepAlive: true, maxSockets: 1 });
      onTestFinished(() => agent.destroy());
      const { server, send, disposals } = await start(stack, {
        options: { ambient: true },
        handler: async () => currentScope().get(Work).user,
      });
      const listeners = new Set<number>();
      server.prependListener('request', (req) => listeners.add(req.socket.listenerCount('close')));

      for (let i = 0; i < 15; i++) {
        expect(await send({ agent, user: `u${i}` })).toEqual({ status: 200, text: `u${i}`, reused: i > 0 });
        await until(() => expect(disposals()).toEqual(Array(i + 1).fill(1)));
      }
      // Koa adds one listener of its own to each connection.
      expect(listeners.size).toBeLessThanOrEqual(2);
    });

    test('overlapping requests see only their own services', async () => {
      const everyone = gate();
      const users = Array.from({ length: 40 }, (_, i) => `u${i}`);
      const { send, works, disposals } = await start(stack, {
        options: { ambient: true },
        async handler(scope) {
          const first = scope().get(Work);
          if (works.length === users.length) everyone.open();
          await everyone.passed;
          return [first.user, scope().get(Work).user, currentScope().get(User), first.disposals].join();
        },
      });

      const responses = await Promise.all(users.map((user) => send({ user })));
      expect(responses.map(({ text }) => text)).toEqual(users.map((user) => `${user},${user},${user},0`));
      await until(() => expect(disposals()).toEqual(users.map(() => 1)));
    });
  });

  describe('inputs and parents', () => {
    test('without a kind, the scope is a plain one', async () => {
      const Counter = token<{ count: number }>('Counter');
      const { send } = await start(
        stack,
        {
          options: { kind: undefined, inputs: undefined },
          handler: async (scope) => `${++scope().get(Counter).count} ${++scope().get(Counter).count}`,
        },
        [bind(Counter).toFactory([], () => ({ count: 0 }), { lifetime: 'scoped' })],
      );
      expect([(await send()).text, (await send()).text]).toEqual(['1 2', '1 2']);
    });

    test('async inputs are awaited', async () => {
      const inputs = async (request: unknown) => ({ user: await sleep(5, stack.header(request, 'x-user') + '!') });
      const { send, disposals } = await start(stack, { options: { inputs } });

      expect((await send()).text).toBe('ann!');
      await until(() => expect(disposals()).toEqual([1]));
    });

    const denied = () => Object.assign(new Error('denied'), { status: 401 });
    test.each([
      ['throws', () => ({ inputs: () => raise(denied()) })],
      ['rejects', () => ({ inputs: () => Promise.reject(denied()) })],
    ])('if inputs %s, the framework gets that error, and no scope opens', async (_how, options) => {
      const handler = vi.fn();
      const { app, send, errors } = await start(stack, { handler, options: options() });
      const { scopes } = spyOnScopes(app);

      expect((await send()).status).toBe(401);
      expect(errors.map((error) => error.message)).toEqual(['denied']);
      expect(scopes).toEqual([]);
      expect(handler).not.toHaveBeenCalled();
    });

    test.each([undefined, 'route'])('inputs that reject with %s fail the request', async (reason) => {
      const handler = vi.fn();
      const { send, errors } = await start(stack, { handler, options: { inputs: () => Promise.reject(reason) } });

      expect((await send()).status).toBe(500);
      expect(errors).toMatchObject([{ code: 'CREATION_FAILED', cause: reason }]);
      expect(handler).not.toHaveBeenCalled();
    });

    test('a missing input fails the request with INVALID_ARGUMENT', async () => {
      const { send, errors } = await start(stack, { options: { inputs: () => ({}) } });

      expect((await send()).status).toBe(500);
      expect(errors).toMatchObject([{ code: 'INVALID_ARGUMENT', message: expect.stringContaining('user') }]);
    });

    test.each(['sync', 'async'])('a %s function picks the parent, which outlives the request', async (how) => {
      const Session = defineScope('session');
      const Cart = token<string[]>('Cart');
      const { app, disposals } = application([Session, bind(Cart).toFactory([], () => [], { lifetime: Session })]);
      const sessions: Record<string, Container> = { ann: app.createScope(Session), bo: app.createScope(Session) };
      const pick = (request: unknown) => sessions[stack.header(request, 'x-user')];
      const { send } = await start(stack, {
        parent: how === 'sync' ? pick : (request: unknown) => sleep(1, pick(request)),
        handler: async (scope) => String(scope().get(Cart).push(scope().get(Work).user)),
      });

      for (const user of ['ann', 'bo', 'ann']) await send({ user });
      await until(() => expect(disposals()).toEqual([1, 1, 1]));
      expect([sessions.ann!.get(Cart), sessions.bo!.get(Cart)]).toEqual([['ann', 'ann'], ['bo']]);
    });

    test('a function that picks no container fails the request before inputs is called', async () => {
      const inputs = vi.fn();
      const { send, errors } = await start(stack, { parent: () => undefined, options: { inputs } });

      expect((await send()).status).toBe(500);
      expect(errors).toMatchObject([{ code: 'INVALID_ARGUMENT', message: expect.stringContaining('undefined') }]);
      expect(inputs).not.toHaveBeenCalled();
    });

    test('disposing the application disposes a running request once, and refuses later ones', async () => {
      const finish = gate();
      const { app, send, works, disposals, errors } = await start(stack, {
        handler: async (scope) => (scope().get(Work), await finish.passed, 'done'),
      });
      const response = send();
      await until(() => expect(works).toHaveLength(1));
      await app.dispose();
      finish.open();

      expect((await response).text).toBe('done');
      expect((await send()).status).toBe(500);
      expect(errors).toMatchObject([{ code: 'DISPOSED' }]);
      expect(disposals()).toEqual([1]);
    });
  });

  describe('disposal errors', () => {
    const boom = new Error('boom');
    const Broken = token<object>('Broken');
    const broken = [bind(Broken).toFactory([], () => ({}), { lifetime: Http, dispose: () => Promise.reject(boom) })];
    const handler = async (scope: () => Container) => (scope().get(Work), scope().get(Broken), 'ok');
    const disposalFailed = expect.objectContaining({ code: 'DISPOSAL_FAILED', errors: [boom] });

    test('go to onDisposeError with the request, and spoil neither the response nor other disposers', async () => {
      const seen: unknown[] = [];
      const onDisposeError = (error: unknown, request: unknown) => seen.push(error, stack.header(request, 'x-user'));
      const { send, errors, disposals } = await start(stack, { handler, options: { onDisposeError } }, broken);

      expect(await send()).toMatchObject({ status: 200, text: 'ok' });
      await until(() => expect(seen).toEqual([disposalFailed, 'ann']));
      expect(disposals()).toEqual([1]);
      expect(errors).toEqual([]);
    });

    test('are logged once by default', async () => {
      const log = vi.spyOn(console, 'error').mockImplementation(() => {});
      const { send, errors } = await start(stack, { handler }, broken);

      await send();
      const logged = () => ({ app: errors, console: log.mock.calls.map((call) => call[1]) });
      const expected =
        stack.adapter === forKoa ? { app: [disposalFailed], console: [] } : { app: [], console: [disposalFailed] };
      await until(() => expect(logged()).toEqual(expected));
    });

    const worse = new Error('worse');
    test.each([
      ['throws', () => raise(worse)],
      ['rejects', () => Promise.reject(worse)],
    ])('reach the console if onDisposeError %s', async (_how, onDisposeError) => {
      const log = vi.spyOn(console, 'error').mockImplementation(() => {});
      const { send } = await start(stack, { handler, options: { onDisposeError } }, broken);

      await send();
      await until(() => expect(log.mock.calls.map((call) => call[1])).toEqual([disposalFailed, worse]));
    });
  });

  describe('the ambient scope', () => {
    test('is not entered unless asked for', async () => {
      const { send } = await start(stack, { handler: async () => failure(currentScope).code });
      expect((await send()).text).toBe('NO_SCOPE');
    });

    test('serves a singleton, after async inputs and a parsed body too', async () => {
      const Greeter = token<Provider<string>>('Greeter');
      const { send } = await start(
        stack,
        {
          options: {
            ambient: true,
            inputs: (request: unknown) => sleep(1, { user: stack.header(request, 'x-user') }),
          },
          handler: async (scope) => `${scope().get(Greeter).get()} ${currentScope() === scope()}`,
        },
        [bind(Greeter).toFactory([current(User)], (user) => user, { lifetime: 'singleton' })],
      );

      const responses = await Promise.all(['ann', 'bo'].map((user) => send({ user, method: 'POST', json: { a: 1 } })));
      expect(responses.map(({ text }) => text)).toEqual(['ann true', 'bo true']);
    });

    test('is the scope of the request while it is being disposed', async () => {
      const Probe = token<object>('Probe');
      const seen: Container[] = [];
      const dispose = () => seen.push(currentScope());
      const { send } = await start(
        stack,
        { options: { ambient: true }, handler: async (scope) => (scope().get(Probe), seen.push(scope()), 'ok') },
        [bind(Probe).toFactory([], () => ({}), { lifetime: 'scoped', dispose })],
      );

      await send();
      await until(() => expect(seen).toHaveLength(2));
      expect(seen[1]).toBe(seen[0]);
    });
  });
});

function raise(error: unknown): never {
  throw error;
}
