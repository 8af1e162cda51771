import { fileURLToPath } from 'node:url';
import { defineConfig } from 'vitest/config';

// These files are not named *.test.ts, so `npm test` needs no server.
export default defineConfig({
  root: fileURLToPath(new URL('../..', import.meta.url)),
  test: {
    include: ['test/postgres/*.postgres.ts'],
    globalSetup: ['test/postgres/setup.ts'],
    // The examples are compiled by tsc, and use the built package.
    server: { deps: { external: [/\.tmp\//] } },
    fileParallelism: false,
    testTimeout: 300_000,
  },
});
