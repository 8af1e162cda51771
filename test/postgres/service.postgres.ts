import { setTimeout as sleep } from 'node:timers/promises';
import { describe, expect, test } from 'vitest';
import { CLEAN_STOP, launch, newDatabase, until } from './support.js';

function order(origin: string, reference: string, item: string, quantity = 1, signal?: AbortSignal) {
  const body = JSON.stringify({ reference, item, quantity });
  return fetch(`${origin}/orders`, { method: 'POST', headers: { 'content-type': 'application/json' }, body, signal });
}

describe.each(['express', 'fastify', 'hono', 'koa'])('%s', (framework) => {
  async function start() {
    const database = await newDatabase();
    const service = launch(framework, database.url);
    return { ...database, ...service, origin: await service.origin() };
  }

  test('a deferred constraint that fails at COMMIT gives a 500 and no row', async () => {
    const { origin, column, terminate } = await start();

    const response = await order(origin, 'a1', 'anvil');
    expect([response.status, response.headers.get('location')]).toEqual([500, null]);
    expect(await response.json()).toEqual({ error: 'Something went wrong.' });
    expect(await column('SELECT reference FROM orders')).toEqual([]);
    expect(await terminate()).toEqual({
      status: 0,
      stdout: expect.stringMatching(CLEAN_STOP),
      stderr: expect.stringContaining('violates foreign key constraint'),
    });
  });

  test('an order is saved before its 201 and shipped by the worker, and a refused one is rolled back', async () => {
    const { origin, column } = await start();

    expect((await order(origin, 'a1', 'saw')).status).toBe(201);
    expect(await column('SELECT reference FROM orders')).toEqual(['a1']);
    expect((await order(origin, 'a1', 'saw')).status).toBe(409);
    expect((await order(origin, 'a2', 'saw', 99)).status).toBe(402);
    expect((await order(origin, 'a 3', 'saw')).status).toBe(400);
    expect((await fetch(`${origin}/orders/a2`)).status).toBe(404);
    await until(async () => expect(await column('SELECT reference FROM shipments')).toEqual(['a1']));
    expect(await (await fetch(`${origin}/orders/a1`)).json()).toMatchObject({ item: 'saw', shipped: true });
  });

  test('at SIGTERM, running orders are saved, whether or not their clients still wait', async () => {
    const { origin, client, column, terminate } = await start();
    await client.query('BEGIN; LOCK items');
    const hangUp = new AbortController();
    const waiting = order(origin, 'waiting', 'saw');
    const abandoned = order(origin, 'abandoned', 'saw', 1, hangUp.signal).catch(() => {});
    await until(async () => expect(await column('SELECT pid FROM pg_locks WHERE NOT granted')).toHaveLength(2));
    hangUp.abort();
    await abandoned;

    const exited = terminate();
    await until(() => expect(fetch(origin)).rejects.toThrow());
    await sleep(100);
    await client.query('COMMIT');
    expect((await waiting).status).toBe(201);
    expect(await exited).toMatchObject({ status: 0, stdout: expect.stringMatching(CLEAN_STOP) });
    expect(await column('SELECT reference FROM orders ORDER BY 1')).toEqual(['abandoned', 'waiting']);
  });
});

test('nothing listens if the migration fails', async () => {
  const { url, client } = await newDatabase();
  await client.query('CREATE TABLE items (id integer)');

  const { status, stdout, stderr } = await launch('express', url).exited;
  expect([status, stdout.includes('listening')]).toEqual([1, false]);
  expect(stderr).toContain('primary key');
});
