import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';

export { fault, service } from '../behaviour/support.js';

const guide = readFileSync(new URL('../../docs/migrating.md', import.meta.url), 'utf8');

/** Makes a test of each row of a library's table in the guide. `checks` names a row by its first cell. */
export function testRows(library: string, checks: Record<string, () => unknown>) {
  test(`every row for ${library} has a test`, () => {
    const lines = guide.split(`\n## ${library}\n`)[1]!.split('\n## ')[0]!.split('\n');
    const rows = lines.filter((line) => line.startsWith('|')).slice(2);
    expect(Object.keys(checks)).toEqual(rows.map((row) => row.split('|')[1]!.trim().replaceAll('`', '')));
  });
  for (const [row, check] of Object.entries(checks)) test(row, async () => void (await check()));
}

/** Whether two calls give one object. */
export const shares = (get: () => unknown) => get() === get();
