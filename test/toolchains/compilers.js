// Each compiler and bundler, with the result run on Node.
import assert from 'node:assert/strict';
import { cpSync, symlinkSync } from 'node:fs';
import { judge } from './expected.js';
import { config, tool } from './project.js';

const dialects = ['legacy', 'standard'];
const runBuilt = (project, metadata) => judge(JSON.parse(project.node('out/main.js')), { metadata });
const copyJavaScript = (project) =>
  cpSync(project.path('src'), project.path('out'), { recursive: true, filter: (path) => !path.endsWith('.ts') });

const tsc = (name) =>
  dialects.map((dialect) => ({
    name: 'tsc',
    uses: name,
    dialect,
    run(project) {
      // This checks the package's types too: skipLibCheck is off, and there is no @types/node.
      project.node(tool(`${name}/bin/tsc`));
      copyJavaScript(project);
      runBuilt(project, dialect === 'legacy');
    },
  }));

const babel = (modules) =>
  dialects.map((dialect) => ({
    name: 'Babel',
    uses: `${modules}/@babel/core`,
    dialect,
    run(project) {
      symlinkSync(tool(modules), project.path('node_modules'));
      project.write('babel.config.json', config(`babel.${dialect}.json`));
      const args = ['src', '--out-dir', 'out', '--extensions', '.ts,.js'];
      project.remove('src/keys.d.ts');
      project.run(tool('.node24/bin/node'), tool(`${modules}/@babel/cli/bin/babel.js`), ...args);
      runBuilt(project, dialect === 'legacy');
    },
  }));

export const compilers = [
  ...['typescript-oldest', 'typescript', 'typescript-newest'].flatMap(tsc),
  ...dialects.map((dialect) => ({
    name: 'esbuild, minified',
    uses: 'esbuild',
    dialect,
    run(project) {
      project.bundle('src/main.js');
      runBuilt(project, false);
    },
  })),
  ...dialects.map((dialect) => ({
    name: 'esbuild, minified with --keep-names',
    uses: 'esbuild',
    dialect,
    run(project) {
      project.bundle('src/main.js', '--keep-names');
      const seen = JSON.parse(project.node('out/main.js'));
      judge(seen, { metadata: false });
      assert.match(seen.byTypeAlone.message, /\bTyped\b/, 'the message must have the name from the source');
    },
  })),
  ...dialects.map((dialect) => ({
    name: 'tsx',
    uses: 'tsx',
    dialect,
    run: (project) => judge(JSON.parse(project.node('--import', 'tsx', 'src/main.js')), { metadata: false }),
  })),
  ...dialects.map((dialect) => ({
    name: 'SWC',
    uses: '@swc/core',
    dialect,
    run(project) {
      project.write('.swcrc', config(`swcrc.${dialect}.json`));
      project.node(tool('.bin/swc'), 'src', '--out-dir', 'out', '--strip-leading-paths');
      runBuilt(project, dialect === 'legacy');
    },
  })),
  ...['.', '../babel8/node_modules'].flatMap(babel),
  ...dialects.map((dialect) => ({
    name: 'Vite',
    uses: 'vite',
    dialect,
    run(project) {
      project.main('console.log(JSON.stringify(await observe(services)));', 'ts');
      if (dialect === 'standard') project.write('vite.config.js', config('vite.standard.js'));
      project.node(tool('.bin/vite'), 'build', '--ssr', 'src/main.js', '--outDir', 'out');
      runBuilt(project, dialect === 'legacy');
    },
  })),
  ...dialects.map((dialect) => ({
    name: 'Jest, with ts-jest and isolate',
    uses: 'jest',
    dialect,
    run(project) {
      project.copy('jest.spec.ts');
      project.write('src/jest.spec.ts', project.read('src/jest.spec.ts').replace('./legacy', `./${dialect}`));
      project.write('package.json', { type: 'commonjs' });
      const compilerOptions = { ...project.tsconfig.compilerOptions, types: ['node'] };
      project.write('tsconfig.json', { ...project.tsconfig, compilerOptions });
      project.write('jest.config.json', config('jest.json'));
      project.node(tool('.bin/jest'), '--no-cache', '--no-watchman');
      judge(JSON.parse(project.read('seen.json')), { metadata: dialect === 'legacy' });
    },
  })),
];
