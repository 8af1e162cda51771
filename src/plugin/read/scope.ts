// The names that a module, a namespace, a function or a block declares and exports.
import type { ExportNamedDeclaration, Node, TSType, TSTypeParameter, TSTypeParameterDeclaration } from 'oxc-parser';
import { dottedName, nameText } from './syntax.js';

/** A name in another module. An empty path is the module itself. */
export interface Imported {
  readonly specifier: string;
  readonly path: readonly string[];
}

/** All that one name stands for in one scope. TypeScript lets it be a type, a value and a namespace at once. */
export interface Declaration {
  /** A type that is neither a class nor imported. */
  type?:
    | 'interface'
    | 'parameter'
    | 'enum'
    | { readonly alias: TSType; readonly parameters: readonly TSTypeParameter[]; readonly scope: Scope };
  /** A `variable` may hold a key. `other` is a value that cannot be one. */
  value?: 'class' | 'variable' | 'other';
  /** Where the declaration of a class ends. */
  end?: number;
  /** The value is only declared: `declare class`. */
  ambient?: boolean;
  namespace?: Scope;
  imported?: Imported & { readonly typeOnly: boolean };
  /** What `import A = B.C` names. */
  sameAs?: readonly string[];
}

/** An export of a local name, or of one in another module. */
export type Export = { readonly typeOnly: boolean } & ({ readonly local: readonly string[] } | Imported);

const NEVER_A_KEY = /^(Object|Array|ArrowFunction)Expression$/;

function holdsNoKey(value: Node | null): boolean {
  if (value?.type === 'TSAsExpression' || value?.type === 'TSSatisfiesExpression') return holdsNoKey(value.expression);
  return !!value && NEVER_A_KEY.test(value.type);
}

/** The names of one scope. */
export class Scope {
  readonly names = new Map<string, Declaration>();
  readonly exports = new Map<string, Export>();
  /** Its `export *` statements. */
  readonly stars: { readonly specifier: string; readonly typeOnly: boolean }[] = [];
  /** What `export =` names. */
  assigned: readonly string[] | undefined;

  constructor(readonly parent?: Scope) {}

  /** A new scope inside this one. */
  inner(): Scope {
    return new Scope(this);
  }

  /** The declaration of `name` in this scope, made if it is new. */
  declare(name: string): Declaration {
    let declaration = this.names.get(name);
    if (!declaration) this.names.set(name, (declaration = {}));
    return declaration;
  }

  /** The nearest scope that declares `name` in a way that `accepts` takes. */
  find(name: string, accepts: (declaration: Declaration) => unknown): Scope | undefined {
    const declaration = this.names.get(name);
    return declaration && accepts(declaration) ? this : this.parent?.find(name, accepts);
  }

  addTypeParameters(list: TSTypeParameterDeclaration | null | undefined): this {
    for (const { name } of list?.params ?? []) this.declare(name.name).type = 'parameter';
    return this;
  }

  /** Declares the variables of a parameter or of a destructuring pattern, and returns their names. */
  addPattern(node: Node | null, facts: Declaration): string[] {
    switch (node?.type) {
      case 'Identifier':
        Object.assign(this.declare(node.name), facts);
        return [node.name];
      case 'ObjectPattern':
        return node.properties.flatMap((each) => this.addPattern(each.type === 'Property' ? each.value : each, facts));
      case 'ArrayPattern':
        return node.elements.flatMap((each) => this.addPattern(each, facts));
      case 'AssignmentPattern':
        return this.addPattern(node.left, facts);
      case 'RestElement':
        return this.addPattern(node.argument, facts);
      case 'TSParameterProperty':
        return this.addPattern(node.parameter, facts);
      default:
        return [];
    }
  }

  addStatements(statements: readonly Node[]): this {
    for (const statement of statements) this.addStatement(statement);
    return this;
  }

