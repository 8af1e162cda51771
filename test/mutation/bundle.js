// Gathers the tests that Stryker runs, and the source, into one file. Stryker starts them afresh for each mutant, and
// loading a hundred modules would take longer than the tests do. Those of limits are too slow, and are left out.
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { build } from 'esbuild';
import { compileDialect } from '../support/typescript-plugin.js';

const testsIn = (folder) => readdirSync(`test/${folder}`).map((file) => `./test/${folder}/${file}`);
const files = ['engines', 'behaviour', 'ambient', 'testing']
  .flatMap(testsIn)
  .filter((file) => file.endsWith('.test.ts') && !/limits|orphans|refusal|types|mocks/.test(file));
const compiledToo =
  /\/(crossings|lifetimes|lifetimes-children|disposal|errors|collections|cycles-factories|passing-along|repeated-use|bindings-values|work[\w-]*|changes[\w-]*|\w+-details)\.test/;

const group = (engine, hotAfter, file) => `
  describe('${engine} ${file.split('/').at(-1)}', () => {
    beforeEach(() => void (tuning.hotAfter = ${hotAfter}));
    require('${file}?${engine}');
  });`;

const contents = [
  "import { beforeEach, describe } from 'vitest'; import { tuning } from './src/run/tuning.js';",
  ...files.map((file) => group('closures', Infinity, file)),
  ...files.filter((file) => compiledToo.test(file)).map((file) => group('generated', 0, file)),
].join('');

const dialects = {
  name: 'dialects',
  setup: ({ onLoad }) =>
    onLoad({ filter: /[\\/]test[\\/].*\.ts$/ }, ({ path }) => ({
      contents: compileDialect(readFileSync(path, 'utf8'), path).code.replaceAll(
        'import.meta.url',
        JSON.stringify(pathToFileURL(path)),
      ),
    })),
};

await build({
  stdin: { contents, resolveDir: resolve() },
  outfile: 'test/mutation/.tmp/bundle.mjs',
  bundle: true,
  format: 'esm',
  platform: 'node',
  target: 'es2022',
  keepNames: true,
  external: ['vitest'],
  // Its CommonJS build hides the default export from a bundle.
  alias: { 'autobind-decorator': 'autobind-decorator/lib/esm/index.js' },
  plugins: [dialects],
});
writeFileSync('test/mutation/.tmp/suite.js', "import './bundle.mjs';\n");
