// The tests that Stryker runs, gathered in one file: it starts them afresh for each mutant, and a file costs far more
// to start than a test does to run. The tests of limits and memory are too slow for that, and are left out.
import { beforeEach, describe } from 'vitest';
import { tuning } from '../../src/run/tuning.js';

const behaviour = import.meta.glob(['../{behaviour,engines}/*.test.ts', '!**/limits*', '!**/*-memory*']);
const compiled = import.meta.glob(
  '../behaviour/{crossings,lifetimes,lifetimes-children,disposal,errors,collections,cycles-factories}.test.ts',
  { query: '?compiled' },
);

for (const [engine, hotAfter, files] of [
  ['closures', Infinity, behaviour],
  ['generated', 0, compiled],
] as const) {
  for (const [file, load] of Object.entries(files)) {
    describe(`${engine} ${file.split('/').at(-1)}`, async () => {
      beforeEach(() => void (tuning.hotAfter = hotAfter));
      await load();
    });
  }
}
