// Runs the last release's own behaviour tests on today's built package: alone, and mixed with a build of that release,
// as in a program that has both installed.
import { execFileSync } from 'node:child_process';
import { mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { buildSync } from 'esbuild';
import { defineConfig } from 'vitest/config';
import { decoratorDialects } from '../support/typescript-plugin.js';

const RELEASE = 'b11847b3101226d234d99aa7e9f305269598090b';

/** The tests that assert a refusal which has been lifted since, a list of all exports, or the wording of messages. */
const OUTDATED = [
  'named says so, and mentions name',
  'named\\(\\): the name must be a string',
  'the cases cover every exported function',
  'is not broken by all',
  'through a collection and a wrap gets the hint',
  'words each kind of failure as pinned',
  'refuses an erased parameter even if it has a default',
];

const checkout = fileURLToPath(new URL('../../', import.meta.url));
const folder = `${checkout}.tmp/released`;

rmSync(folder, { recursive: true, force: true });
mkdirSync(folder, { recursive: true });
const files = ['src', 'tsconfig.json', 'test/tsconfig.json', 'test/behaviour', 'test/scenarios', 'test/support'];
const input = execFileSync('git', ['archive', RELEASE, ...files], { cwd: checkout, maxBuffer: 2 ** 26 });
execFileSync('tar', ['-x'], { cwd: folder, input });
buildSync({
  entryPoints: [`${folder}/src/index.ts`],
  outfile: `${folder}/released.js`,
  bundle: true,
  format: 'esm',
  target: 'es2022',
  packages: 'external',
});

const copies = { released: `${folder}/released.js`, current: `${checkout}dist/index.js` };

/** `parts` is the copy that makes the tokens, decorators and bindings, and `container` the one that is given them. */
function project(parts: keyof typeof copies, container: keyof typeof copies) {
  const name = `${parts}-parts-in-${container}-container`;
  const [from, containerFrom] = [copies[parts], copies[container]].map((file) => JSON.stringify(file));
  writeFileSync(`${folder}/${name}.js`, `export * from ${from}; export { Container } from ${containerFrom};`);
  return {
    plugins: [decoratorDialects()],
    oxc: { target: 'es2022', exclude: [/\.js$/, /\.(standard|defined)\.(test\.)?ts$/] },
    resolve: {
      alias: [
        { find: /^tenon-di$/, replacement: `${folder}/${name}.js` },
        { find: /^tenon-di\/(\w+)$/, replacement: `${checkout}dist/$1.js` },
      ],
    },
    test: { name, root: folder, include: ['test/**/*.test.ts'], isolate: false, testTimeout: 120_000 },
  };
}

export default defineConfig({
  test: {
    testNamePattern: new RegExp(`^(?!.*(${OUTDATED.join('|')}))`),
    projects: [project('current', 'current'), project('released', 'current'), project('current', 'released')],
  },
});
