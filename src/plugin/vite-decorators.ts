// Vite compiles legacy decorators, and leaves standard ones in its output, where they are a syntax error.
import type { Node } from 'oxc-parser';
import { loadPackage } from './packages.js';
import { forEachChild, parse } from './read/syntax.js';

/** An `@` where a decorator can start. Those in comments, addresses and package names mostly do not match. */
const MAY_BE_DECORATED = /(?:^|[^\s*])\s*(?<![\w'"`/])@[\p{ID_Start}_$(]/mu;

function hasDecorator(node: Node): boolean {
  let found = node.type === 'Decorator';
  forEachChild(node, (child) => (found ||= hasDecorator(child)));
  return found;
}

/** Compiles away the decorators in JavaScript that Vite has made. Undefined if there are none. */
export async function compileDecorators(
  code: string,
  file: string,
  root: string,
): Promise<{ code: string; map: string } | undefined> {
  if (!code.includes('class') || !MAY_BE_DECORATED.test(code)) return undefined;
  const program = parse('compiled.jsx', code, root);
  if (!program || !hasDecorator(program)) return undefined;
  return loadPackage('esbuild', root).transform(code, {
    loader: 'jsx',
    jsx: 'preserve',
    supported: { decorators: false },
    sourcefile: file,
    sourcemap: 'external',
  });
}
