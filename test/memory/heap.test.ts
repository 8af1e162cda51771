import { execFile } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { describe, expect, test } from 'vitest';

const script = fileURLToPath(new URL('workloads.mjs', import.meta.url));
const heapCap = 32;
/** One byte for each of a million rounds, and less than the smallest object for each of 30,000. Weak tables wander below it. */
const flat = 900 * 1024;

async function measure(workload: string, rounds: number, ...flags: string[]) {
  // A function that waits to be optimised on another thread keeps what it closes over, which would pass for a leak.
  const always = [`--max-old-space-size=${heapCap}`, '--expose-gc', '--no-concurrent-recompilation'];
  const args = [...always, ...flags, script, workload, String(rounds)];
  const { stdout } = await promisify(execFile)(process.execPath, args);
  return JSON.parse(stdout);
}

async function expectFlat(workload: string, rounds: number, ...flags: string[]) {
  const { growth, ...rest } = await measure(workload, rounds, ...flags);
  console.info(`${workload}: ${Math.round(growth / 1024)} kB after ${rounds} rounds`);
  expect(growth).toBeLessThan(flat);
  expect(rest).toEqual({ inputsAlive: 0, undisposed: 0, rootDisposed: false });
}

describe(`under a heap of ${heapCap} MB, the heap stays flat and request inputs are collected`, () => {
  test.each([
    'scopes, disposed',
    'scopes, dropped',
    'children, disposed',
    'children, dropped',
    'children with a new token and factory, disposed',
    'children with a new token and factory, dropped',
  ])('after a million %s', (workload) => expectFlat(workload, 1_000_000));

  test.each([
    'scopes that are dropped once the scope below them is disposed',
    'scopes of a long-lived scope',
    'scopes with an async service',
    'scopes that are disposed during a creation',
    'scopes, the first of which starts an async singleton',
    'scopes, some of which are kept after disposal',
    'children with an intercepted value',
    'scopes in which creation fails',
    'owned scopes of a singleton',
    'transients of the root and of a singleton',
    'dependencies written inline',
    'names made per request',
    'children with a new string key, class, module and scope kind',
    'classes made per request',
    'forks',
    'services from a fallback',
  ])('after 30,000 %s', (workload) => expectFlat(workload, 30_000));

  test.each(['runs that commit or roll back', 'jobs of a runner', 'children that start and stop'])(
    'after 10,000 %s, on both engines',
    async (workload) => {
      await Promise.all([
        expectFlat(workload, 10_000),
        expectFlat(workload, 10_000, '--disallow-code-generation-from-strings'),
      ]);
    },
  );

  // A million of these take too long for every run.
  const nameCount = process.env['npm_lifecycle_event'] === 'test:memory' ? 1_000_000 : 30_000;
  test.each(['names through a transient family', 'names through a scoped family'])(
    `after ${nameCount} %s`,
    (workload) => expectFlat(workload, nameCount),
  );

  // Each change leaves a few words behind, but nothing of what it replaced.
  test.each(['children that change', 'replacements of a setting', 'replacements of a scoped service'])(
    'after 10,000 %s',
    (workload) => expectFlat(workload, 10_000),
  );

  test.each(['scopes, disposed', 'children, disposed'])(
    'after a million %s, where no code may be generated',
    (workload) => expectFlat(workload, 1_000_000, '--disallow-code-generation-from-strings'),
  );
});

describe('the check notices a deliberate leak', () => {
  const dropped = 'control: scopes with something to dispose, dropped';

  test('a million scopes that are never disposed exhaust the heap', async () => {
    await expect(measure(dropped, 1_000_000)).rejects.toThrow(/heap out of memory/);
  });

  test('10,000 of them show as growth', async () => {
    const { growth, undisposed } = await measure(dropped, 10_000);
    expect(growth).toBeGreaterThan(flat);
    expect(undisposed).toBe(11_000);
  });

  test('a few inputs that are kept are seen to be alive', async () => {
    expect((await measure('control: one input in a hundred is kept', 10_000)).inputsAlive).toBeGreaterThan(100);
  });
});
