import { expect } from 'vitest';

const { npm_lifecycle_event: script, TENON_SEED } = process.env;
const TENON_RUNS = process.env['TENON_RUNS'] ?? (script === 'test:model' ? '20000' : undefined);

function whole(name: string, text: string): number {
  if (!/^-?\d+$/.test(text)) throw new Error(`${name} must be a whole number, not '${text}'.`);
  return Number(text);
}

/**
 * Settings for fast-check: a fixed seed and `quick` runs, unless TENON_SEED and TENON_RUNS say otherwise.
 * `npm run test:model` stands for TENON_RUNS=20000. A property whose runs are costly takes only a `share` of TENON_RUNS.
 */
export const runs = (quick: number, share = 1) => ({
  numRuns: TENON_RUNS ? Math.max(quick, Math.round(whole('TENON_RUNS', TENON_RUNS) * share)) : quick,
  seed: TENON_SEED ? whole('TENON_SEED', TENON_SEED) : 1,
});

/** A long run takes as long as it takes. */
export const patience = TENON_RUNS ? { timeout: 0 } : {};

/** Counts what the random cases reach, so that a property cannot pass by never meeting its subject. */
export function tally(title: string) {
  const counts: Record<string, number> = {};
  return {
    count: (what: string) => void (counts[what] = (counts[what] ?? 0) + 1),
    expectEach(wanted: string[]) {
      if (TENON_RUNS) console.info(`${title}: ${JSON.stringify(counts)}`);
      expect(
        wanted.filter((what) => (counts[what] ?? 0) < 2),
        'cases that were hardly reached',
      ).toEqual([]);
    },
  };
}
