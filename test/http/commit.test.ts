import { setTimeout as sleep } from 'node:timers/promises';
import type { Container } from 'tenon-di';
import { currentScope } from 'tenon-di/ambient';
import { describe, expect, test, vi } from 'vitest';
import { failure } from '../support/failure.js';
import { stacks, type Setup } from './stacks.js';
import { Work, gate, pause, start, until } from './support.js';
import { COMMITTED, REFUSED, ROLLED_BACK, Tx, refusal, refuse, transactions } from './transactions.js';

async function* chunks(count: number, chunk = 'oak') {
  for (let i = 0; i < count; i++) yield chunk;
}
const bodies = { text: () => 'oak', 'a stream': () => chunks(1) };
const kinds = ['text', 'a stream'] as const;

describe.concurrent.each(stacks)('$name', (stack) => {
  /** Serves a handler that builds a Tx and then does `work`. */
  async function shop(
    work: (request: any, scope: Container) => ReturnType<Setup['handler']> | string | AsyncIterable<string>,
    { save, undo, ...setup }: Partial<Setup> & Partial<Record<'save' | 'undo', () => Promise<unknown>>> = {},
  ) {
    const { parts, events, ends } = transactions(save, undo);
    const handler: Setup['handler'] = async (scope, request) => (scope().get(Tx), work(request, scope()));
    return { ...(await start(stack, { ...setup, handler }, parts)), events, ends };
  }
  const answer = (status: number) => (request: unknown) => (stack.head(request, status), 'oak');
  const raise = (status: number) => () => Promise.reject(Object.assign(new Error('boom'), { status }));

  test.each(kinds)('no byte of %s leaves before the commit has finished', async (kind) => {
    const saved = gate();
    const { server, ask, ends } = await shop(
      (request) => (stack.head(request, 201, { location: '/orders/1' }), bodies[kind]()),
      { save: () => saved.passed },
    );
    const sockets: { bytesWritten: number }[] = [];
    server.on('connection', (socket) => sockets.push(socket));

    const response = ask();
    await ends(['commit']);
    await pause();
    expect(sockets[0]!.bytesWritten).toBe(0);
    saved.open();
    expect(await response).toMatchObject({ status: 201, text: 'oak', headers: { location: '/orders/1' } });
    await ends(COMMITTED);
  });

  test.each([
    [303, COMMITTED],
    [400, ROLLED_BACK],
  ])('a status of %i goes out as it is, after %j', async (status, expected) => {
    const { ask, ends } = await shop(answer(status));
    expect(await ask()).toMatchObject({ status, text: 'oak' });
    await ends(expected);
  });

  test('a response waits for its rollback', async () => {
    let undone = false;
    const { ask } = await shop(answer(409), { undo: () => sleep(20).then(() => (undone = true)) });
    expect([(await ask()).status, undone]).toEqual([409, true]);
  });

  test('a thrown error rolls back, although it is answered with a redirect', async () => {
    const { ask, ends } = await shop(raise(303));
    expect((await ask()).status).toBe(303);
    await ends(ROLLED_BACK);
  });

  test.each(kinds)('a failed commit reaches the error handling, and nothing of %s is sent', async (kind) => {
    const success = { location: '/orders/1', 'set-cookie': 'order=1', etag: '"1"', 'x-order': '1' };
    const { ask, ends, errors } = await shop((request) => (stack.head(request, 201, success), bodies[kind]()), {
      save: refuse,
    });

    const { status, text, headers } = await ask();
    expect(status).toBe(500);
    expect(text).toMatch(/^(failed|Internal Server Error)$/);
    for (const [name, value] of Object.entries(success)) expect(headers[name]).not.toBe(value);
    expect(errors[0]).toMatchObject({ code: 'COMMIT_FAILED', cause: refusal });
    await ends(REFUSED);
  });

  test('a long stream waits for the commit without being read ahead, and then arrives whole', async () => {
    const saved = gate();
    let produced = 0;
    async function* rows() {
      for await (const chunk of chunks(200, 'x'.repeat(10_000))) yield (produced++, chunk);
    }
    const { ask, ends } = await shop(rows, { save: () => saved.passed });

    const response = ask();
    await ends(['commit']);
    await pause();
    expect(produced).toBeLessThan(50);
    saved.open();
    expect((await response).text).toHaveLength(2_000_000);
    await ends(COMMITTED);
  });

  test('a stream keeps its services after the commit, until its end', async () => {
    const { ask, ends, events } = await shop(async function* (_request, scope) {
      yield 'one ';
      await until(() => expect(events).toContain('committed'));
      await sleep(10);
      yield `${scope.get(Work).disposals} ${events.at(-1)}`;
    });
    expect((await ask()).text).toBe('one 0 committed');
    await ends(COMMITTED);
  });

  test('a service with a commit hook cannot be built once the response has begun', async () => {
    const { parts, events } = transactions();
    const handler: Setup['handler'] = async (scope) =>
      (async function* () {
        yield 'one ';
        await sleep(20);
        yield failure(() => scope().get(Tx)).code;
      })();
    const { ask } = await start(stack, { handler }, parts);
    expect((await ask()).text).toBe('one SETTLED');
    expect(events).toEqual([]);
  });

  test('the hooks run in the ambient scope of their request', async () => {
    const seen: Container[] = [];
    const { ask } = await shop((_request, scope) => (seen.push(scope), 'oak'), {
      options: { ambient: true },
      save: async () => seen.push(currentScope()),
    });
    await ask();
    expect(seen.map((scope) => scope === seen[0])).toEqual([true, true]);
  });

  describe('commitIf', () => {
    test('is given the outcome and the request, and may commit after an error', async () => {
      const commitIf = vi.fn((_outcome, request) => stack.header(request, 'x-user') === 'ann');
      const { ask, ends } = await shop(raise(401), { options: { commitIf } });
      expect((await ask()).status).toBe(401);
      await ends(COMMITTED);
      expect(commitIf.mock.calls.map(([outcome]) => outcome)).toMatchObject([
        { status: 401, threw: true, error: { message: 'boom' } },
      ]);
    });

    test('may roll a success back', async () => {
      const { ask, ends } = await shop(answer(200), { options: { commitIf: () => false } });
      expect(await ask()).toMatchObject({ status: 200, text: 'oak' });
      await ends(ROLLED_BACK);
    });

    test('fails the request if it is async', async () => {
      const { ask, ends, errors } = await shop(answer(200), { options: { commitIf: async () => false } });
      expect((await ask()).status).toBe(500);
      expect(errors).toMatchObject([{ code: 'INVALID_ARGUMENT', message: expect.stringContaining('commitIf') }]);
      await ends(ROLLED_BACK);
    });
  });

  describe('after a hang-up', () => {
    async function abandoned(work: (request: unknown) => any, setup?: Parameters<typeof shop>[1]) {
      const [entered, finish] = [gate(), gate()];
      const made = await shop((request) => (entered.open(), finish.passed.then(() => work(request))), setup);
      const { hangUp } = made.abandonable();
      await entered.passed;
      await hangUp();
      return { ...made, finish: finish.open };
    }

    test.each([
      ['answers 201', answer(201), COMMITTED, undefined],
      ['answers 409', answer(409), ROLLED_BACK, undefined],
      ['throws', raise(303), ROLLED_BACK, undefined],
      ['answers, but fails to commit', answer(201), REFUSED, refuse],
    ])('nothing is settled until the handler %s', async (_how, work, expected, save) => {
      const { events, ends, finish } = await abandoned(work, { save });
      await sleep(10);
      expect(events).toEqual([]);
      finish();
      await ends(expected);
    });

    test('a handler that outlasts the grace time rolls back, whatever it answers then', async () => {
      const { events, ends, finish } = await abandoned(answer(201), { options: { graceMs: 5 } });
      await ends(ROLLED_BACK);
      finish();
      await sleep(10);
      expect(events).toEqual(ROLLED_BACK);
    });

    test('a commit that has begun outlasts the grace time', async () => {
      const saved = gate();
      const { abandonable, events, ends } = await shop(answer(201), {
        save: () => saved.passed,
        options: { graceMs: 0 },
      });
      const { hangUp } = abandonable();
      await ends(['commit']);
      await hangUp();
      await sleep(10);
      expect(events).toEqual(['commit']);
      saved.open();
      await ends(COMMITTED);
    });

    test('stop() waits for the handler and its commit', async () => {
      const { app, events, finish } = await abandoned(answer(201));
      const stopped = app.stop();
      await sleep(10);
      finish();
      await stopped;
      expect(events).toEqual(COMMITTED);
    });
  });

  test('stop() waits for a request whose inputs are still being looked up', async () => {
    const [entered, found] = [gate(), gate()];
    const inputs = () => (entered.open(), found.passed.then(() => ({ user: 'ann' })));
    const { app, ask, events } = await shop(answer(201), { options: { inputs } });
    const response = ask();
    await entered.passed;

    const stopped = app.stop();
    await sleep(10);
    found.open();
    await stopped;
    expect([(await response).status, events]).toEqual([201, COMMITTED]);
  });

  test('a request that stop() cuts off is named without its query, rolls back and gets no success', async () => {
    const [entered, finish] = [gate(), gate()];
    const { app, ask, ends } = await shop(() => (entered.open(), finish.passed.then(() => 'oak')));
    const response = ask('/work?key=secret');
    await entered.passed;

    const { message } = await app.stop({ timeoutMs: 5 }).catch((error) => error);
    expect(message).toContain('GET /work');
    expect(message).not.toContain('secret');
    finish.open();
    expect((await response).status).toBe(500);
    await ends(ROLLED_BACK);
  });
});
