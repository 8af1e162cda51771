import { spawn } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import pg from 'pg';
import { inject, onTestFinished, vi } from 'vitest';

export const until = <T>(check: () => T | Promise<T>) => vi.waitFor(check, { timeout: 60_000, interval: 20 });

async function connect(url: string) {
  const client = new pg.Client(url);
  await client.connect();
  return client;
}

/** An empty database, with a connection of the test's own. */
export async function newDatabase() {
  const name = `test_${randomBytes(6).toString('hex')}`;
  const admin = await connect(`${inject('serverUrl')}/postgres`);
  await admin.query(`CREATE DATABASE ${name}`);
  await admin.end();
  const url = `${inject('serverUrl')}/${name}`;
  const client = await connect(url);
  onTestFinished(() => client.end());

  /** The first column of each row. */
  const column = async (text: string) => (await client.query({ text, rowMode: 'array' })).rows.map((row) => row[0]);
  /** The state of every other connection to this database. */
  const connections = () =>
    column(`SELECT state FROM pg_stat_activity
      WHERE datname = current_database() AND backend_type = 'client backend' AND pid <> pg_backend_pid()`);
  return { url, client, column, connections };
}

/** Starts the order service as a process of its own. */
export function launch(framework: string, databaseUrl: string) {
  const env = { FRAMEWORK: framework, DATABASE_URL: databaseUrl };
  const child = spawn(process.execPath, ['main.js'], { cwd: inject('service'), env });
  onTestFinished(() => void child.kill('SIGKILL'));
  const output = { stdout: '', stderr: '' };
  child.stdout.on('data', (chunk) => (output.stdout += chunk));
  child.stderr.on('data', (chunk) => (output.stderr += chunk));
  const exited = once(child, 'close').then(([status]) => ({ status, ...output }));
  const origin = () => vi.waitUntil(() => /listening on (\S+)\n/.exec(output.stdout)?.[1], { timeout: 60_000 });
  return { origin, exited, terminate: () => (child.kill('SIGTERM'), exited) };
}

/** What a service prints last when it has stopped as it should. */
export const CLEAN_STOP = /closing the pool, with 0 connections in use\nstopped\n$/;
