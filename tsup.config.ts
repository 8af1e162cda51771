import { defineConfig } from 'tsup';

export default defineConfig({
  entry: { index: 'src/index.ts' },
  format: ['esm', 'cjs'],
  target: 'es2022',
  platform: 'neutral',
  splitting: false,
  // The banner lets a plain ES2022 project read `Symbol.asyncDispose` in the types.
  dts: { banner: '/// <reference lib="esnext.disposable" />' },
  external: [/^tenon-di/, /^node:/],
});
