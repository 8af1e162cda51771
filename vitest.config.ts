import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { defineConfig } from 'vitest/config';
import { decoratorDialects } from './test/support/typescript-plugin.js';

const local = (path: string): string => fileURLToPath(new URL(path, import.meta.url));
const paths: Record<string, [string]> = JSON.parse(readFileSync(local('tsconfig.json'), 'utf8')).compilerOptions.paths;

const behaviour = ['test/{behaviour,scenarios}/**/*.test.ts'];
const engine = (name: string, setup: string, execArgv: string[] = []) => ({
  extends: true as const,
  test: { name, include: behaviour, setupFiles: [`test/support/${setup}.ts`], execArgv },
});

export default defineConfig({
  plugins: [decoratorDialects()],
  // Node 20 cannot parse `using`. A second pass over the other dialects would undo their class fields.
  oxc: { target: 'es2022', exclude: [/\.js$/, /\.(standard|defined)\.(test\.)?ts$/] },
  resolve: {
    alias: Object.entries(paths).map(([name, [file]]) => ({ find: new RegExp(`^${name}$`), replacement: local(file) })),
  },
  test: {
    testTimeout: 120_000,
    hookTimeout: 300_000,
    projects: [
      engine('closures', 'never-compile'),
      engine('generated', 'always-compile'),
      engine('no-eval', 'always-compile', ['--disallow-code-generation-from-strings']),
      {
        extends: true,
        // These spend their time waiting for timers. `npm run test:react18` runs them on React 18.
        test: { name: 'react', include: ['test/react/*.test.tsx'], environment: 'jsdom', maxConcurrency: 50 },
      },
      {
        extends: true,
        test: {
          name: 'rest',
          include: ['test/**/*.test.ts'],
          exclude: [...behaviour, 'test/{bench,toolchains}/**', '**/node_modules/**'],
        },
      },
    ],
  },
});