  /** Returns the names that the statement declares. */
  private addStatement(node: Node): string[] {
    const ambient = 'declare' in node && !!node.declare;
    switch (node.type) {
      case 'ClassDeclaration':
        return this.addPattern(node.id, { value: 'class', ambient, end: node.end });
      case 'FunctionDeclaration':
      case 'TSDeclareFunction':
        return this.addPattern(node.id, { value: 'variable', ambient });
      case 'VariableDeclaration':
        return node.declarations.flatMap(({ id, init }) => {
          const value = id.type === 'Identifier' && holdsNoKey(init) ? 'other' : 'variable';
          return this.addPattern(id, { value, ambient });
        });
      case 'TSEnumDeclaration':
        return this.addPattern(node.id, { value: 'other', type: 'enum' });
      case 'TSInterfaceDeclaration':
        return this.addPattern(node.id, { type: 'interface' });
      case 'TSTypeAliasDeclaration': {
        const scope = this.inner().addTypeParameters(node.typeParameters);
        const parameters = node.typeParameters?.params ?? [];
        return this.addPattern(node.id, { type: { alias: node.typeAnnotation, parameters, scope } });
      }
      case 'TSModuleDeclaration': {
        const names = node.kind === 'global' ? undefined : dottedName(node.id);
        if (names) this.namespaceAt(names).addStatements(node.body?.body ?? []);
        return names?.slice(0, 1) ?? [];
      }
      case 'TSImportEqualsDeclaration': {
        const { id, moduleReference: target, importKind } = node;
        if (target.type !== 'TSExternalModuleReference') return this.addPattern(id, { sameAs: dottedName(target) });
        const imported = { specifier: target.expression.value, path: [], typeOnly: importKind === 'type' };
        return this.addPattern(id, { imported });
      }
      default:
        this.addImportOrExport(node);
        return [];
    }
  }

  /** The scope of a namespace that is declared here. Its declarations merge. */
  namespaceAt(names: readonly string[]): Scope {
    return names.reduce<Scope>((outer, name) => (outer.declare(name).namespace ??= new Scope(outer)), this);
  }

  private addImportOrExport(node: Node): void {
    if (node.type === 'ImportDeclaration') {
      for (const each of node.specifiers) {
        const isNamed = each.type === 'ImportSpecifier';
        const path = isNamed ? [nameText(each.imported)] : each.type === 'ImportDefaultSpecifier' ? ['default'] : [];
        const typeOnly = node.importKind === 'type' || (isNamed && each.importKind === 'type');
        this.declare(each.local.name).imported = { specifier: node.source.value, path, typeOnly };
      }
    } else if (node.type === 'ExportAllDeclaration') {
      const star = { specifier: node.source.value, typeOnly: node.exportKind === 'type' };
      if (node.exported) this.exports.set(nameText(node.exported), { ...star, path: [] });
      else this.stars.push(star);
    } else if (node.type === 'ExportDefaultDeclaration') {
      let local = dottedName(node.declaration) ?? this.addStatement(node.declaration);
      // `default` is a reserved word, so it can name what has no name of its own.
      if (!local.length) this.declare((local = ['default'])[0]!).value = 'variable';
      this.exports.set('default', { local, typeOnly: false });
    } else if (node.type === 'TSExportAssignment') this.assigned = dottedName(node.expression) ?? [];
    else if (node.type === 'ExportNamedDeclaration') this.addNamedExports(node);
  }

  private addNamedExports({ declaration, specifiers, source, exportKind }: ExportNamedDeclaration): void {
    for (const name of declaration ? this.addStatement(declaration) : []) {
      this.exports.set(name, { local: [name], typeOnly: false });
    }
    for (const each of specifiers) {
      const typeOnly = exportKind === 'type' || each.exportKind === 'type';
      const path = [nameText(each.local)];
      const target = source ? { specifier: source.value, path } : { local: path };
      this.exports.set(nameText(each.exported), { ...target, typeOnly });
    }
  }
}
