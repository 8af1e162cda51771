import { existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { brokenLinks } from './links.js';
import { guidePaths, manualPaths, readPage, root } from './pages.js';

const examplePages = readdirSync(join(root, 'examples'))
  .map((name) => `examples/${name}/README.md`)
  .filter((path) => existsSync(join(root, path)));

for (const path of [...manualPaths(), ...guidePaths(), 'CONTRIBUTING.md', 'examples/README.md', ...examplePages]) {
  test(`${path} links only to files and headings that exist`, () => {
    expect(brokenLinks(readPage(path))).toEqual([]);
  });
}

test('the README links to every page of the manual', () => {
  const linked = readPage('README.md').links.map((link) => link.split('#')[0]);
  expect(manualPaths().filter((path) => path !== 'README.md' && !linked.includes(path))).toEqual([]);
});

test('docs/recipes.md links to every guide', () => {
  const linked = readPage('docs/recipes.md').links.map((link) => `docs/${link.split('#')[0]}`);
  expect(guidePaths().filter((path) => !linked.includes(path))).toEqual([]);
});
