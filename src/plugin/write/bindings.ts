// Gives each binding its place: `bind(Db).toSelf()` becomes `at("src/app.ts:7", bind(Db).toSelf())`.
import type { CallExpression, Node } from 'oxc-parser';
import type { Scoped } from '../read/survey.js';
import { dottedName } from '../read/syntax.js';
import { quote, type SourceFile } from './source-file.js';

const STARTERS = ['bind', 'bindDefault', 'bindEach', 'contribute'];
const FINISHERS = ['toClass', 'toSelf', 'toValue', 'toFactory', 'toAsyncFactory', 'toAlias'];
const WHOLE = ['wrap', 'intercept'];

function makesBinding(file: SourceFile, { node: { callee }, scope }: Scoped<CallExpression>): boolean {
  const isOurs = (names: string[], expression: Node): boolean => names.includes(file.ourName(scope, expression) ?? '');
  const method = callee.type === 'MemberExpression' && !callee.computed && dottedName(callee.property)?.[0];
  if (method && FINISHERS.includes(method)) {
    return callee.object.type === 'CallExpression' && isOurs(STARTERS, callee.object.callee);
  }
  // Only an import that was called `wrap` or `intercept` is traced, so that other calls cost no reading.
  const path = dottedName(callee) ?? [];
  const imported = file.outline.scope.names.get(path[0] ?? '')?.imported;
  return !!imported && WHOLE.includes([...imported.path, ...path.slice(1)].at(-1) ?? '') && isOurs(WHOLE, callee);
}

/** Adds the place to a call that makes a binding. */
export function placeBinding(file: SourceFile, call: Scoped<CallExpression>): void {
  const { start, end } = call.node;
  if (!file.hasPlaces || !makesBinding(file, call)) return;
  const text = `${file.imports.helper('at')}(${quote(file.placeOf(start)!)}, `;
  file.insertions.push({ at: start, text, before: true }, { at: end, text: ')' });
}
