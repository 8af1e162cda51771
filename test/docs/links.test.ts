import { expect, test } from 'vitest';
import { brokenLinks } from './links.js';
import { manualPaths, readPage } from './pages.js';

for (const path of [...manualPaths(), 'CONTRIBUTING.md', 'examples/README.md']) {
  test(`${path} links only to files and headings that exist`, () => {
    expect(brokenLinks(readPage(path))).toEqual([]);
  });
}

test('the README links to every page of the manual', () => {
  const linked = readPage('README.md').links.map((link) => link.split('#')[0]);
  expect(manualPaths().filter((path) => path !== 'README.md' && !linked.includes(path))).toEqual([]);
});
