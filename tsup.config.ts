import { defineConfig, type Options } from 'tsup';

const common: Options = {
  target: 'es2022',
  platform: 'neutral',
  // Each entry is one file, and reaches the core by the package's own name.
  splitting: false,
  external: [/^tenon-di/, /^node:/],
  removeNodeProtocol: false,
};

export default defineConfig([
  {
    ...common,
    entry: {
      index: 'src/index.ts',
      ambient: 'src/ambient/index.ts',
      testing: 'src/testing/index.ts',
      diagram: 'src/diagram/index.ts',
      react: 'src/react/index.ts',
      express: 'src/http/express.ts',
      fastify: 'src/http/fastify.ts',
      hono: 'src/http/hono.ts',
      koa: 'src/http/koa.ts',
    },
    format: ['esm', 'cjs'],
    // The banner lets a plain ES2022 project read `Symbol.asyncDispose` in the types.
    dts: { banner: '/// <reference lib="esnext.disposable" />' },
  },
  { ...common, entry: { cli: 'src/cli/main.ts' }, format: 'esm' },
]);
