import { readFile } from 'node:fs/promises';
import { basename, dirname, extname, relative, resolve, sep } from 'node:path';
import type { BuildOptions, Loader, OnLoadArgs, OnLoadResult, PluginBuild } from 'esbuild';
import {
  checkHost,
  HOME_CODE,
  HOME_MODULES,
  isCandidate,
  Project,
  SOURCE_FILES,
  transform,
  withInlineMap,
  type Availability,
  type Loading,
} from './index.js';
import { checkPluginOptions, type PluginOptions } from './options.js';

export type { PluginOptions };

/** tsup hands every TypeScript file to a plugin of its own, and esbuild lets only the first plugin load a file. */
const SWC_GOES_FIRST =
  'tsup compiles with SWC because emitDecoratorMetadata is on, so tenon-di cannot read any constructor. ' +
  'Turn emitDecoratorMetadata off in tsconfig.json.';

const HOMES = 'tenon-di';

/** The files of an unbundled build have no module in common, but they differ in this from those of another build. */
function loadingOf({ bundle, outdir, format, absWorkingDir = process.cwd() }: BuildOptions): Loading {
  if (bundle || outdir === undefined) return { by: 'bundler' };
  const folder = relative(absWorkingDir, resolve(absWorkingDir, outdir)).replaceAll(sep, '/');
  return { by: 'bundler', output: `${format} ${folder}` };
}

function setUp(build: PluginBuild, { places = true, root = '.' }: PluginOptions): void {
  checkHost('esbuild', build.esbuild?.version ?? '0.13');
  const { absWorkingDir = process.cwd(), loader: loaders = {}, plugins = [], sourcemap } = build.initialOptions;
  const project = new Project(resolve(absWorkingDir, root));
  const loading = loadingOf(build.initialOptions);
  build.onStart(() => {
    project.refresh();
    return plugins.some(({ name }) => name === 'swc') ? { warnings: [{ text: SWC_GOES_FIRST }] } : undefined;
  });

  const ask = (importer: string, specifier: string): Promise<Availability> =>
    project.remember(`esbuild ${dirname(importer)}\0${specifier}`, async () => {
      const from = { importer, resolveDir: dirname(importer), namespace: 'file' };
      const { errors, external } = await build.resolve(specifier, { ...from, kind: 'import-statement' });
      return errors.length ? 'missing' : external ? 'external' : 'found';
    });

  /** A build may bundle in name only, and leave each of the project's files out of the others. */
  async function isBundled(path: string): Promise<boolean> {
    const name = `./${basename(path, extname(path))}`;
    const answers = await Promise.all(['', '.js', extname(path)].map((ending) => ask(path, name + ending)));
    return !answers.includes('external');
  }

  const answer = async (path: string, specifier: string): Promise<Availability> =>
    HOME_MODULES.test(specifier) && !(build.initialOptions.bundle && (await isBundled(path)))
      ? 'missing'
      : ask(path, specifier);

  async function load({ path, with: attributes }: OnLoadArgs): Promise<OnLoadResult | undefined> {
    const extension = extname(path);
    const loader = loaders[extension] ?? (extension.replace(/^\.[cm]?/, '') as Loader);
    if (!isCandidate(path) || !/^[jt]sx?$/.test(loader) || attributes?.type) return undefined;
    const draft = transform(path, await readFile(path, 'utf8'), project, places, loading);
    if (!draft) return undefined;
    const output = draft.finish(await Promise.all(draft.questions.map((specifier) => answer(path, specifier))));
    const contents = output && (sourcemap ? withInlineMap(output, basename(path)) : output.code);
    return { contents, loader: output && loader, watchFiles: [...draft.filesRead] };
  }
  build.onLoad({ filter: SOURCE_FILES, namespace: 'file' }, load);
  build.onResolve({ filter: HOME_MODULES }, ({ path }) => ({ path, namespace: HOMES }));
  build.onLoad({ filter: HOME_MODULES, namespace: HOMES }, () => ({ contents: HOME_CODE }));
}

/**
 * The plugin for esbuild and tsup. It lets the container inject by parameter type, and gives errors their places.
 *
 * @example await esbuild.build({ entryPoints: ['src/main.ts'], bundle: true, plugins: [tenon()] });
 */
export function tenon(options: PluginOptions = {}): { name: string; setup(build: unknown): void } {
  checkPluginOptions(options);
  return { name: 'tenon-di', setup: (build) => setUp(build as PluginBuild, options) };
}

export default tenon;
