import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect, inject, onTestFinished, test, vi } from 'vitest';
import { newDatabase, until } from './support.js';

const load = (file: string) => import(pathToFileURL(join(inject('service'), file)).href);
const INSERT = "INSERT INTO orders (reference, item, quantity) VALUES ('a1', 'saw', 1)";

/** The example's container without its server and worker, so that a test can use Tx itself. */
async function start() {
  const database = await newDatabase();
  vi.stubEnv('DATABASE_URL', database.url);
  vi.spyOn(console, 'log').mockImplementation(() => {});
  const [{ Tx }, { Database }, { Config, readConfig }] = await Promise.all(
    ['tx.js', 'database.js', 'config.js'].map(load),
  );
  const { Container, bind } = await import('tenon-di');
  const app = new Container([bind(Config).toValue(readConfig(process.env))]);
  onTestFinished(() => app.dispose());
  const { pool } = (await app.getAsync(Database)) as any;

  const run = (work: (tx: any) => unknown) => app.createScope().run((scope) => work(scope.get(Tx)), { onError() {} });
  async function expectRows(references: string[]) {
    await until(() => expect([pool.totalCount - pool.idleCount, pool.waitingCount]).toEqual([0, 0]));
    await until(async () => expect(await database.connections()).not.toContain('idle in transaction'));
    expect(await database.column('SELECT reference FROM orders')).toEqual(references);
  }
  return { ...database, app, pool, run, expectRows };
}

test('the COMMIT of an aborted transaction, which PostgreSQL answers with ROLLBACK, is a failed commit', async () => {
  const { run, expectRows } = await start();
  const work = async (tx: any) => (await tx.query(INSERT), await tx.query('SELECT 1 / 0').catch(() => {}));

  await expect(run(work)).rejects.toMatchObject({
    code: 'COMMIT_FAILED',
    cause: { message: expect.stringContaining('aborted') },
  });
  await expectRows([]);
});

test.each(['committed', 'rolled back'])('a Tx that has been %s refuses queries', async (how) => {
  const { run, expectRows } = await start();
  let kept: any;
  await run(async (tx) => {
    await (kept = tx).query('SELECT 1');
    if (how === 'rolled back') throw new Error('boom');
  }).catch(() => {});

  await expect(kept.query(INSERT)).rejects.toThrow('takes no more queries');
  await expectRows([]);
});

test('a query that nobody awaited is part of the commit', async () => {
  const { run, expectRows } = await start();
  await run((tx) => void tx.query(INSERT));
  await expectRows(['a1']);
});

test('a rollback while a connection is still awaited gives that connection back', async () => {
  const { run, pool, expectRows } = await start();
  const taken = await Promise.all(Array.from({ length: 10 }, () => pool.connect()));
  let query: Promise<unknown> | undefined;
  const work = async (tx: any) => {
    query = tx.query(INSERT);
    await until(() => expect(pool.waitingCount).toBe(1));
    throw new Error('boom');
  };
  await expect(run(work)).rejects.toThrow('boom');

  for (const client of taken) client.release();
  await expect(query).rejects.toThrow('takes no more queries');
  await expectRows([]);
});

test('a connection that breaks in mid-transaction fails the work, and not the process', async () => {
  const { run, client, expectRows } = await start();
  const work = async (tx: any) => {
    await tx.query(INSERT);
    const { rows } = await tx.query('SELECT pg_backend_pid() AS pid');
    await client.query('SELECT pg_terminate_backend($1, 10000)', [rows[0].pid]);
  };

  await expect(run(work)).rejects.toMatchObject({ code: 'COMMIT_FAILED' });
  await expectRows([]);
});

test('stop() does not wait beyond its timeout for a statement that hangs, and that work is not saved', async () => {
  const { app, run, column, connections } = await start();
  const work = run(async (tx) => (await tx.query(INSERT), tx.query('SELECT pg_sleep(600)'))).catch(() => 'failed');
  await until(async () =>
    expect(await column("SELECT 1 FROM pg_stat_activity WHERE wait_event = 'PgSleep'")).toEqual([1]),
  );

  await expect(app.stop({ timeoutMs: 50 })).rejects.toThrow();
  expect(await work).toBe('failed');
  expect(await connections()).not.toContain('idle in transaction');
  expect(await column('SELECT reference FROM orders')).toEqual([]);
});
