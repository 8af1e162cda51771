// A base class cannot import its subclass, so the subclass's file hands the key over. Each copy must get its own.
import { execFileSync } from 'node:child_process';
import { cpSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { build, type BuildOptions } from 'esbuild';
import tenon from 'tenon-di/vite';
import { build as viteBuild, createServer } from 'vite';
import { describe, expect, it } from 'vitest';
import { checkout } from '../package/packed.js';
import { di, optionsFor, projectOf, write, type Files } from './project.js';

const base = (parameter = 'child: Lazy<Child>') =>
  `${di} import type { Child } from './child.js'; @Injectable() export class Base { constructor(readonly ${parameter}) {} }`;
const child = `${di} import { Base } from './base.js'; @Injectable() export class Child extends Base {}`;
const verdict = `export function verdict() {
  try { return new Container().get(Base).child.get().constructor === Child ? 'own' : 'foreign'; }
  catch (error) { return error.message; }
}`;
const main = `${di} import { Base } from './base.js'; import { Child } from './child.js'; ${verdict}`;

const files: Files = {
  'package.json': '{ "name": "app", "type": "module" }',
  'base.ts': base(),
  'child.ts': child,
  'main.ts': main,
  'worker.ts': main,
  'alone.ts': `${di} import { Base } from './base.js'; const Child = null; ${verdict}`,
  // Both copies load the base, and then the subclass in the opposite order.
  'slow.ts': `${di} import { Base } from './base.js';
    await new Promise((resolve) => setTimeout(resolve, (globalThis.wait = (globalThis.wait ?? 200) - 100)));
    const { Child } = await import('./child.js'); ${verdict}`,
};

const inTurn = (...paths: string[]) => `[${paths.map((path) => `await import('./${path}')`).join(', ')}]`;
const together = (...paths: string[]) =>
  `await Promise.all([${paths.map((path) => `import('./${path}')`).join(', ')}])`;
const afresh = (...paths: string[]) => `${JSON.stringify(paths)}.map((path) => {
  for (const name of Object.keys(require.cache)) if (name.startsWith(process.cwd())) delete require.cache[name];
  return require('./' + path);
})`;

/** Loads a list of modules in a new process, and then asks each whose subclass its base gets. */
function verdicts(folder: string, modules: string, ...flags: string[]): string[] {
  write(folder, {
    'run.mjs': `import { createRequire } from 'node:module'; const require = createRequire(import.meta.url);
      console.log(JSON.stringify((${modules}).map((each) => each.verdict())));`,
  });
  return JSON.parse(execFileSync(process.execPath, [...flags, 'run.mjs'], { cwd: folder, encoding: 'utf8' }));
}

const own = ['own', 'own'];
const notLoaded = expect.stringContaining('Import child.ts where the container is made.');
const inDoubt = expect.stringMatching(/child\.ts[^]*loaded more than once[^]*bundle/);

async function built(esbuild: BuildOptions, more?: Files, folder = projectOf({ ...files, ...more })) {
  const options = { outfile: undefined, outdir: 'out', format: 'esm', ...esbuild } as const;
  await build(optionsFor(folder, { esbuild: options }));
  return folder;
}

describe('bundles from esbuild', () => {
  const commonjs = { format: 'cjs', outExtension: { '.js': '.cjs' } } as const;

  it.each([{}, { minify: true }, { splitting: true }, { packages: 'external' }] as const)(
    'keep their own keys with %j',
    async (options) => {
      const folder = await built({ entryPoints: ['main.ts', 'worker.ts'], ...options });
      expect(verdicts(folder, inTurn('out/main.js', 'out/worker.js'))).toEqual(own);
    },
  );

  it('keep their own keys if one is loaded again', async () => {
    expect(verdicts(await built(commonjs), afresh('out/main.cjs', 'out/main.cjs'))).toEqual(own);
  });

  it('keep their own keys if two loads interleave', async () => {
    const folder = await built({ entryPoints: ['slow.ts'] });
    expect(verdicts(folder, together('out/slow.js?1', 'out/slow.js?2'))).toEqual(own);
  });

  it('do not borrow a key that only the other has', async () => {
    const folder = await built({ entryPoints: ['main.ts', 'alone.ts'] });
    expect(verdicts(folder, inTurn('out/alone.js', 'out/main.js'))).toEqual([notLoaded, 'own']);
  });

  it('get a key from a chunk that loads later', async () => {
    const folder = await built({ entryPoints: ['slow.ts'], splitting: true });
    expect(verdicts(folder, inTurn('out/slow.js'))).toEqual(['own']);
  });
});

describe('files that esbuild compiles one by one', () => {
  const entryPoints = ['base.ts', 'child.ts', 'main.ts', 'slow.ts', 'alone.ts'];
  const unbundled = { entryPoints, bundle: false, external: undefined };

  async function copied(options: BuildOptions = unbundled, more?: Files) {
    const folder = await built(options, more);
    cpSync(join(folder, 'out'), join(folder, 'copy'), { recursive: true });
    return folder;
  }

  it('keep their own keys in two output folders', async () => {
    const folder = await built({ ...unbundled, outdir: 'other' }, {}, await built(unbundled));
    expect(verdicts(folder, together('out/slow.js', 'other/slow.js'))).toEqual(own);
  });

  it.each([unbundled, { entryPoints, external: ['tenon-di', '*.js'] }])(
    'keep their own keys in copies that load in turn',
    async (options) => {
      expect(verdicts(await copied(options), inTurn('out/main.js', 'copy/main.js'))).toEqual(own);
    },
  );

  it.each(['child: Lazy<Child>', 'child?: Lazy<Child>'])(
    'refuse %s in copies whose loads interleave',
    async (parameter) => {
      const folder = await copied(unbundled, { 'base.ts': base(parameter) });
      expect(verdicts(folder, together('out/slow.js', 'copy/slow.js'))).toEqual([inDoubt, inDoubt]);
    },
  );

  it('do not borrow a key that only the other copy has', async () => {
    expect(verdicts(await copied(), inTurn('out/main.js', 'copy/alone.js'))[1]).toEqual(inDoubt);
  });
});

describe('Vite', () => {
  const settings = (root: string) => ({ root, configFile: false, logLevel: 'silent' }) as const;

  it('builds bundles that keep their own keys, even if it is told to leave every package out', async () => {
    const root = projectOf(files);
    const external = (id: string) => !/^[./\0]|^\w:/.test(id);
    for (const outDir of ['a', 'b']) {
      const rollupOptions = { external };
      await viteBuild({ ...settings(root), plugins: [tenon()], build: { ssr: 'slow.ts', outDir, rollupOptions } });
    }
    expect(verdicts(root, together('a/slow.js', 'b/slow.js'))).toEqual(own);
  });

  it('gives each version of a reloaded program its own keys', async () => {
    const root = projectOf(files);
    const server = await createServer({
      ...settings(root),
      plugins: [tenon()],
      server: { middlewareMode: true, ws: false, watch: null },
      ssr: { external: ['tenon-di'] },
    });
    const reload = (file: string) => {
      server.moduleGraph.onFileChange(join(root, file));
      return server.ssrLoadModule('/main.ts');
    };
    try {
      const versions = [await reload('main.ts'), await reload('base.ts'), await reload('base.ts')];
      expect(versions.map((each) => each.verdict())).toEqual(['own', 'own', 'own']);
      expect((await reload('child.ts')).verdict()).toBe('own');
      expect((await reload('base.ts')).verdict()).toBe('own');
    } finally {
      await server.close();
    }
  });
});

describe('tenon-di/register', () => {
  const flags = ['--import', 'tenon-di/register', '--import', 'tsx'];
  function project(more?: Files) {
    const folder = projectOf({ ...files, 'node_modules/.keep': '', ...more });
    symlinkSync(join(checkout, 'node_modules/tsx'), join(folder, 'node_modules/tsx'), 'junction');
    return folder;
  }

  it('gives CommonJS files that are loaded again their own keys', () => {
    const folder = project({ 'package.json': '{}' });
    expect(verdicts(folder, afresh('main.ts', 'main.ts'), ...flags)).toEqual(own);
  });

  it('gives ES modules that are loaded under two queries their own keys', () => {
    const folder = project({
      'hooks.mjs': `export async function resolve(specifier, context, next) {
        const found = await next(specifier, context);
        return specifier.endsWith('.js') && context.parentURL.includes('.ts?')
          ? { ...found, url: found.url.split('?')[0] + new URL(context.parentURL).search } : found;
      }`,
      'reloader.mjs': `import { register } from 'node:module'; register('./hooks.mjs', import.meta.url);`,
    });
    const modules = together('slow.ts?v=1', 'slow.ts?v=2');
    expect(verdicts(folder, modules, ...flags, '--import', './reloader.mjs')).toEqual(own);
  });

  it('takes a key from a file that alone was imported with a query', () => {
    const folder = project({ 'main.ts': main.replace('./child.js', './child.ts?v=1') });
    expect(verdicts(folder, inTurn('main.ts'), ...flags)).toEqual(['own']);
  });
});
