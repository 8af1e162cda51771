// Writes the code that gives a dependency at run time, in the forms that src/emitted reads.
import { isBuiltin } from 'node:module';
import { dirname, extname, relative, resolve } from 'node:path';
import { LoadOrder } from '../read/load-order.js';
import type { Exported, Foreign, Site } from '../read/meaning.js';
import { isRelative } from '../read/project.js';
import { PACKAGE } from '../read/syntax.js';
import type { Wanted } from '../read/types.js';
import { expectKey } from './hand-overs.js';
import type { Request } from './imports.js';
import { portable, quote, type SourceFile } from './source-file.js';

function pathFrom(file: SourceFile, target: string): string {
  const path = portable(relative(dirname(file.path), target));
  return isRelative(path) ? path : `./${path}`;
}

/** The user's own specifier if it leads straight to the declaration. Barrels are passed by, since they load more. */
function requestFor(file: SourceFile, { outline, via }: Site): Request {
  const { from, specifier } = via!;
  // The path ends as the user's own paths do, so that it suits the same compiler settings.
  const ending = /\.[cm]?[jt]sx?$/.exec(specifier)?.[0];
  const extension = extname(outline.file);
  const usual = /^\.[cm]/.test(extension) ? extension.replace('t', 'j') : '';
  const direct = pathFrom(file, outline.file).slice(0, -extension.length) + (ending ?? usual);
  if (from.via) return { specifier: direct };
  // A bundler may not know an alias that has only ever been used for types.
  return isRelative(specifier) ? { specifier } : { specifier, needs: ['found', 'external'], fallback: direct };
}

/** Imports the module at `site`, and returns the variable that holds it. */
function importModule(file: SourceFile, site: Site): string {
  const entrance = LoadOrder.of(file.project).entranceTo(site);
  if (entrance !== site) file.imports.load(requestFor(file, entrance));
  return file.imports.nameFor(requestFor(file, site));
}

function foreignRequest(file: SourceFile, { from, specifier }: Foreign): Request | undefined {
  const { code } = file.project.locate(from, specifier);
  if (isRelative(specifier)) return code ? { specifier: pathFrom(file, resolve(dirname(from), specifier)) } : undefined;
  if (file.project.locate(file.path, specifier).code !== code) return undefined;
  const isAlias = code && !isBuiltin(specifier) && !file.project.resolve('withoutAliases', from, specifier);
  const fallback = isAlias ? pathFrom(file, code) : undefined;
  // A bundler calls anything external that it is told to, installed or not.
  return { specifier, needs: code ? ['found', 'external'] : ['found'], fallback };
}

/** Whether importing the module that declares a key would make it load before a file that it needs. */
export function cannotBeImported(file: SourceFile, { site: { outline } }: Exported): boolean {
  return LoadOrder.of(file.project).dutiesOf(file.path).mustNotImport.has(outline.file);
}

const members = (path: readonly string[]): string =>
  path.map((name) => (/^[A-Za-z_$][\w$]*$/.test(name) ? `.${name}` : `[${quote(name)}]`)).join('');

/** The code of a single key, read at once. */
export function valueCode(file: SourceFile, wanted: Exclude<Wanted, { is: 'call' | 'optional' }>): string {
  const { imports } = file;
  const lookUp = (helper: string, ...args: string[]): string => `${imports.helper(helper)}(${args.join(', ')})`;
  switch (wanted.is) {
    case 'nothing':
      return 'null';
    case 'local':
      return wanted.path.join('.');
    case 'ours':
      return `${imports.nameFor({ specifier: PACKAGE })}.${wanted.name}`;
    case 'global':
      return lookUp('globalClass', ...wanted.path.map(quote));
    case 'foreign': {
      const request = foreignRequest(file, wanted);
      return request ? lookUp('exported', imports.nameFor(request), ...wanted.path.map(quote)) : 'null';
    }
    case 'exported': {
      if (!cannotBeImported(file, wanted)) return importModule(file, wanted.site) + members(wanted.path);
      const [name = '', ...rest] = wanted.path;
      const value = `${expectKey(file, wanted.site.outline.file, name)}(${rest.map(quote).join(', ')})`;
      // A token that nothing has loaded is unbound. A class might have bound itself, so that is not assumed.
      return wanted.isClass ? value : `${value} ?? null`;
    }
  }
}

/** The code of a dependency. Each key is inside a function, so it is read when the graph is linked. */
export function keyCode(file: SourceFile, wanted: Wanted): string {
  if (wanted.is === 'optional') return `{ key: ${keyCode(file, wanted.inner)}, otherwise: ${wanted.otherwise} }`;
  if (wanted.is !== 'call') return `() => ${valueCode(file, wanted)}`;
  const make = valueCode(file, { is: 'ours', name: wanted.name });
  return `[${[make, ...wanted.args.map((each) => keyCode(file, each))].join(', ')}]`;
}
