// One program without any deps, under each entry point of the build plugin.
import { cpSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { config, here, tool } from '../project.js';
import { judge } from './expected.js';

/** Replaces a project's source with the program, and turns emitted types off. */
export function setUp(project, { type = 'module', ...options } = {}) {
  rmSync(project.path('src'), { recursive: true });
  cpSync(join(here, 'plugin/program'), project.path('src'), { recursive: true });
  project.write('package.json', { type });
  const compilerOptions = { ...project.tsconfig.compilerOptions, emitDecoratorMetadata: false, sourceMap: true };
  project.write('tsconfig.json', { include: ['src'], compilerOptions: { ...compilerOptions, ...options } });
}

const inBothDialects = (name, uses, run, options) =>
  ['legacy', 'standard'].map((dialect) => ({
    name: `plugin: ${name}`,
    uses,
    dialect,
    run(project) {
      setUp(project, options);
      return run(project);
    },
  }));

const runBuilt = (project, file) => judge(project.node('--enable-source-maps', file));

const underNode = (version, type, ...imports) =>
  inBothDialects(
    `Node with ${imports.join(', then ')}, in a ${type} project`,
    `${version}/bin/node`,
    (project) => {
      const flags = imports.flatMap((name) => ['--import', name]);
      const node = version === '.node24' ? tool('.node24/bin/node') : process.execPath;
      judge(project.run(node, ...flags, 'src/main.ts'));
    },
    { type },
  ).map((each) => (version === '.node24' ? each : { ...each, uses: 'tsx' }));

/** Writes a webpack.config.js that compiles TypeScript with `loader`. */
export function writeWebpackConfig(project, loader) {
  project.write(
    'webpack.config.js',
    `import tenon from 'tenon-di/webpack';
    export default {
      mode: 'development', target: 'node', devtool: 'source-map', entry: './src/main.ts',
      output: { filename: 'main.cjs' },
      resolve: { extensionAlias: { '.js': ['.ts', '.js'] } },
      module: { rules: [{ test: /\\.ts$/, loader: '${loader}' }] },
      plugins: [tenon()],
    };`,
  );
}

const underWebpack = (loader, prepare, options) =>
  inBothDialects(
    `webpack with ${loader}${options?.emitDecoratorMetadata ? ' and emitted types' : ''}`,
    'webpack',
    (project) => {
      prepare?.(project);
      writeWebpackConfig(project, loader);
      project.write(
        'build.js',
        `import webpack from 'webpack';
        import config from './webpack.config.js';
        webpack(config, (error, stats) => {
          if (error || stats.hasErrors() || stats.hasWarnings()) throw error ?? new Error(stats.toString());
        });`,
      );
      project.node('build.js');
      runBuilt(project, 'dist/main.cjs');
    },
    options,
  );

const VITE_CONFIG = `import tenon from 'tenon-di/vite'; export default { plugins: [tenon()] };`;

function viteBuild(project) {
  project.write('vite.config.js', VITE_CONFIG);
  project.node(tool('.bin/vite'), 'build', '--ssr', 'src/main.ts', '--outDir', 'out', '--sourcemap');
  runBuilt(project, 'out/main.js');
}

const legacyOnly = (runs) => runs.filter(({ dialect }) => dialect === 'legacy');

export const hosts = [
  ...inBothDialects('esbuild', 'esbuild', (project) => {
    project.write(
      'build.js',
      `import { build } from 'esbuild';
      import tenon from 'tenon-di/esbuild';
      const { warnings } = await build({
        entryPoints: ['src/main.ts'], outdir: 'out', bundle: true, format: 'esm', target: 'es2022', sourcemap: true,
        plugins: [tenon()],
      });
      process.exitCode = warnings.length;`,
    );
    project.node('build.js');
    runBuilt(project, 'out/main.js');
  }),
  ...inBothDialects(
    'tsup, in a commonjs project',
    'tsup',
    (project) => {
      project.write(
        'tsup.config.ts',
        `import tenon from 'tenon-di/esbuild';
        export default { entry: ['src/main.ts'], sourcemap: true, external: ['tenon-di'], esbuildPlugins: [tenon()] };`,
      );
      project.node(tool('.bin/tsup'));
      runBuilt(project, 'dist/main.js');
    },
    { type: 'commonjs' },
  ),
  ...inBothDialects('Vite', 'vite', viteBuild),
  ...legacyOnly(inBothDialects('Vite with emitted types', 'vite', viteBuild, { emitDecoratorMetadata: true })),
  ...inBothDialects('Vitest', 'vitest', (project) => {
    project.write('vite.config.js', VITE_CONFIG);
    project.write(
      'src/app.test.ts',
      `import { writeFileSync } from 'node:fs';
      import { test } from 'vitest';
      import { observe } from './observe.js';
      test('observes', () => writeFileSync('seen.json', JSON.stringify(observe())));`,
    );
    project.node(tool('.bin/vitest'), 'run');
    // Vitest maps a stack only when it reports it.
    judge(project.read('seen.json'), { maps: false });
  }),
  // ts-loader checks the types of the transformed text.
  ...underWebpack('ts-loader', undefined, { noUnusedLocals: true, verbatimModuleSyntax: true }),
  ...legacyOnly(underWebpack('ts-loader', undefined, { emitDecoratorMetadata: true })),
  ...underWebpack('swc-loader', (project) =>
    project.write('.swcrc', config(`swcrc.${project.dialect}.json`).replace(', "decoratorMetadata": true', '')),
  ),
  ...underWebpack('babel-loader', (project) =>
    project.write(
      'babel.config.json',
      config(`babel.${project.dialect}.json`).replace(/"babel-plugin-.*-metadata",/, ''),
    ),
  ),
  ...['this Node', '.node24'].flatMap((version) =>
    ['module', 'commonjs'].flatMap((type) => [
      ...underNode(version, type, 'tenon-di/register', 'tsx'),
      // This is the order under the tsx command, and so under `tsx watch`.
      ...legacyOnly(underNode(version, type, 'tsx', 'tenon-di/register')),
    ]),
  ),
];
