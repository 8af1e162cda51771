import { expect, it } from 'vitest';
import { checkedInReports, currentReports } from './api-report.js';
import { entryPoints } from './packed.js';

it('has the public API that the checked-in reports show, at every entry point', () => {
  const reports = currentReports();
  expect(Object.keys(reports)).toHaveLength(entryPoints.length);
  expect(reports, 'If the change is meant, run: npm run api:update').toEqual(checkedInReports());
});
