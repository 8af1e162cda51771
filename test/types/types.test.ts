// Compiles the files of common/, legacy/ and standard/ against the source. They are never run. An error is expected
// exactly under each expect-error comment, and its message must hold whatever that comment has in backticks.
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import ts from 'typescript';
import { beforeAll, describe, expect, it } from 'vitest';

const here = fileURLToPath(new URL('.', import.meta.url));
const DIRECTIVE = '@ts-' + 'expect-error';

const filesIn = (folder: string) => readdirSync(join(here, folder)).map((file) => `${folder}/${file}`);

function compile(files: string[], dialect: ts.CompilerOptions) {
  const options: ts.CompilerOptions = {
    strict: true,
    noEmit: true,
    target: ts.ScriptTarget.ES2022,
    module: ts.ModuleKind.ESNext,
    moduleResolution: ts.ModuleResolutionKind.Bundler,
    types: [],
    lib: ['lib.es2022.d.ts', 'lib.esnext.disposable.d.ts'],
    paths: { 'tenon-di': [join(here, '../../src/index.ts')] },
    ...dialect,
  };
  const host = ts.createCompilerHost(options);
  // The compiler would swallow the very messages that are under test.
  host.readFile = (path) => ts.sys.readFile(path)?.replaceAll(DIRECTIVE, 'refused');
  return ts.createProgram(
    files.map((file) => join(here, file)),
    options,
    host,
  );
}

/** The compiler's messages for a file, by line number. */
function errorsIn(program: ts.Program, file: string) {
  const source = program.getSourceFile(join(here, file))!;
  const errors: Record<number, string> = {};
  for (const { start, messageText } of [
    ...program.getSyntacticDiagnostics(source),
    ...program.getSemanticDiagnostics(source),
  ]) {
    const line = source.getLineAndCharacterOfPosition(start!).line + 1;
    errors[line] = (errors[line] ?? '') + ts.flattenDiagnosticMessageText(messageText, '\n');
  }
  return errors;
}

function expectationsIn(file: string) {
  const lines = ts.sys.readFile(join(here, file))!.split('\n');
  return lines.flatMap((text, index) => {
    const fragments = [...text.matchAll(/`([^`]+)`/g)].map((match) => match[1]);
    return text.includes(DIRECTIVE) ? [{ line: index + 2, code: lines[index + 1].trim(), fragments }] : [];
  });
}

describe.each([
  ['legacy', { experimentalDecorators: true, emitDecoratorMetadata: true }],
  ['standard', {}],
])('with %s decorators', (dialect, options) => {
  const files = [...filesIn('common'), ...filesIn(dialect)];
  let program: ts.Program;
  beforeAll(() => {
    program = compile(files, options);
  });

  describe.each(files)('%s', (file) => {
    const expectations = expectationsIn(file);

    it('compiles, but for the lines that must not', () => {
      const unexpected = errorsIn(program, file);
      for (const { line } of expectations) delete unexpected[line];
      expect(unexpected).toEqual({});
    });

    for (const { line, code, fragments } of expectations) {
      it(`refuses line ${line}: ${code}`, () => {
        const message = errorsIn(program, file)[line];
        expect(message).toBeDefined();
        for (const fragment of fragments) expect(message).toContain(fragment);
      });
    }
  });
});
