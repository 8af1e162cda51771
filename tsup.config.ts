import { readFileSync } from 'node:fs';
import { defineConfig, type Options } from 'tsup';
import { internalNames } from './internal-names.config.js';
import { topLevelConstants } from './top-level-constants.config.js';

const common: Options = {
  target: 'es2022',
  platform: 'neutral',
  // Each entry is one file, and reaches the core by the package's own name.
  splitting: false,
  external: [/^tenon-di/, /^node:/],
  removeNodeProtocol: false,
};

const core = { index: 'src/index.ts' };

const entries = {
  ambient: 'src/ambient/index.ts',
  testing: 'src/testing/index.ts',
  diagram: 'src/diagram/index.ts',
  react: 'src/react/index.ts',
  emitted: 'src/emitted/index.ts',
  express: 'src/http/express.ts',
  fastify: 'src/http/fastify.ts',
  hono: 'src/http/hono.ts',
  koa: 'src/http/koa.ts',
};

/** The entries of the build plugin. They run on Node, and reach their shared code in dist/plugin.cjs. */
const pluginEntries = Object.fromEntries(
  ['esbuild', 'vite', 'webpack', 'register'].map((name) => [name, `src/plugin/${name}.ts`]),
);
const forNode: Options = { ...common, platform: 'node', shims: true };
const forPlugin: Options = {
  ...forNode,
  esbuildPlugins: [
    {
      name: 'shared-plugin-code',
      setup: (build) =>
        build.onResolve({ filter: /^\.\/index\.js$/ }, () => ({ path: './plugin.cjs', external: true })),
    },
  ],
};

/** The licences of the packages that dist/plugin.cjs holds a copy of. */
const licences = ['magic-string', '@jridgewell/sourcemap-codec']
  .map((name) => `/*! ${name}\n\n${readFileSync(`node_modules/${name}/LICENSE`, 'utf8')}*/`)
  .join('\n');

const forCore: Options = {
  ...common,
  entry: core,
  // Functions and classes keep their names, so a stack trace can be read even without the source map.
  sourcemap: true,
  minifySyntax: true,
  minifyWhitespace: true,
  esbuildOptions(options) {
    options.mangleProps = new RegExp(`^(${internalNames().join('|')})$`);
    // Node prints the line of an uncaught error.
    options.lineLimit = 100;
    options.sourcesContent = false;
  },
};

/**
 * Builds reflect-metadata into the core's ES module. It is published as CommonJS, and Node takes longer to
 * import that than to load all of the core.
 */
const polyfillAsModule: NonNullable<Options['esbuildPlugins']>[number] = {
  name: 'polyfill-as-module',
  setup: (build) =>
    build.onLoad({ filter: /ReflectNoConflict\.js$/ }, ({ path }) => {
      const body = readFileSync(path, 'utf8').replace(/\bexports\b/g, 'exported');
      return { contents: `const exported = {}; (() => { ${body}\n})(); export default exported;` };
    }),
};

export default defineConfig([
  {
    ...forCore,
    format: 'esm',
    noExternal: ['reflect-metadata'],
    esbuildPlugins: [polyfillAsModule],
    plugins: [topLevelConstants],
  },
  { ...forCore, format: 'cjs' },
  {
    ...common,
    entry: entries,
    format: ['esm', 'cjs'],
    // The banner lets a plain ES2022 project read `Symbol.asyncDispose` in the types.
    dts: { entry: { ...core, ...entries, ...pluginEntries }, banner: '/// <reference lib="esnext.disposable" />' },
  },
  { ...common, entry: { cli: 'src/cli/main.ts' }, format: 'esm' },
  { ...forPlugin, entry: { ...pluginEntries, 'node-hooks': 'src/plugin/node-hooks.ts' }, format: 'esm' },
  { ...forPlugin, entry: { ...pluginEntries, 'webpack-loader': 'src/plugin/webpack-loader.ts' }, format: 'cjs' },
  { ...forNode, entry: { plugin: 'src/plugin/index.ts' }, format: 'cjs', footer: { js: licences } },
]);
