// Parsing, and the small questions that every reader asks of a syntax tree.
import type { Node, Program } from 'oxc-parser';
import { loadPackage } from '../packages.js';

/** The package whose classes and names the plugin is about. */
export const PACKAGE = 'tenon-di';

/** The names of the files that the transform may want. */
export const SOURCE_FILES = /\.([cm]?[jt]s|[jt]sx)$/;

/** Whether a file only declares types: `a.d.ts`, `a.d.mts` or `a.d.css.ts`. */
export const isDeclarationFile = (file: string): boolean => /\.d\.([cm]?ts|\w+\.ts)$/.test(file);

/** Whether a file is TypeScript that is compiled and run. */
export const isTypeScript = (file: string): boolean => /\.([cm]?ts|tsx)$/.test(file) && !isDeclarationFile(file);

/** Whether a file belongs to an installed package. */
export const isInstalled = (file: string): boolean => /[\\/]node_modules[\\/]/.test(file);

/** Errors with such a code come from the type checker's rules. Compilers that only strip types accept the file. */
const isTypeRule = ({ code }: { code?: { scope?: string | null } | null }): boolean => code?.scope === 'TS';

/** The tree of a file, or undefined if it has a syntax error. */
export function parse(file: string, code: string, root: string): Program | undefined {
  const lang = /\.[cm]?jsx?$/.test(file) ? 'jsx' : undefined;
  const { parseSync } = loadPackage('oxc-parser', root);
  const { program, errors } = parseSync(file, code, { lang, sourceType: 'module', preserveParens: false });
  return errors.length && !(program.body.length && errors.every(isTypeRule)) ? undefined : program;
}

/** `a.b.c` as `['a', 'b', 'c']`, in a type or in an expression. Undefined for anything else. */
export function dottedName(node: Node): string[] | undefined {
  if (node.type === 'Identifier') return [node.name];
  const [left, right] =
    node.type === 'TSQualifiedName'
      ? [node.left, node.right]
      : node.type === 'MemberExpression' && !node.computed
        ? [node.object, node.property]
        : [];
  const start = left && dottedName(left);
  return start && right?.type === 'Identifier' ? [...start, right.name] : undefined;
}

/** The text of a name that may be written as an identifier or as a string. */
export const nameText = (node: Node): string =>
  node.type === 'Literal' ? String(node.value) : (node as { name: string }).name;

const TYPE_PROPERTIES = new Set([
  'typeAnnotation',
  'typeArguments',
  'typeParameters',
  'returnType',
  'implements',
  'superTypeArguments',
]);

const ERASED_NODES = new Set<string>([
  'ImportDeclaration',
  'ExportSpecifier',
  'ExportAllDeclaration',
  'TSImportEqualsDeclaration',
  'TSInterfaceDeclaration',
  'TSTypeAliasDeclaration',
  'TSDeclareFunction',
  'TSEmptyBodyFunctionExpression',
  'TSIndexSignature',
]);

/** Visits the children of a node that are evaluated at run time, so every identifier that it reaches is a variable. */
export function forEachChild(node: Node, visit: (child: Node) => void): void {
  const properties = node as unknown as Record<string, unknown>;
  for (const name in properties) {
    const value = properties[name];
    if (typeof value !== 'object' || value === null || TYPE_PROPERTIES.has(name)) continue;
    if (name === 'label' || ((name === 'key' || name === 'property') && !properties.computed)) continue;
    for (const child of (Array.isArray(value) ? value : [value]) as (Node | null)[]) {
      if (child?.type && !ERASED_NODES.has(child.type) && !isAmbient(child)) visit(child);
    }
  }
}

/** A `declare` field is an exception: a decorator on it still runs. */
const isAmbient = (node: Node): boolean => 'declare' in node && !!node.declare && node.type !== 'PropertyDefinition';
