import { Agent, request } from 'node:http';
import { expect, onTestFinished, test } from 'vitest';
import { CLEAN_STOP, launch, newDatabase, until } from './support.js';

const REQUESTS = 5000;
const AT_ONCE = 64;

const orders = {
  good: { item: 'saw', quantity: 1 },
  'over the limit': { item: 'saw', quantity: 99 },
  'failing at COMMIT': { item: 'anvil', quantity: 1 },
};
const expectedStatus = { good: 201, 'over the limit': 402, 'failing at COMMIT': 500 };

// 7 and 10 share no factor, so orders of each kind are abandoned.
const kindOf = (id: number) => (id % 10 === 3 ? 'over the limit' : id % 10 === 7 ? 'failing at COMMIT' : 'good');
const isAbandoned = (id: number) => id % 7 === 0;

type Outcome = number | 'abandoned' | 'no answer';

function send(agent: Agent, origin: string, id: number, reference: string) {
  return new Promise<Outcome>((resolve) => {
    const headers = { 'content-type': 'application/json' };
    const outgoing = request(`${origin}/orders`, { method: 'POST', headers, agent });
    outgoing.on('error', () => resolve('no answer'));
    outgoing.on('response', (response) => response.resume().on('close', () => resolve(response.statusCode!)));
    outgoing.end(JSON.stringify({ reference, ...orders[kindOf(id)] }), () => {
      if (!isAbandoned(id)) return;
      const timer = setTimeout(() => (resolve('abandoned'), outgoing.destroy()), id % 40);
      outgoing.on('response', () => clearTimeout(timer));
    });
  });
}

test.each(['express', 'fastify', 'hono', 'koa'])(
  '%s: of 5,000 orders with a SIGTERM among them, every 2xx has its row and no other answer has one',
  async (framework) => {
    const { url, column, connections } = await newDatabase();
    const [first, second] = [launch(framework, url), launch(framework, url)];
    const [oldOrigin, newOrigin] = [await first.origin(), await second.origin()];
    const agent = new Agent({ keepAlive: true });
    onTestFinished(() => agent.destroy());

    const sent: { id: number; reference: string; outcome: Outcome }[] = [];
    let next = 0;
    let terminated = false;
    let straddling = 0;
    async function client() {
      let origin = oldOrigin;
      while (next < REQUESTS) {
        const id = next++;
        if (id === REQUESTS / 2) terminated = Boolean(first.terminate());
        const before = !terminated;
        let outcome = await send(agent, origin, id, `order-${id}`);
        if (before && terminated && outcome === 201) straddling++;
        sent.push({ id, reference: `order-${id}`, outcome });
        if (!terminated || origin === newOrigin || (outcome !== 503 && outcome !== 'no answer')) continue;
        // Each client keeps to the old instance until that turns it away.
        origin = newOrigin;
        outcome = await send(agent, origin, id, `again-${id}`);
        sent.push({ id, reference: `again-${id}`, outcome });
      }
    }
    await Promise.all(Array.from({ length: AT_ONCE }, client));

    await until(async () => expect(await column('SELECT reference FROM orders WHERE NOT shipped')).toEqual([]));
    await until(async () => expect(new Set(await connections())).toEqual(new Set(['idle'])));
    const stopped = { status: 0, stdout: expect.stringMatching(CLEAN_STOP) };
    expect([await first.exited, await second.terminate()]).toMatchObject([stopped, stopped]);
    await until(async () => expect(await connections()).toEqual([]));

    const rows = new Set(await column('SELECT reference FROM orders'));
    const answered = sent.filter(({ outcome }) => outcome !== 'abandoned');
    const turnedAway = answered.filter(({ outcome }) => outcome === 503 || outcome === 'no answer');
    const abandoned = sent.filter(({ outcome }) => outcome === 'abandoned');
    const savedUnseen = abandoned.filter(({ reference }) => rows.has(reference));

    expect(answered.filter(({ reference, outcome }) => rows.has(reference) !== (outcome === 201))).toEqual([]);
    expect(answered.filter(({ id, outcome }) => outcome !== expectedStatus[kindOf(id)])).toEqual(turnedAway);
    expect(sent.length - turnedAway.length).toBe(REQUESTS);
    expect(savedUnseen.filter(({ id }) => kindOf(id) !== 'good')).toEqual([]);
    expect((await column('SELECT reference FROM shipments')).sort()).toEqual([...rows].sort());
    // Otherwise the run has not tried what it is for.
    expect(Math.min(savedUnseen.length, straddling, turnedAway.length)).toBeGreaterThan(0);

    const count = (status: number) => sent.filter(({ outcome }) => outcome === status).length;
    console.log(
      `${framework}: ${count(201)} saved, ${count(402)} refused, ${count(500)} failed at COMMIT, ` +
        `${abandoned.length} abandoned (${savedUnseen.length} of them saved), ${turnedAway.length} turned away`,
    );
  },
);
