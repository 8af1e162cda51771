import { isBuiltin } from 'node:module';
import { normalize, resolve } from 'node:path';
import {
  checkHost,
  compileDecorators,
  HOME_CODE,
  HOME_MODULES,
  stillHold,
  stripTypes,
  type Premises,
  isCandidate,
  Project,
  RUNTIME,
  SOURCE_FILES,
  transform,
  type Availability,
} from './index.js';
import { checkPluginOptions, type PluginOptions } from './options.js';

export type { PluginOptions };

// The parts of Vite that the plugin uses. Its own types differ from one version to the next.
interface Context {
  meta: { viteVersion?: string; rollupVersion: string };
  resolve(
    specifier: string,
    importer: string,
    options: { skipSelf: boolean },
  ): Promise<{ id: string; external?: unknown } | null>;
  addWatchFile(file: string): void;
}
interface Server {
  watcher: { prependListener(event: string, listener: (file: string) => void): void };
  moduleGraph: { onFileChange(file: string): void };
}

const HOME_PREFIX = '\0tenon-di:';

/** The file of a module. Undefined for a virtual module, and for a file that is imported as text or as a URL. */
function fileOf(id: string): string | undefined {
  const [file = '', query = ''] = SOURCE_FILES.test(id) && !/\?.*lang\.\w+$/.test(id) ? [id] : id.split('?');
  const isCode = !id.startsWith('\0') && !/(^|&)(raw|url|(shared)?worker)(&|$)/.test(query);
  return isCode && isCandidate(file) ? file : undefined;
}

async function ask(context: Context, specifier: string, importer: string, ssr: boolean): Promise<Availability> {
  if (isBuiltin(specifier)) return ssr ? 'external' : 'missing';
  const found = await context.resolve(specifier, importer, { skipSelf: false }).catch(() => null);
  return !found ? 'missing' : found.external ? 'external' : 'found';
}

/**
 * The plugin for Vite and Vitest. It lets the container inject by parameter type, gives errors their places, and
 * compiles standard decorators.
 *
 * @example export default defineConfig({ plugins: [tenon()] });
 */
export function tenon(options: PluginOptions = {}): { name: string }[] {
  checkPluginOptions(options);
  const { places = true, root = '.' } = options;
  let project = new Project(resolve(root));
  /** For each file that was read: the modules whose code depends on what it declares. */
  const readers = new Map<string, Set<string>>();
  const premises = new Map<string, Premises>();

  const describing = {
    name: 'tenon-di',
    enforce: 'pre',
    // Vite's scan sees the files as written. It would find this import late, and reload the page for it.
    config: () => ({ optimizeDeps: { include: [RUNTIME] } }),
    configResolved(config: { root: string }): void {
      project = new Project(resolve(config.root, root));
    },
    buildStart(this: Context): void {
      // Vite gives its own version only from 7 on. Vite 5 was the first with Rollup 4.
      const { viteVersion, rollupVersion } = this.meta;
      checkHost('vite', viteVersion ?? (parseInt(rollupVersion) < 4 ? '4' : '5'));
      project.refresh();
    },
    shouldTransformCachedModule({ id }: { id: string }): true | undefined {
      const known = premises.get(fileOf(id) ?? '');
      return known && !stillHold(project, known) ? true : undefined;
    },
    watchChange: () => project.refresh(),
    configureServer({ watcher, moduleGraph }: Server): void {
      // When an import changes, Vite reuses the importer's transformed code unless it is told that this is stale too.
      for (const event of ['add', 'change', 'unlink']) {
        watcher.prependListener(event, (changed) => {
          project.refresh();
          for (const reader of readers.get(normalize(changed)) ?? []) moduleGraph.onFileChange(reader);
          for (const [file, known] of premises) if (!stillHold(project, known)) moduleGraph.onFileChange(file);
        });
      }
    },
    resolveId: (specifier: string) => (HOME_MODULES.test(specifier) ? HOME_PREFIX + specifier.slice(2) : undefined),
    load: (id: string) => (id.startsWith(HOME_PREFIX) ? HOME_CODE : undefined),
    async transform(this: Context, code: string, id: string, { ssr = false } = {}) {
      const file = fileOf(id);
      const draft = file && transform(normalize(file), code, project, places, { by: 'bundler' });
      if (!draft) return undefined;
      premises.set(file, draft.premises);
      for (const other of draft.filesRead) {
        this.addWatchFile(other);
        readers.set(other, (readers.get(other) ?? new Set<string>()).add(file));
      }
      const output = draft.finish(await Promise.all(draft.questions.map((each) => ask(this, each, id, ssr))));
      return output && { code: output.code, map: output.map(file) };
    },
  };

  // Vite's own step passes .cts files by, and the next step takes only JavaScript.
  const stripping = {
    name: 'tenon-di:cts',
    transform(code: string, id: string) {
      const file = fileOf(id);
      return file?.endsWith('.cts') && code.includes('tenon-di') ? stripTypes(code, file, project.root) : undefined;
    },
  };

  const compiling = {
    name: 'tenon-di:decorators',
    transform(code: string, id: string) {
      const file = fileOf(id);
      return file && compileDecorators(code, file, project.root);
    },
  };
  return [describing, stripping, compiling];
}

export default tenon;
