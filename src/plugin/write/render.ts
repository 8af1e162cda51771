// Puts the additions into the text, with the imports that they need.
import MagicString from 'magic-string';
import type { Node } from 'oxc-parser';
import { PACKAGE } from '../read/syntax.js';
import { HOME_MODULES } from './hand-overs.js';
import { RUNTIME, type Availability } from './imports.js';
import { quote, type SourceFile } from './source-file.js';

/** A source map, version 3. */
export interface SourceMap {
  version: number;
  sources: string[];
  sourcesContent: string[];
  names: string[];
  mappings: string;
}

/** A transformed file. */
export interface Output {
  readonly code: string;
  /** Made on demand. `source` is what the map calls the original file. */
  map(source: string): SourceMap;
}

const isImport = (node: Node): boolean =>
  node.type === 'ImportDeclaration' ||
  (node.type === 'TSImportEqualsDeclaration' && node.moduleReference.type === 'TSExternalModuleReference');

/** `available` has the host's answer for each specifier. */
export function render(file: SourceFile, available: ReadonlyMap<string, Availability>): Output {
  const { body } = file.program;
  const written = body.filter(isImport);
  // A CommonJS file under verbatimModuleSyntax may have no other kind of import.
  const usesRequire = written.some(({ type }) => type !== 'ImportDeclaration') && file.path.endsWith('.cts');
  const ours: string[] = [];
  const theirs: string[] = [];
  for (const { name, specifier, needs, fallback } of file.imports.requests.values()) {
    const chosen = !needs || needs.includes(available.get(specifier)!) ? specifier : fallback;
    const list = specifier === RUNTIME || specifier === PACKAGE || HOME_MODULES.test(specifier) ? ours : theirs;
    if (!name) list.push(usesRequire ? `require(${quote(chosen!)});` : `import ${quote(chosen!)};`);
    else if (chosen === undefined) list.push(`const ${name} = {};`);
    else if (usesRequire) list.push(`import ${name} = require(${quote(chosen)});`);
    else list.push(`import * as ${name} from ${quote(chosen)};`);
  }

  const text = new MagicString(file.code);
  // New imports follow the user's, whose order may matter: a polyfill or `dotenv/config` must still load first.
  const firstUse = file.insertions.reduce((least, { at }) => Math.min(least, at), Infinity);
  const start = body.find((node) => !('directive' in node && node.directive))!;
  const addAfter = (node: Node | undefined, lines: readonly string[]): void => {
    if (!lines.length) return;
    if (node) text.appendLeft(node.end, `;${lines.join('')}`);
    else text.appendLeft(startOf(start), lines.join(''));
  };
  addAfter(written.filter(({ end }) => end <= firstUse).at(-1), [...ours, ...file.statements]);
  addAfter(written.at(-1), theirs);
  for (const { at, text: added, before } of file.insertions) {
    if (before) text.appendRight(at, added);
    else text.appendLeft(at, added);
  }
  return {
    code: text.toString(),
    map(source) {
      const { names, mappings } = text.generateMap({ hires: 'boundary' });
      return { version: 3, sources: [source], sourcesContent: [file.code], names, mappings };
    },
  };
}

/** Decorators that come before `export` lie outside their statement. */
function startOf(statement: Node): number {
  const declaration = 'declaration' in statement ? statement.declaration : statement;
  const decorator = declaration && 'decorators' in declaration ? declaration.decorators?.[0] : undefined;
  return Math.min(statement.start, decorator?.start ?? Infinity);
}

/** The code with its map in a last comment, for hosts that take no map beside it. */
export function withInlineMap(output: Output, source: string): string {
  const map = Buffer.from(JSON.stringify(output.map(source))).toString('base64');
  return `${output.code}\n//# source${'MappingURL'}=data:application/json;charset=utf-8;base64,${map}\n`;
}
