// Each tool that the plugin has an entry point for, as a function that builds and runs src/main.ts and returns its output.
import { existsSync, mkdirSync, readdirSync, rmSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { config, here, tool } from '../project.js';

/** Empties a project's source, and turns emitted types off. */
export function setUp(project, { type = 'module', ...options } = {}) {
  rmSync(project.path('src'), { recursive: true });
  project.write('package.json', { type });
  const compilerOptions = { ...project.tsconfig.compilerOptions, emitDecoratorMetadata: false, sourceMap: true };
  project.write('tsconfig.json', { include: ['src'], compilerOptions: { ...compilerOptions, ...options } });
}

export function writeAll(project, files) {
  for (const [name, text] of Object.entries(files)) project.write(name, text);
}

/** Gives a project the oldest versions that the plugin accepts. */
export function useOldest(project) {
  const folder = tool('../oldest/node_modules');
  mkdirSync(project.path('node_modules'), { recursive: true });
  for (const name of readdirSync(folder)) symlinkSync(join(folder, name), project.path(`node_modules/${name}`));
}

/** The project's own command, or else the shared one. */
export function bin(project, name) {
  const own = project.path(`node_modules/.bin/${name}`);
  return existsSync(own) ? own : join(here, 'node_modules/.bin', name);
}

const runBuilt = (project, file) => project.node('--enable-source-maps', file);

export const ESBUILD_OPTIONS = `{
  entryPoints: ['src/main.ts'], outdir: 'out', bundle: true, format: 'esm', target: 'es2022', sourcemap: true,
  plugins: [tenon()],
}`;

export function esbuild(project) {
  project.write(
    'build.js',
    `import { build } from 'esbuild';
    import tenon from 'tenon-di/esbuild';
    process.exitCode = (await build(${ESBUILD_OPTIONS})).warnings.length;`,
  );
  project.node('build.js');
  return runBuilt(project, 'out/main.js');
}

export function tsup(project, options = `entry: ['src/main.ts']`) {
  project.write(
    'tsup.config.ts',
    `import tenon from 'tenon-di/esbuild';
    export default { ${options}, sourcemap: true, external: ['tenon-di'], esbuildPlugins: [tenon()] };`,
  );
  project.node(tool('.bin/tsup'));
  return runBuilt(project, 'dist/main.js');
}

export function writeViteConfig(project) {
  project.write(
    'vite.config.js',
    `import tenon from 'tenon-di/vite';
    export default { plugins: [tenon()], build: { target: 'es2022' }, resolve: { tsconfigPaths: true } };`,
  );
}

export function vite(project) {
  writeViteConfig(project);
  project.node(bin(project, 'vite'), 'build', '--ssr', 'src/main.ts', '--outDir', 'out', '--sourcemap');
  return runBuilt(project, 'out/main.js');
}

export function vitest(project) {
  writeViteConfig(project);
  project.write(
    'src/main.test.ts',
    `import { writeFileSync } from 'node:fs';
    import { test, vi } from 'vitest';
    test('runs', async () => {
      vi.spyOn(console, 'log').mockImplementation((text) => writeFileSync('output.txt', text));
      await import('./main.js');
    });`,
  );
  project.node(tool('.bin/vitest'), 'run');
  return project.read('output.txt');
}

/** Writes the settings of webpack, as CommonJS, and those of the loader that compiles TypeScript. */
export function writeWebpackConfig(project, loader, more = '') {
  const { dialect } = project;
  const swc = JSON.parse(config(`swcrc.${dialect}.json`));
  delete swc.jsc.transform.decoratorMetadata;
  project.write('.swcrc', swc);
  project.write('babel.config.json', config(`babel.${dialect}.json`).replace(/"babel-plugin-.*-metadata",/, ''));
  project.write(
    'webpack.config.cjs',
    `const { tenon } = require('tenon-di/webpack');
    module.exports = {
      mode: 'development', target: 'node', devtool: 'source-map', entry: './src/main.ts',
      output: { filename: 'main.cjs' },
      resolve: {
        alias: { '@': __dirname + '/src' },
        extensions: ['.ts', '.js'],
        extensionAlias: { '.js': ['.ts', '.tsx', '.js'], '.mjs': ['.mts', '.mjs'], '.cjs': ['.cts', '.cjs'] },
      },
      module: { rules: [{ test: /\\.[cm]?tsx?$/, loader: '${loader}' }] },
      plugins: [tenon()], ${more}
    };`,
  );
}

export function webpack(project, loader = 'swc-loader', more) {
  writeWebpackConfig(project, loader, more);
  project.write(
    'build.cjs',
    `require('webpack')(require('./webpack.config.cjs'), (error, stats) => {
      if (error || stats.hasErrors() || stats.hasWarnings()) throw error ?? new Error(stats.toString());
    });`,
  );
  project.node('build.cjs');
  return runBuilt(project, 'dist/main.cjs');
}

export function node(project, { imports = ['tenon-di/register', 'tsx'], executable = process.execPath } = {}) {
  return project.run(executable, ...imports.flatMap((name) => ['--import', name]), 'src/main.ts');
}

export const node24 = (project, options) => node(project, { ...options, executable: tool('.node24/bin/node') });

/** One tool for each entry point, and those that load modules in a way of their own. */
export const TOOLS = [
  { name: 'esbuild', uses: 'esbuild', build: esbuild },
  { name: 'Vite', uses: 'vite', build: vite },
  // Vitest maps a stack only when it reports it.
  { name: 'Vitest', uses: 'vitest', build: vitest, maps: false },
  { name: 'webpack', uses: 'webpack', build: webpack },
  { name: 'tsx', uses: 'tsx', build: node },
  { name: 'tsx on Node 24', uses: '.node24/bin/node', build: node24 },
];

/** A run for each dialect. `options` go to `setUp`. */
export const inBothDialects = (name, uses, run, options) =>
  ['legacy', 'standard'].map((dialect) => ({
    name: `plugin: ${name}`,
    uses,
    dialect,
    run(project) {
      setUp(project, options);
      return run(project);
    },
  }));

export const only = (dialect, runs) => runs.filter((each) => each.dialect === dialect);
