import fc from 'fast-check';
import { describe, test } from 'vitest';
import { tuning } from '../../src/run/tuning.js';
import { asyncStories, changingAsyncStories } from '../model/generate.js';
import { patience, runs, tally } from '../model/runs.js';
import { force, interrupt, overlap, reenter, scramble, type Race } from './races.js';
import { forbidUnhandledRejections } from './settle.js';

forbidUnhandledRejections();
tuning.hotAfter = 0;

const racesOf = (story: typeof asyncStories) =>
  fc.record({
    story,
    scheduler: fc.scheduler(),
    codegen: fc.boolean(),
    surprises: fc.boolean(),
    chosen: fc.nat(40),
  });

async function holds(play: (race: Race) => Promise<string[]>, quick: number, wanted: string[], stories = asyncStories) {
  const { count, expectEach } = tally(play.name);
  await fc.assert(
    fc.asyncProperty(racesOf(stories), async (race) => (await play(race)).forEach(count)),
    runs(quick, 0.2),
  );
  expectEach(wanted);
}

test('overlapping getAsync, start and createScope build just what the model builds in sequence', patience, () =>
  holds(overlap, 200, ['getAsync during a creation', 'start during a creation', 'scope during a creation']),
);

test('however disposal and a failure interleave with creation, all settles and is disposed once', patience, () =>
  holds(scramble, 300, ['DISPOSED', 'CREATION_FAILED', 'DISPOSAL_FAILED', 'ASYNC_REQUIRED']),
);

test('at whichever microtask disposal begins, nothing is built after it or left behind', patience, () =>
  holds(interrupt, 80, ['DISPOSED']),
);

test('user code that forces its handles while it is being built never hangs or overflows the stack', patience, () =>
  holds(force, 300, ['CYCLE']),
);

test('user code that resolves, opens scopes or disposes in the middle of its work breaks nothing', patience, () =>
  holds(reenter, 300, [
    'get in construct',
    'getAsync in factory',
    'dispose in construct',
    'get in dispose',
    'dispose in dispose',
  ]),
);

describe('with add, replace, families and fallbacks among the steps', () => {
  test('however they interleave with creation, failure and disposal, all settles and is disposed once', patience, () =>
    holds(scramble, 120, ['STALE_SINGLETON', 'DISPOSED', 'CREATION_FAILED'], changingAsyncStories),
  );

  test('user code that makes a change in the middle of its work breaks nothing', patience, () =>
    holds(reenter, 120, ['add in construct', 'replace in construct', 'replace in factory'], changingAsyncStories),
  );

  test('user code that forces its handles never hangs', patience, () =>
    holds(force, 60, ['DUPLICATE_BINDING'], changingAsyncStories),
  );
});
