import { dirname } from 'node:path';
import ts from 'typescript';

/** Type-checks one file as a user's project would, against the built package. */
export function typeCheck(file: string, options: ts.CompilerOptions = {}) {
  const program = ts.createProgram([file], {
    target: ts.ScriptTarget.ES2022,
    module: ts.ModuleKind.NodeNext,
    strict: true,
    noEmit: true,
    experimentalDecorators: true,
    types: [],
    ...options,
  });
  // The frameworks' own declarations are their business, and slow to check.
  const ours = program.getSourceFiles().filter(({ fileName }) => !fileName.includes('/node_modules/'));
  const host = { getCanonicalFileName: String, getCurrentDirectory: () => dirname(file), getNewLine: () => '\n' };
  const errors = [
    ...program.getOptionsDiagnostics(),
    ...ours.flatMap((source) => [
      ...program.getSyntacticDiagnostics(source),
      ...program.getSemanticDiagnostics(source),
    ]),
  ].map((diagnostic) => ts.formatDiagnostic(diagnostic, host));
  const packageOf = ({ fileName }: ts.SourceFile) => /.*\/node_modules\/((?:@[^/]+\/)?[^/]+)/.exec(fileName)?.[1] ?? [];
  return { errors, packages: [...new Set(program.getSourceFiles().flatMap(packageOf))].sort() };
}
