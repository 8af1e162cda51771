// Gathers the source, as Stryker has instrumented it, and the tests into one script, which worker.js can evaluate
// afresh for each mutant in a few milliseconds. A test file is evaluated only when one of its tests is wanted.
import { readdirSync, readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { build } from 'esbuild';
import { compileDialect } from '../support/typescript-plugin.js';

const testsIn = (folder) => readdirSync(`test/${folder}`).map((file) => `./test/${folder}/${file}`);

/**
 * Every survivor would pay for the slow tests of limits and of random cases. Those of types run no code, and that of
 * refusal needs a process to itself.
 */
const leftOut = /\/(limits[\w-]*|async-orphans|random-\w+|hook-races|types|refusal)\.test/;
const filesIn = (...folders) =>
  folders.flatMap(testsIn).filter((file) => file.endsWith('.test.ts') && !leftOut.test(file));

const suite = (engine) => (file) =>
  `{ file: '${file}', engine: '${engine}', load: () => require('${file}?${engine}') }`;
const suites = [
  ...filesIn('behaviour', 'scenarios', 'engines', 'faults', 'ambient', 'testing').map(suite('closures')),
  ...filesIn('behaviour', 'scenarios').map(suite('generated')),
];

const compiled = new Map();
function compile(path) {
  const { code } = compileDialect(readFileSync(path, 'utf8'), path);
  compiled.set(path, code.replaceAll('import.meta.url', JSON.stringify(pathToFileURL(path))));
  return compiled.get(path);
}

/** Stryker's own switches look their state up on every call, which makes the tests several times slower. */
const withQuickSwitches = (source) =>
  source
    .replaceAll(/(?<!function )stryMutAct_9fa48\("(\d+)"\)/g, '($mutant.id === $1 && $mutant.hit())')
    .replaceAll(/(?<!function )stryCov_9fa48\(("[^)]*)\)/g, '($mutant.cover && $mutant.cover($1))');

const sources = {
  name: 'sources',
  setup({ onLoad }) {
    onLoad({ filter: /\.ts$/ }, ({ path }) =>
      path.startsWith(resolve('test'))
        ? { contents: compiled.get(path) ?? compile(path) }
        : { contents: withQuickSwitches(readFileSync(path, 'utf8')), loader: 'ts' },
    );
  },
};

await build({
  stdin: {
    contents: `export * from 'tenon-di'; export { tuning } from './src/run/tuning.js'; export const suites = [${suites}];`,
    resolveDir: resolve(),
  },
  outfile: 'test/mutation/.tmp/bundle.cjs',
  bundle: true,
  format: 'cjs',
  platform: 'node',
  target: 'es2022',
  keepNames: true,
  external: ['vitest', 'reflect-metadata'],
  // Its CommonJS build hides the default export from a bundle.
  alias: { 'autobind-decorator': 'autobind-decorator/lib/esm/index.js' },
  plugins: [sources],
});
