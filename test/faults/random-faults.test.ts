import fc from 'fast-check';
import { test } from 'vitest';
import { tuning } from '../../src/run/tuning.js';
import { stories } from '../model/generate.js';
import { patience, runs, tally } from '../model/runs.js';
import { forbidUnhandledRejections } from './settle.js';
import { sweep } from './sweep.js';

forbidUnhandledRejections();
tuning.hotAfter = 0;

test('whichever user code throws, it is reported once, nothing leaks, and a second try works', patience, async () => {
  const { count, expectEach } = tally('faults injected');
  await fc.assert(
    fc.asyncProperty(stories, fc.nat(), async (story, offset) => (await sweep(story, 12, offset)).forEach(count)),
    runs(80, 0.1),
  );
  expectEach(['construct', 'dispose', 'factory', 'init', 'method', 'wrap']);
});
