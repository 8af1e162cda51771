import fc from 'fast-check';
import { expect, test } from 'vitest';
import { tuning } from '../../src/run/tuning.js';
import { compare } from './compare.js';
import { stories } from './generate.js';
import { patience, runs, tally } from './runs.js';

// prettier-ignore
const interesting = [
  ...['direct', 'optional', 'all', 'byName', 'lazy', 'lazyProxy', 'provider', 'owned', 'factory', 'asyncFactory', 'value',
    'assisted', 'consumer', 'container', 'default'].map((edge) => `edge ${edge}`),
  ...['class', 'factory', 'value', 'input', 'alias', 'wrap'].map((how) => `made by ${how}`),
  ...['singleton', 'scoped', 'session', 'request', 'job'].map((lifetime) => `shared ${lifetime}`),
  ...['lazy', 'lazyProxy', 'provider', 'factory', 'asyncFactory'].map((handle) => `used ${handle}`),
  ...['abstractBase', 'types', 'ownDefaults'].map((how) => `described by ${how}`),
  ...['subclass', 'function', 'proxy'].flatMap((wrapper) => [`${wrapper} above`, `${wrapper} below`]),
  'bound in a child', 'bound in a private module', 'forked', 'optional and unbound', 'intercepted', 'passed along',
  'awaited', 'built eagerly', 'loop through a field', 'loop through a handle', 'disposed in order',
  'listed twice', 'composite', 'injected into', 'disposal had to wait', 'verify passed', 'verify failed',
  'MISSING_BINDING', 'DUPLICATE_BINDING', 'MISSING_INTERCEPTOR', 'CYCLE', 'CAPTIVE_DEPENDENCY', 'NO_SCOPE',
  'ASYNC_REQUIRED', 'DISPOSED',
];

test('on random applications both engines do what the model does, and agree with each other', patience, async () => {
  const { count, expectEach } = tally('stories with');
  await fc.assert(
    // A path compiled on its second use shows that the engines can take over each other's caches.
    fc.asyncProperty(stories, fc.nat(1), async (story, hotAfter) => {
      tuning.hotAfter = hotAfter;
      const reached = new Set<string>();
      const closures = await compare(story, false, (what) => reached.add(what));
      expect(await compare(story, true)).toEqual(closures);
      reached.forEach(count);
    }),
    runs(1000),
  );
  expectEach(interesting);
});
