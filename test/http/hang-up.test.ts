import { once } from 'node:events';
import { connect } from 'node:net';
import { describe, expect, test, vi } from 'vitest';
import { failure } from '../support/failure.js';
import { stacks } from './stacks.js';
import { Work, gate, pause, start, until } from './support.js';

describe.concurrent.each(stacks)('$name, when the client hangs up', (stack) => {
  const outcomes = {
    answers: () => 'late',
    throws: () => Promise.reject(new Error('late')),
  };

  test.each(['answers', 'throws'] as const)('a handler keeps its services until it %s', async (outcome) => {
    const finish = gate();
    let sameWork: boolean | undefined;
    const { abandonable, works, disposals } = await start(stack, {
      async handler(scope) {
        const work = scope().get(Work);
        await finish.passed;
        sameWork = scope().get(Work) === work;
        return outcomes[outcome]();
      },
    });

    const { hangUp } = abandonable();
    await until(() => expect(works).toHaveLength(1));
    await hangUp();
    await pause();
    expect(disposals()).toEqual([0]);

    finish.open();
    await until(() => expect(disposals()).toEqual([1]));
    expect(sameWork).toBe(true);
  });

  test('a handler loses its services after the grace time, which counts from the hang-up', async () => {
    const finish = gate();
    let code: string | undefined;
    const { abandonable, works, disposals } = await start(stack, {
      options: { graceMs: 10 },
      async handler(scope) {
        scope().get(Work);
        await finish.passed;
        return (code = failure(() => scope().get(Work)).code);
      },
    });

    const { hangUp } = abandonable();
    await until(() => expect(works).toHaveLength(1));
    await pause();
    expect(disposals()).toEqual([0]);
    await hangUp();
    await until(() => expect(disposals()).toEqual([1]));

    finish.open();
    await until(() => expect(code).toBe('DISPOSED'));
    await pause();
    expect(disposals()).toEqual([1]);
  });

  test.each([undefined, Infinity, 2 ** 40])('a grace time of %s does not run out at once', async (graceMs) => {
    const finish = gate();
    const { abandonable, works, disposals } = await start(stack, {
      options: { graceMs },
      handler: async (scope) => (scope().get(Work), await finish.passed, 'late'),
    });

    const { hangUp } = abandonable();
    await until(() => expect(works).toHaveLength(1));
    await hangUp();
    await pause();
    expect(disposals()).toEqual([0]);
    finish.open();
    await until(() => expect(disposals()).toEqual([1]));
  });

  test.each(['earlier middleware', 'inputs'])('during %s, the scope is still disposed', async (where) => {
    const proceed = gate();
    const wait = vi.fn(() => proceed.passed.then(() => ({ user: 'ann' })));
    const { abandonable, disposals } = await start(
      stack,
      where === 'inputs' ? { options: { inputs: wait } } : { before: wait },
    );

    const { hangUp } = abandonable();
    await until(() => expect(wait).toHaveBeenCalled());
    await hangUp();
    proceed.open();
    await until(() => expect(disposals()).toEqual([1]));
  });

  test('before its body is read, the scope goes without the grace time', async () => {
    const proceed = gate();
    const before = vi.fn(() => proceed.passed);
    const { app, abandonable } = await start(stack, { before });
    const opened = vi.spyOn(app, 'createScope');

    const { hangUp } = abandonable({ method: 'POST', json: { item: 'oak' } });
    await until(() => expect(before).toHaveBeenCalled());
    await hangUp();
    proceed.open();
    await until(() => expect(opened.mock.results.map(({ value }) => value.disposed)).toEqual([true]));
  });

  test('the producer of a streamed body keeps its services until it has stopped', async () => {
    const next = gate();
    let disposalsAtStop: number | undefined;
    const { abandonable, disposals } = await start(stack, {
      // The end of a web stream's producer cannot be seen, so there it is the grace time that ends the scope.
      options: stack.name.startsWith('Hono') ? { graceMs: 1500 } : {},
      handler: async (scope) =>
        (async function* () {
          const work = scope().get(Work);
          try {
            yield 'first';
            await next.passed;
            yield 'second';
          } finally {
            disposalsAtStop = work.disposals;
          }
        })(),
    });

    const { firstChunk, hangUp } = abandonable();
    await firstChunk;
    await hangUp();
    await pause();
    next.open();
    await until(() => expect(disposals()).toEqual([1]));
    expect(disposalsAtStop).toBe(0);
  });

  test('pipelined requests that never had their turn are disposed too', async ({ onTestFinished }) => {
    const finish = gate();
    const warning = vi.fn();
    process.on('warning', warning);
    onTestFinished(() => void process.off('warning', warning));
    const { server, port, works, disposals } = await start(stack, {
      handler: async (scope) => (scope().get(Work), await finish.passed, 'late'),
    });

    const connected = once(server, 'connection');
    const socket = connect(port, '127.0.0.1');
    socket.write('GET /work HTTP/1.1\r\nHost: localhost\r\nX-User: ann\r\n\r\n'.repeat(15));
    const [peer] = await connected;
    await until(() => expect(works).toHaveLength(15));
    socket.destroy();
    await new Promise((resolve) => peer.once('close', resolve));
    await pause();
    expect(disposals()).toEqual(Array(15).fill(0));

    finish.open();
    await until(() => expect(disposals()).toEqual(Array(15).fill(1)));
    expect(warning).not.toHaveBeenCalled();
  });
});
