import fc from 'fast-check';
import { expect, test } from 'vitest';
import { tuning } from '../../src/run/tuning.js';
import { compare } from './compare.js';
import { changingStories } from './generate.js';
import { patience, runs, tally } from './runs.js';

// prettier-ignore
const interesting = [
  'add in the root', 'add in a child', 'replace in the root', 'replace in a child', 'kept through a change',
  'used a handle after a change', 'from a family', 'edge name', 'from a fallback', 'STALE_SINGLETON', 'DUPLICATE_BINDING',
];

// A story seldom asks for one key often enough to give it a route, which a change must then drop.
tuning.routeAfter = 0;

test('with add, replace, families and fallbacks both engines do what the model does', patience, async () => {
  const { count, expectEach } = tally('changing stories with');
  await fc.assert(
    fc.asyncProperty(changingStories, fc.nat(1), async (story, hotAfter) => {
      tuning.hotAfter = hotAfter;
      const reached = new Set<string>();
      const closures = await compare(story, false, (what) => reached.add(what));
      expect(await compare(story, true)).toEqual(closures);
      reached.forEach(count);
    }),
    runs(250),
  );
  expectEach(interesting);
});
