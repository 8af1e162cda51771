import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, onTestFinished, test, vi } from 'vitest';
import { compileExample } from './compile.js';

let folder: string;
beforeAll(() => {
  folder = compileExample('shop');
});
afterAll(() => rmSync(folder, { recursive: true, force: true }));

function run(env = {}, args = ['main.js']) {
  const { status, stdout, stderr } = spawnSync(process.execPath, args, {
    cwd: folder,
    env,
    encoding: 'utf8',
    timeout: 60_000,
  });
  return { status, stderr, lines: stdout.trimEnd().split('\n') };
}

async function serve() {
  const child = spawn(process.execPath, ['main.js', '--serve'], {
    cwd: folder,
    env: {},
    stdio: ['ignore', 'pipe', 'inherit'],
  });
  onTestFinished(() => void child.kill('SIGKILL'));
  const closed = once(child, 'close');
  let output = '';
  child.stdout.on('data', (chunk) => (output += chunk));
  const address = await vi.waitUntil(() => /listening on (\S+)\n/.exec(output)?.[1], { timeout: 60_000 });

  return {
    async send(customer: string, body?: string, path = '/orders') {
      const method = body === undefined ? 'GET' : 'POST';
      const response = await fetch(address + path, { method, headers: { 'x-customer': customer }, body });
      return { status: response.status, body: (await response.json()) as any };
    },
    async stop() {
      child.kill('SIGTERM');
      const [status] = await closed;
      return { status, lines: output.trimEnd().split('\n') };
    },
  };
}

describe('by default', () => {
  test('the shop verifies, serves its own orders, shuts down in order and exits 0', () => {
    const { status, stderr, lines } = run();

    expect({ status, stderr }).toEqual({ status: 0, stderr: '' });
    expect(lines.filter((line) => !line.startsWith('request '))).toEqual([
      'wiring verified',
      expect.stringMatching(/^listening on http:\/\/127\.0\.0\.1:\d+$/),
      'ada orders chisel and mallet: 201 paid 42.00, 42.00 this visit',
      'ben orders saw: 201 paid 45.00, 45.00 this visit',
      'cy orders workbench: 402 The card of cy was declined.',
      'ada orders saw: 201 paid 40.50, 82.50 this visit',
      'cy orders mallet: 201 paid 18.00, 18.00 this visit',
      'server closed',
      expect.stringMatching(/^timing: charge, 5 calls/),
      expect.stringMatching(/^timing: place order, 5 calls/),
      'container disposed',
    ]);
    expect(lines.filter((line) => line.endsWith('1 saved, 0 dropped'))).toHaveLength(4);
    expect(lines.filter((line) => line.endsWith('0 saved, 1 dropped'))).toHaveLength(1);
  });

  test('the store that is not chosen is never opened', () => {
    expect(run({ SHOP_FILE: 'unused.jsonl' }).status).toBe(0);
    expect(existsSync(join(folder, 'unused.jsonl'))).toBe(false);
  });

  test('the file store keeps paid orders for the next run', () => {
    const env = { SHOP_STORE: 'file', SHOP_FILE: 'kept.jsonl' };
    expect(run(env).status).toBe(0);
    const saved = readFileSync(join(folder, 'kept.jsonl'), 'utf8').trimEnd().split('\n');
    expect(saved.map((line) => JSON.parse(line).customer).sort()).toEqual(['ada', 'ada', 'ben', 'cy']);

    expect(run(env).lines).toContain('ben orders saw: 201 paid 40.50, 40.50 this visit');
  });

  test('an unknown store stops the shop before it listens', () => {
    const { status, stderr, lines } = run({ SHOP_STORE: 'cloud' });
    expect(status).toBe(1);
    expect(stderr).toContain('SHOP_STORE must be one of: memory, file.');
    expect(lines).toEqual(['wiring verified', 'container disposed']);
  });

  test.each(['orders', 'pricing'])('the two files that need each other load when %s.js comes first', (first) => {
    expect(run({}, [`orders/${first}.js`])).toMatchObject({ status: 0, stderr: '' });
  });
});

describe('with --serve', () => {
  test("no request sees another's data, and each one's unit of work is closed once", async () => {
    const shop = await serve();
    const prices = { chisel: 2400, mallet: 1800, saw: 4500 };
    const baskets = Object.entries(prices).flatMap(([item, price]) =>
      Array.from({ length: 10 }, (_, index) => ({
        customer: `${item}-${index}`,
        items: Array(index + 1).fill(item),
        cents: (index + 1) * price,
      })),
    );
    const orderAll = () =>
      Promise.all(baskets.map(({ customer, items }) => shop.send(customer, JSON.stringify(items))));

    const first = await orderAll();
    const second = await orderAll();
    const histories = await Promise.all(baskets.map(({ customer }) => shop.send(customer)));
    const { status, lines } = await shop.stop();

    baskets.forEach(({ customer, items, cents }, index) => {
      const discounted = (cents * 9) / 10;
      expect(first[index].body).toMatchObject({ customer, order: { customer, items, cents }, centsThisVisit: cents });
      expect(second[index].body).toMatchObject({
        customer,
        order: { customer, items, cents: discounted },
        centsThisVisit: cents + discounted,
      });
      expect(histories[index].body).toEqual([first[index].body.order, second[index].body.order]);
    });
    expect(lines.filter((line) => line.includes('1 saved')).sort()).toEqual(
      [...first, ...second]
        .map(({ body }) => `request ${body.request}: unit of work closed, 1 saved, 0 dropped`)
        .sort(),
    );
    expect(new Set(lines.filter((line) => line.startsWith('request '))).size).toBe(90);
    expect([status, lines.at(-1)]).toEqual([0, 'container disposed']);
  });

  test('overlapping requests of one customer share the session but not the request', async () => {
    const shop = await serve();
    const answers = await Promise.all(['saw', 'workbench', 'chisel'].map((item) => shop.send('ada', `["${item}"]`)));
    const [saw, , chisel] = answers.map(({ body }) => body);

    expect(answers.map(({ status }) => status)).toEqual([201, 402, 201]);
    expect(saw.request).not.toBe(chisel.request);
    expect(Math.max(saw.centsThisVisit, chisel.centsThisVisit)).toBe(saw.order.cents + chisel.order.cents);
    expect((await shop.send('ada')).body.flatMap(({ items }: any) => items).sort()).toEqual(['chisel', 'saw']);
  });

  test('bad requests are refused and the shop stays up', async () => {
    const shop = await serve();
    const answers = [
      await shop.send('', '["saw"]'),
      await shop.send('ada', 'not json'),
      await shop.send('ada', '[]'),
      await shop.send('ada', '["anvil"]'),
      await shop.send('ada', JSON.stringify(Array(2000).fill('saw'))),
      await shop.send('ada', undefined, '/nowhere'),
    ];
    expect(answers.map(({ status }) => status)).toEqual([401, 400, 400, 400, 413, 404]);
    expect(await shop.send('ada')).toEqual({ status: 200, body: [] });
  });
});
