import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    include: ['test/mutation/.tmp/suite.js'],
    testTimeout: 20_000,
    server: { deps: { external: [/bundle\.mjs$/] } },
  },
});
