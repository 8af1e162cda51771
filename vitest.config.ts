import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { defineConfig } from 'vitest/config';
import { decoratorDialects } from './test/support/typescript-plugin.js';

const local = (path: string): string => fileURLToPath(new URL(path, import.meta.url));
const paths: Record<string, [string]> = JSON.parse(readFileSync(local('tsconfig.json'), 'utf8')).compilerOptions.paths;

const aliasesOf = (entries: typeof paths) =>
  Object.entries(entries).map(([name, [file]]) => ({ find: new RegExp(`^${name}$`), replacement: local(file) }));

// Node 20 cannot parse `using`. A second pass over the other dialects would undo their class fields.
const oxc = { target: 'es2022', exclude: [/\.js$/, /\.(standard|defined)\.(test\.)?ts$/] };

/** These take minutes, so they have commands of their own. */
const slow = ['test/memory/*.test.ts', 'test/package/git.test.ts'];

const behaviour = ['test/{behaviour,scenarios}/**/*.test.ts'];
const engine = (name: string, setup: string, execArgv: string[] = []) => ({
  extends: true as const,
  // These files leave no state behind that another could meet, and loading the source once halves their time.
  test: { name, include: behaviour, setupFiles: [`test/support/${setup}.ts`], execArgv, isolate: false },
});

/** The main entry as it is published, with its property names shortened, and with code generated from the first call. */
const built = {
  plugins: [
    decoratorDialects(),
    {
      name: 'always-compile',
      transform(code: string, file: string) {
        if (file !== local('dist/index.js')) return undefined;
        if (!/hotAfter:\s*256/.test(code)) throw new Error('The build no longer says when code is generated.');
        return code.replace(/hotAfter:\s*256/, 'hotAfter:0');
      },
    },
  ],
  oxc,
  resolve: { alias: aliasesOf({ ...paths, 'tenon-di': ['dist/index.js'] }) },
  test: { name: 'built', include: behaviour, isolate: false, testTimeout: 120_000 },
};

export default defineConfig({
  plugins: [decoratorDialects()],
  oxc,
  resolve: { alias: aliasesOf(paths) },
  test: {
    testTimeout: 120_000,
    hookTimeout: 300_000,
    // By default one core is left to the main thread, which has little to do. That is half of a small machine.
    maxWorkers: '100%',
    projects: [
      engine('closures', 'never-compile'),
      engine('generated', 'always-compile'),
      engine('no-eval', 'always-compile', ['--disallow-code-generation-from-strings']),
      built,
      { extends: true, test: { name: 'slow', include: slow } },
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
          exclude: [...behaviour, ...slow, 'test/{bench,toolchains}/**', '**/node_modules/**'],
        },
      },
    ],
  },
});
