export default {
  testRunner: 'vitest',
  vitest: { configFile: 'test/mutation/vitest.config.ts', related: false },
  mutate: ['src/{errors,declare,graph,run}/*.ts', 'src/container.ts'],
  ignorePatterns: ['/dist', '/docs', '/examples', '/test/{bench,toolchains}'],
  disableTypeChecks: false,
  concurrency: 2,
  timeoutMS: 4000,
  incremental: true,
  reporters: ['clear-text', 'progress-append-only', 'json', 'html'],
  clearTextReporter: { reportTests: false, reportMutants: false },
  thresholds: { break: 90 },
};
