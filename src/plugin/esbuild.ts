import { readFile } from 'node:fs/promises';
import { basename, dirname, extname, resolve } from 'node:path';
import type { Loader, OnLoadArgs, OnLoadResult, PluginBuild } from 'esbuild';
import { checkHost, isCandidate, Project, SOURCE_FILES, transform, withInlineMap, type Availability } from './index.js';
import { checkPluginOptions, type PluginOptions } from './options.js';

export type { PluginOptions };

/** tsup hands every TypeScript file to a plugin of its own, and esbuild lets only the first plugin load a file. */
const SWC_GOES_FIRST =
  'tsup compiles with SWC because emitDecoratorMetadata is on, so tenon-di cannot read any constructor. ' +
  'Turn emitDecoratorMetadata off in tsconfig.json.';

function setUp(build: PluginBuild, { places = true, root = '.' }: PluginOptions): void {
  checkHost('esbuild', build.esbuild?.version ?? '0.13');
  const { absWorkingDir = process.cwd(), loader: loaders = {}, plugins = [], sourcemap } = build.initialOptions;
  const project = new Project(resolve(absWorkingDir, root));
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

  async function load({ path, with: attributes }: OnLoadArgs): Promise<OnLoadResult | undefined> {
    const extension = extname(path);
    const loader = loaders[extension] ?? (extension.replace(/^\.[cm]?/, '') as Loader);
    if (!isCandidate(path) || !/^[jt]sx?$/.test(loader) || attributes?.type) return undefined;
    const draft = transform(path, await readFile(path, 'utf8'), project, places);
    if (!draft) return undefined;
    const output = draft.finish(await Promise.all(draft.questions.map((specifier) => ask(path, specifier))));
    const contents = output && (sourcemap ? withInlineMap(output, basename(path)) : output.code);
    return { contents, loader: output && loader, watchFiles: [...draft.filesRead] };
  }
  build.onLoad({ filter: SOURCE_FILES, namespace: 'file' }, load);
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
