// What the plugin keeps of a module that a type leads to: its top-level names, and which imports it uses as it loads.
import type { Node, Program } from 'oxc-parser';
import { Scope, type Imported } from './scope.js';
import { dottedName, forEachChild, isDeclarationFile } from './syntax.js';

/** The top level of a module. */
export interface Outline {
  readonly file: string;
  readonly scope: Scope;
  /** The imports that it reads while it loads, as in `extends Base`. Their modules must have loaded before it. */
  readonly usedWhileLoading: readonly Imported[];
}

function importsUsedWhileLoading(program: Program, scope: Scope): Imported[] {
  const used = new Map<string, Imported>();
  const visit = (node: Node): void => {
    const names = dottedName(node);
    const imported = names && scope.names.get(names[0]!)?.imported;
    if (imported && !imported.typeOnly) {
      used.set(names.join('.'), { specifier: imported.specifier, path: [...imported.path, ...names.slice(1)] });
    } else if (node.type.includes('Function')) {
      // The body waits for a call, but the decorators of the parameters do not.
      for (const parameter of 'params' in node ? node.params : []) {
        if ('decorators' in parameter) parameter.decorators?.forEach(visit);
      }
    } else if ((node.type === 'PropertyDefinition' || node.type === 'AccessorProperty') && !node.static) {
      node.decorators.forEach(visit);
    } else forEachChild(node, visit);
  };
  visit(program);
  return [...used.values()];
}

/** Reads the outline of a parsed file. */
export function outlineOf(file: string, program: Program): Outline {
  const scope = new Scope().addStatements(program.body);
  return { file, scope, usedWhileLoading: isDeclarationFile(file) ? [] : importsUsedWhileLoading(program, scope) };
}
