import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { rmSync } from 'node:fs';
import { expect, onTestFinished, test } from 'vitest';
import { compileExample } from '../examples/compile.js';
import { until } from './support.js';

test("the Express example keeps each user's notes apart, and shuts down in order", async () => {
  const folder = compileExample('express-service');
  const service = spawn(process.execPath, ['main.js'], { cwd: folder, env: {}, stdio: ['ignore', 'pipe', 'inherit'] });
  onTestFinished(() => {
    service.kill('SIGKILL');
    rmSync(folder, { recursive: true, force: true });
  });
  let output = '';
  service.stdout.on('data', (chunk) => (output += chunk));
  await until(() => expect(output).toContain('\n'));
  const url = `${/http:\S+/.exec(output)![0]}/notes`;
  const headers = (user: string) => ({ 'x-user': user, 'content-type': 'application/json' });
  const add = (user: string, text: unknown) =>
    fetch(url, { method: 'POST', headers: headers(user), body: JSON.stringify({ text }) });
  const list = async (user: string) => (await fetch(url, { headers: headers(user) })).json();

  const added = await Promise.all([add('ann', 'glue'), add('bo', 'oak'), add('bo', 7), add('', 'nails')]);
  expect(added.map(({ status }) => status)).toEqual([201, 201, 400, 401]);
  expect([await list('ann'), await list('bo')]).toEqual([['glue'], ['oak']]);

  service.kill('SIGTERM');
  expect(await once(service, 'close')).toEqual([0, null]);
  const lines = output.trimEnd().split('\n').slice(1);
  expect(lines.pop()).toBe('store closed with 2 notes');
  expect(lines.sort()).toEqual(['ann: added a note', 'bo: added a note']);
});
