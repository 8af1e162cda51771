// Writes both ends of a hand-over, by which a key reaches a file that cannot import it. See src/emitted/hand-over.ts.
import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { join, relative } from 'node:path';
import { LoadOrder } from '../read/load-order.js';
import { isTypeScript } from '../read/syntax.js';
import { portable, quote, type SourceFile } from './source-file.js';

/** These specifiers look relative, so that a rule which leaves all packages out of a bundle passes them by. */
export const HOME_MODULES: RegExp = /^\.\/__tenon-home-[\w-]+$/;

/** The text of each such module. It imports nothing, so it changes no order of loading. */
export const HOME_CODE = 'export const home = {};';

function packageName(root: string): string {
  try {
    return String(JSON.parse(readFileSync(join(root, 'package.json')).toString()).name);
  } catch {
    return '';
  }
}

/** Names some files and an export. It is the same on every machine, and shows no file name. */
function idOf({ project, loading }: SourceFile, paths: readonly string[], name = ''): string {
  const owner = project.remember('package name', () => packageName(project.root));
  const output = loading.by === 'bundler' ? loading.output : undefined;
  const text = [owner, output, name, ...paths.map((path) => portable(relative(project.root, path)))].join('\0');
  return createHash('sha256').update(text).digest('base64url').slice(0, 16);
}

/** The code of the home in which the file `asking` gets its keys. */
function homeCode(file: SourceFile, asking: string): string {
  const { loading } = file;
  if (loading.by === 'node') return quote(loading.query);
  if (loading.by === 'bundler') {
    // With one module for each file that asks, code splitting puts the two in the same chunk.
    return `${file.imports.nameFor({ specifier: `./__tenon-home-${idOf(file, [asking])}`, needs: ['found'] })}.home`;
  }
  // ts-loader checks the transformed text, and would find no types for a module that is not on the disk.
  const name = '__webpack_require__';
  if (isTypeScript(file.path) && !file.outline.scope.names.has(name)) {
    file.statements.add(`declare const ${name}: object;`);
  }
  return name;
}

const argumentsFor = (file: SourceFile, asking: string, declaring: string, name: string): string =>
  `${homeCode(file, asking)}, ${quote(idOf(file, [asking, declaring], name))}`;

/** Has this file expect an export of the file `declaring`, and returns the variable of the function that reads it. */
export function expectKey(file: SourceFile, declaring: string, name: string): string {
  const variable = file.imports.variableFor(`${declaring}\0${name}`);
  const call = `${file.imports.helper('expectKey')}(${argumentsFor(file, file.path, declaring, name)})`;
  file.statements.add(`const ${variable} = ${call};`);
  return variable;
}

/** Has this file give its keys to the files that cannot import it. */
export function giveKeys(file: SourceFile): void {
  for (const duty of [...LoadOrder.of(file.project).dutiesOf(file.path).mustHandOver].sort()) {
    const [asking, name] = duty.split('\0') as [string, string];
    const entry = file.outline.scope.exports.get(name);
    const local = entry && 'local' in entry ? entry.local.join('.') : 'default';
    if (local === 'default') continue;
    const give = file.imports.helper('giveKey');
    file.statements.add(`${give}(${argumentsFor(file, asking, file.path, name)}, () => ${local});`);
  }
}
