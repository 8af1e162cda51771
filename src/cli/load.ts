import { existsSync, statSync } from 'node:fs';
import { resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { inspect } from 'node:util';
import { Container, ContainerError, type Dep, type Graph } from 'tenon-di';
import { list } from '../diagram/words.js';
import type { Source } from './arguments.js';
import { CommandError } from './outcome.js';
import { adviceForTypeScript, prepareForTypeScript } from './typescript.js';

type Exports = Map<string, unknown>;

const isTypeScript = (file: string): boolean => /\.[cm]?tsx?$/.test(file);

/** Runs the user's module and returns its container's graph. A `ContainerError` that the module throws is passed on. */
export async function loadGraph({ file, exportName, rootNames }: Source): Promise<Graph> {
  const exports = exportsOf(await importFile(file));
  const container =
    exportName === undefined ? onlyContainer(file, exports) : await namedContainer(file, exports, exportName);
  const roots = rootNames.flatMap((name) => exported(file, exports, name)) as Dep[];
  try {
    return container.graph(...roots);
  } catch (error) {
    if (!(error instanceof ContainerError)) throw error;
    const advice = error.code === 'INVALID_ARGUMENT' ? ' Each --root must name a key or an array of keys.' : '';
    throw new CommandError(`Cannot read the graph of ${file}.${advice}\n\n${error.message}`);
  }
}

async function importFile(file: string): Promise<Record<string, unknown>> {
  const path = resolve(file);
  if (!existsSync(path)) {
    throw new CommandError(`There is no file ${path}.\nCheck the path and its extension, or build the project first.`);
  }
  if (statSync(path).isDirectory()) {
    throw new CommandError(`${path} is a folder.\nName the file that exports the container.`);
  }
  try {
    if (isTypeScript(file)) await prepareForTypeScript(path);
    return await import(pathToFileURL(path).href);
  } catch (error) {
    throw loadFailure(file, error);
  }
}

function loadFailure(file: string, error: unknown): Error {
  if (error instanceof ContainerError || error instanceof CommandError) return error;
  const code = String((error as NodeJS.ErrnoException | null | undefined)?.code);
  // Older Nodes refuse the extension. Newer ones strip types, then stop at a decorator or a parameter property,
  // or at the import of a `.js` file that exists only as `.ts`.
  const unreadable =
    error instanceof SyntaxError || /UNKNOWN_FILE_EXTENSION|TYPESCRIPT_SYNTAX|MODULE_NOT_FOUND/.test(code);
  const advice = unreadable && isTypeScript(file) && adviceForTypeScript(resolve(file));
  if (advice) return new CommandError(`Node cannot run ${file} as it is: ${(error as Error).message}\n${advice}`);
  // The stack of a failed import lies wholly inside Node.
  const detail = code.endsWith('MODULE_NOT_FOUND') ? (error as Error).message : inspect(error);
  return new CommandError(`${file} failed while loading.\n\n${detail}`);
}

function exportsOf(namespace: Record<string, unknown>): Exports {
  const exports: Exports = new Map(Object.entries(namespace));
  // Newer Nodes add this second name for the exports of a CommonJS module.
  exports.delete('module.exports');
  exports.delete('__esModule');

  // Those exports arrive as one default object, and Node detects only some of them by name.
  const inner = exports.get('default');
  if (typeof inner === 'object' && inner !== null && Object.getPrototypeOf(inner) === Object.prototype) {
    exports.delete('default');
    return new Map([...Object.entries(inner), ...exports]);
  }
  return exports;
}

function exported(file: string, exports: Exports, name: string): unknown {
  if (exports.has(name)) return exports.get(name);
  throw new CommandError(`${file} has no export ${JSON.stringify(name)}. It exports ${list([...exports.keys()])}.`);
}

async function namedContainer(file: string, exports: Exports, name: string): Promise<Container> {
  const value = await Promise.resolve(exported(file, exports, name)).catch((error: unknown) => {
    throw loadFailure(file, error);
  });
  if (value instanceof Container) return value;
  const advice = typeof value === 'function' ? 'If it makes one, export what it returns.' : 'Name one that is.';
  throw new CommandError(`The export ${JSON.stringify(name)} of ${file} is not a container. ${advice}`);
}

function onlyContainer(file: string, exports: Exports): Container {
  const preferred = exports.get('default');
  if (preferred instanceof Container) return preferred;

  const names = [...exports.keys()].filter((name) => exports.get(name) instanceof Container);
  const containers = new Set(names.map((name) => exports.get(name) as Container));
  if (containers.size === 1) return [...containers][0]!;
  throw new CommandError(
    containers.size
      ? `${file} exports several containers: ${list(names)}.\nPick one with --export.`
      : `${file} exports no container. It exports ${list([...exports.keys()])}.\n` +
          'Add "export const app = new Container([...])", or name a promise of one with --export.',
  );
}
