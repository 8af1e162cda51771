// One walk over the file that is being transformed, which finds all that the plugin may write something for.
import type { CallExpression, Class, FunctionBody, Node, Program } from 'oxc-parser';
import type { Scope } from './scope.js';
import { dottedName, forEachChild } from './syntax.js';

/** A node, and the scope that it is written in. */
export interface Scoped<T> {
  readonly node: T;
  readonly scope: Scope;
}

/** What a file holds. */
export interface Survey {
  readonly classes: Scoped<Class>[];
  /** The calls that may make a binding: those of an import, or of a method of what an import returns. */
  readonly calls: Scoped<CallExpression>[];
  /** The imports that are used as values, so that the compiler keeps them. */
  readonly importsInUse: Set<string>;
  /** Names that are listed in an array, passed to a call or extended: the ways to hand a class to a container. */
  readonly handedOn: Set<string>;
}

function scopeInside(node: Node, outer: Scope): Scope {
  switch (node.type) {
    case 'BlockStatement':
    case 'StaticBlock':
      return outer.inner().addStatements(node.body);
    case 'SwitchStatement':
      return outer.inner().addStatements(node.cases.flatMap((each) => each.consequent));
    case 'ForStatement':
      return outer.inner().addStatements(node.init ? [node.init] : []);
    case 'ForInStatement':
    case 'ForOfStatement':
      return outer.inner().addStatements([node.left]);
    case 'TSModuleDeclaration':
      return outer.namespaceAt(dottedName(node.id) ?? []);
    case 'ClassDeclaration':
    case 'ClassExpression': {
      const scope = outer.inner().addTypeParameters(node.typeParameters);
      // The own name of a class expression is out of reach from its decorators.
      if (node.type === 'ClassExpression' && node.id) scope.declare(node.id.name).type = 'parameter';
      return scope;
    }
    case 'FunctionDeclaration':
    case 'FunctionExpression':
    case 'ArrowFunctionExpression': {
      const scope = outer.inner().addTypeParameters(node.typeParameters);
      for (const parameter of node.params) scope.addPattern(parameter, { value: 'other' });
      return scope;
    }
    default:
      return outer;
  }
}

function handedOnBy(node: Node): readonly (Node | null)[] {
  if (node.type === 'ArrayExpression') return node.elements;
  if (node.type === 'CallExpression') return node.arguments;
  return 'superClass' in node ? [node.superClass] : [];
}

/**
 * Surveys a program whose top-level scope is `top`. A class comes with the scope of its type parameters.
 * `bodies` are those of the functions that are no constructors and are not inside one.
 */
export function survey(program: Program, top: Scope): Survey & { readonly bodies: readonly FunctionBody[] } {
  const found: Survey = { classes: [], calls: [], importsInUse: new Set(), handedOn: new Set() };
  const bodies: FunctionBody[] = [];
  const callsImport = ({ callee }: CallExpression): boolean => {
    const inner = callee.type === 'MemberExpression' && callee.object.type === 'CallExpression' && callee.object.callee;
    return !!top.names.get(dottedName(inner || callee)?.[0] ?? '')?.imported;
  };
  const visit = (node: Node, outer: Scope, inConstructor: boolean): void => {
    const scope = scopeInside(node, outer);
    if (node.type === 'Identifier') {
      const { name } = node;
      const imported = top.names.get(name)?.imported;
      const isImport = imported && scope.find(name, (each) => each.value ?? each.imported) === top;
      if (isImport && !imported.typeOnly) found.importsInUse.add(name);
    } else if (node.type === 'CallExpression' && callsImport(node)) found.calls.push({ node, scope });
    else if (node.type === 'ClassDeclaration' || node.type === 'ClassExpression') found.classes.push({ node, scope });
    for (const each of handedOnBy(node)) if (each?.type === 'Identifier') found.handedOn.add(each.name);
    // `export default Name` may export a mere type.
    if (node.type === 'ExportDefaultDeclaration' && node.declaration.type === 'Identifier') return;
    if (!inConstructor && 'params' in node && 'body' in node && node.body?.type === 'BlockStatement')
      bodies.push(node.body);
    const isKept = inConstructor || (node.type === 'MethodDefinition' && node.kind === 'constructor');
    forEachChild(node, (child) => visit(child, scope, isKept));
  };
  visit(program, top, false);
  return { ...found, bodies };
}
