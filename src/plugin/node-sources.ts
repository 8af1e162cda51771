// Gives a TypeScript loader such as tsx the transformed text of each file, in whichever way that loader reads it.
import fs from 'node:fs';
import { isBuiltin, syncBuiltinESMExports, type LoadFnOutput, type LoadHookContext } from 'node:module';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { Project } from './read/project.js';
import { isTypeScript } from './read/syntax.js';
import { isCandidate, transform } from './transform.js';
import type { Availability } from './write/imports.js';
import { withInlineMap } from './write/render.js';

/** The path of a module that the transform may want. */
function candidateAt(url: string): string | undefined {
  const path = url.startsWith('file:') ? fileURLToPath(url) : undefined;
  return path && isCandidate(path) ? path : undefined;
}

/** How a load hook calls the next one, and what it then returns. */
interface Loading {
  readonly context: LoadHookContext;
  finish(result: LoadFnOutput): LoadFnOutput;
}

/** The transformed files of one thread. */
export class Sources {
  private readonly project: Project;
  /** The CommonJS files that are about to be compiled. */
  private readonly expected = new Set<string>();

  constructor(root: string) {
    this.project = new Project(root);
    this.interceptReads();
  }

  /**
   * Prepares the loading of `url`. The compiler's hook may run before ours or after it. So the text goes down the chain
   * in the context, where Node's own loader takes it in place of the file, and `finish` sees to it on the way back.
   */
  prepare(url: string, context: LoadHookContext): Loading {
    const path = candidateAt(url);
    const asItIs: Loading = { context, finish: (result) => result };
    if (!path || !fs.existsSync(path)) return asItIs;
    if (context.format?.startsWith('commonjs')) {
      // A require() of it goes through Module.prototype.load, which is seen to already.
      if (isTypeScript(path) && !context.conditions?.includes('require')) this.expect(path);
      return asItIs;
    }
    const written = fs.readFileSync(path).toString();
    const source = this.transformed(path, written, 'import', new URL(url).search);
    if (source === written) return asItIs;
    return {
      context: { ...context, source } as LoadHookContext,
      finish: (result) =>
        Buffer.from((result.source ?? '') as string).toString() === written ? { ...result, source } : result,
    };
  }

  /** Makes the next reading of `path` as text give the transformed text. */
  expect(path: string): void {
    this.expected.add(path);
  }

  /** Ends that, if nothing has read the file. */
  forget(path: string): void {
    this.expected.delete(path);
  }

  private transformed(path: string, code: string, way: 'import' | 'require', query = ''): string {
    const { project } = this;
    const ask = (specifier: string): Availability =>
      isBuiltin(specifier) || project.resolve(way, path, specifier) ? 'found' : 'missing';
    const draft = transform(path, code, project, true, { by: 'node', query });
    const output = draft?.finish(draft.questions.map(ask));
    return output ? withInlineMap(output, pathToFileURL(path).href) : code;
  }

  /** tsx reads a CommonJS file from the disk itself, past every hook, so the text has to be changed there. */
  private interceptReads(): void {
    const { readFileSync } = fs;
    const { readFile } = fs.promises;
    const take = (file: unknown, encoding: unknown): string | undefined => {
      if (!this.expected.size || encoding !== 'utf8') return undefined;
      const path = file instanceof URL ? candidateAt(file.href) : file;
      return typeof path === 'string' && this.expected.delete(path) ? path : undefined;
    };
    fs.readFileSync = ((...args: Parameters<typeof readFileSync>) => {
      const path = take(args[0], args[1]);
      return path ? this.transformed(path, readFileSync(path, 'utf8'), 'require') : readFileSync(...args);
    }) as typeof readFileSync;
    fs.promises.readFile = (async (...args: Parameters<typeof readFile>) => {
      const path = take(args[0], args[1]);
      return path ? this.transformed(path, await readFile(path, 'utf8'), 'require') : readFile(...args);
    }) as typeof readFile;
    syncBuiltinESMExports();
  }
}
