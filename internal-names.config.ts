// The property names that the build may shorten in the main entry: those that only src/graph and src/run know.
// Tokens, parts, shared records and errors are declared in src/declare and src/errors. Other installed copies of the
// package read them, so a name that occurs there is kept, whatever else it means.
import { readdirSync, readFileSync } from 'node:fs';
import ts from 'typescript';

type Picker = (node: ts.Node) => readonly string[] | null | false;

function namesIn(folders: readonly string[], pick: Picker): Set<string> {
  const names = new Set<string>();
  const visit = (node: ts.Node): void => {
    for (const name of pick(node) || []) names.add(name);
    ts.forEachChild(node, visit);
  };
  for (const folder of folders) {
    for (const file of readdirSync(folder, { recursive: true, encoding: 'utf8' }).filter((name) =>
      name.endsWith('.ts'),
    )) {
      visit(ts.createSourceFile(file, readFileSync(`${folder}/${file}`, 'utf8'), ts.ScriptTarget.Latest, true));
    }
  }
  return names;
}

const nameOf = ({ name }: ts.NamedDeclaration): string[] => (name && ts.isIdentifier(name) ? [name.text] : []);

const declared: Picker = (node) =>
  (ts.isTypeElement(node) || ts.isClassElement(node) || ts.isParameterPropertyDeclaration(node, node.parent)) &&
  nameOf(node);

const used: Picker = (node) =>
  ts.isPropertyAccessExpression(node) || ts.isObjectLiteralElement(node) || ts.isBindingElement(node)
    ? nameOf(node)
    : declared(node);

/** Generated code reaches properties through text, which the build does not rewrite. */
const inGeneratedCode: Picker = (node) =>
  (ts.isStringLiteral(node) || ts.isTemplateLiteralToken(node)) && node.text.match(/(?<=\.)\w+/g);

const BUILT_IN = [Object, Function, Array, String, Map, Set, WeakRef, Promise, Error, Symbol, Math, Reflect, console];

export function internalNames(): string[] {
  const kept = new Set([
    ...namesIn(['src/declare', 'src/errors'], used),
    ...namesIn(['src/run/generate'], inGeneratedCode),
    ...BUILT_IN.flatMap((each) => [each, (each as { prototype?: object }).prototype ?? {}]).flatMap(
      Object.getOwnPropertyNames,
    ),
    // The public members of Container, and their options.
    ...readFileSync('src/container.ts', 'utf8').match(/(?<=^ {2}(?:async |get )?)\w+(?=[(<])|\w+(?=\?:)/gm)!,
    // The tests lower this in the built package too.
    'hotAfter',
  ]);
  return [...namesIn(['src/graph', 'src/run'], declared)].filter((name) => !kept.has(name));
}
