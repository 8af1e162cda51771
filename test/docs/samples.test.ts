// One page only: npx vitest run test/docs/samples.test.ts -t docs/keys.md
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { guidePaths, manualPaths, readPage } from './pages.js';
import { Workbench } from './workbench.js';

const pages = [...manualPaths(), ...guidePaths()].map(readPage).filter(({ samples }) => samples.length > 0);

let workbench: Workbench;
beforeAll(() => {
  workbench = new Workbench(pages);
});
afterAll(() => workbench.remove());

for (const page of pages) {
  describe(page.path, () => {
    for (const sample of page.samples) {
      test(`the sample at line ${sample.line} compiles, runs and does what the page says`, () => {
        expect(workbench.problems(sample).join('\n')).toBe('');
      });
    }
  });
}
