// Lets the command load TypeScript as it is written, with the project's own tsx and the build plugin.
import { createRequire } from 'node:module';
import { dirname } from 'node:path';
import { pathToFileURL } from 'node:url';
import { installCommand, loadPackage, manifestOf, READERS } from '../plugin/packages.js';
import { CommandError } from './outcome.js';

/** Whether the user has given Node a TypeScript loader, which is then left to do the compiling. */
function hasLoader(): boolean {
  const flags = [...process.execArgv, process.env.NODE_OPTIONS].join(' ');
  return '.tsx' in createRequire(import.meta.url).extensions || /tsx\/esm|ts-node|swc-node|-loader\b/.test(flags);
}

/**
 * Sets Node up to load the TypeScript file at `path`, as far as its project has the packages. tsx is not used without
 * the plugin: it emits no types, so the command would report faults that the built program does not have.
 */
export async function prepareForTypeScript(path: string): Promise<void> {
  if (!READERS.every((name) => manifestOf(name, path))) return;
  try {
    for (const name of READERS) loadPackage(name, dirname(path));
  } catch (error) {
    // Another tool may have installed them, in a project that gets along with its loader alone.
    if (hasLoader()) return;
    throw new CommandError((error as Error).message);
  }
  await import('tenon-di/register');
  if (manifestOf('tsx', path) && !hasLoader()) await import(pathToFileURL(createRequire(path).resolve('tsx')).href);
}

/** What to do when Node cannot run the TypeScript file at `path`. Undefined if no package is missing. */
export function adviceForTypeScript(path: string): string | undefined {
  const missing = ([...READERS, 'tsx'] as const).filter((name) => !manifestOf(name, path));
  if (!missing.length || hasLoader()) return undefined;
  return (
    `To load it as it is written, run: ${installCommand(missing)}\n` +
    'Or name the built JavaScript, or add your TypeScript loader: NODE_OPTIONS="--import tsx" tenon ...'
  );
}
