import { mutate } from './test/mutation/sample.js';

export default {
  plugins: ['./test/mutation/runner.js'],
  testRunner: 'bundle',
  buildCommand: 'node test/mutation/bundle.js',
  mutate,
  ignorePatterns: ['/dist', '/docs', '/examples', '/test/{bench,toolchains}'],
  disableTypeChecks: false,
  // A mutant that acts only while a module loads would need every test run for it.
  ignoreStatic: true,
  concurrency: 2,
  timeoutMS: 8000,
  reporters: ['clear-text', 'progress-append-only', 'json', 'html'],
  clearTextReporter: { reportTests: false, reportMutants: false },
  thresholds: { break: 90 },
};
