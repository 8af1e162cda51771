// Short runs of the soak, to show that it works and that each of its checks can fail.
import { spawnSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { expect, test } from 'vitest';

function soak(...args: string[]) {
  const script = fileURLToPath(new URL('run.js', import.meta.url));
  return spawnSync(process.execPath, [script, ...args], { encoding: 'utf8', timeout: 110_000 });
}

test('a short soak passes, with requests that fail and requests that are abandoned', () => {
  const { status, stdout, stderr } = soak('--requests', '400');
  expect(stdout).toContain('100 by express, 100 by fastify, 100 by hono, 100 by koa');
  expect(stdout).toContain('340 answered, 32 failed on purpose, 28 abandoned');
  expect(stdout).toContain('400 opened, 400 disposed');
  expect([status, stderr]).toEqual([0, '']);
});

test.each([
  ['shared-data', 200, /FAILED: \d+ responses held another request's data/],
  ['no-dispose', 20, /FAILED: 20 scopes were opened, but 19 disposed/],
  ['leak', 400, /FAILED: the heap is not flat/],
])('the soak fails on a server with the fault %s', (fault, requests, problem) => {
  const { status, stdout } = soak('--requests', String(requests), '--framework', 'fastify', '--fault', fault);
  expect(stdout).toMatch(problem);
  expect(status).toBe(1);
});

test.each([
  ['--requests', 'many'],
  ['--requests', '3'],
  ['--framework', 'rails'],
])('the soak refuses %s %s', (...args) => {
  const { status, stderr } = soak(...args);
  expect([status, stderr]).toEqual([2, expect.stringContaining('Usage:')]);
});
