// A step of the build that declares the main entry's top-level names with `const`.
// esbuild writes them as `var` and `function`. In an ES module V8 takes those to be mutable, so optimised code reads and
// checks each one at every use. A `const` is folded in, which saves up to a third of the work of opening a container.
import MagicString from 'magic-string';
import type { Options } from 'tsup';
import ts from 'typescript';

/** An exported function stays one, since the container takes an arrow for a forward reference. */
const exportedNames = ({ statements }: ts.SourceFile): string[] =>
  statements
    .filter(ts.isExportDeclaration)
    .flatMap(({ exportClause }) => (exportClause as ts.NamedExports).elements)
    .map(({ name, propertyName = name }) => propertyName.text);

/** Unlike a declaration, the arrow is not hoisted. Top-level code in `src/` must come after the functions that it calls. */
function turnIntoArrow(code: MagicString, declaration: ts.FunctionDeclaration): void {
  const { name, modifiers, body, end } = declaration;
  code.overwrite(declaration.getStart(), name!.getStart(), 'const ');
  code.appendLeft(name!.end, modifiers ? '=async' : '=');
  code.appendLeft(body!.pos, '=>');
  code.appendLeft(end, ';');
}

export const topLevelConstants: NonNullable<Options['plugins']>[number] = {
  name: 'top-level-constants',
  renderChunk(text, { path }) {
    const file = ts.createSourceFile(path, text, ts.ScriptTarget.Latest, true);
    const exported = exportedNames(file);
    const code = new MagicString(text);
    for (const statement of file.statements) {
      if (ts.isFunctionDeclaration(statement) && !exported.includes(statement.name!.text)) {
        turnIntoArrow(code, statement);
      } else if (ts.isVariableStatement(statement)) {
        code.overwrite(statement.getStart(), statement.getStart() + 'var'.length, 'const');
      }
    }
    return { code: code.toString(), map: code.generateMap({ source: path, hires: 'boundary' }) };
  },
};
