import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { marked, type Tokens } from 'marked';
import ts from 'typescript';
import { describe, expect, test } from 'vitest';
import { readPage, root } from './pages.js';

const manifest = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8'));
const entries = new Map<string, string>(
  Object.entries<any>(manifest.exports)
    .filter(([, target]) => target.import)
    .map(([path, target]) => [manifest.name + path.slice(1), join(root, target.import.types)]),
);
const program = ts.createProgram([...entries.values()], { module: ts.ModuleKind.NodeNext, strict: true, types: [] });
const checker = program.getTypeChecker();

function exportsOf(entry: string) {
  return checker.getExportsOfModule(checker.getSymbolAtLocation(program.getSourceFile(entries.get(entry)!)!)!);
}

function coreType(name: string) {
  const alias = exportsOf('tenon-di').find((symbol) => symbol.name === name)!;
  return checker.getDeclaredTypeOfSymbol(checker.getAliasedSymbol(alias));
}

/** The names in the first column of those tables of an entry point's section whose first header is one of `headers`. */
function documented(entry: string, ...headers: string[]) {
  const section = readPage('docs/api.md')
    .text.split(/^## /m)
    .find((text) => text.split('\n')[0].includes(`\`${entry}\``));
  const names = marked
    .lexer(section ?? '')
    .filter((token): token is Tokens.Table => token.type === 'table' && headers.includes(token.header[0].text))
    .flatMap((table) => table.rows.flatMap(([cell]) => [...cell.text.matchAll(/`(?:new |@)?(\w+)[^`]*`/g)]))
    .map((match) => match[1]);
  return [...new Set(names)].sort();
}

describe('docs/api.md', () => {
  test.each([...entries.keys()])('lists exactly the exports of %s', (entry) => {
    const names = exportsOf(entry).map(({ name }) => name);
    expect(documented(entry, 'Export', 'Type')).toEqual(names.sort());
  });

  test('lists exactly the members of Container', () => {
    const members = coreType('Container')
      .getProperties()
      .filter(({ valueDeclaration }) => !(ts.getCombinedModifierFlags(valueDeclaration!) & ts.ModifierFlags.Private))
      .map(({ name }) => name)
      .filter((name) => /^[a-z]/.test(name));
    expect(documented('tenon-di', 'Member of `Container`')).toEqual(members.sort());
  });
});

test('docs/errors.md has a section for exactly the error codes', () => {
  const codes = (coreType('ErrorCode') as ts.UnionType).types.map((type) => (type as ts.StringLiteralType).value);
  const sections = readPage('docs/errors.md').text.match(/(?<=^### )[A-Z_]+$/gm)!;
  expect(sections.sort()).toEqual(codes.sort());
});

test('CONTRIBUTING.md names only scripts that exist', () => {
  const scripts = readPage('CONTRIBUTING.md').text.match(/(?<=npm run )[\w:]+/g)!;
  expect(scripts.filter((script) => !(script in manifest.scripts))).toEqual([]);
});
