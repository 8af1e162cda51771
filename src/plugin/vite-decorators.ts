// Vite compiles legacy decorators, and leaves standard ones in its output, where they are a syntax error.
import { createRequire } from 'node:module';
import { join } from 'node:path';
import type { Node } from 'oxc-parser';
import { loadPackage, manifestOf } from './packages.js';
import { forEachChild, parse } from './read/syntax.js';

/** An `@` where a decorator can start. Those in comments, addresses and package names mostly do not match. */
const MAY_BE_DECORATED = /(?:^|[^\s*])\s*(?<![\w'"`/])@[\p{ID_Start}_$(]/mu;

function hasDecorator(node: Node): boolean {
  let found = node.type === 'Decorator';
  forEachChild(node, (child) => (found ||= hasDecorator(child)));
  return found;
}

type Compile = (code: string, file: string) => Promise<{ code: string; map: unknown }>;

/** Compiles TypeScript with the project's Vite, as that does for a `.ts` file. */
export async function stripTypes(code: string, file: string, root: string): ReturnType<Compile> {
  const require = createRequire(manifestOf('vite', join(root, 'package.json')) ?? import.meta.url);
  const vite = require('vite') as { transformWithOxc?: Compile; transformWithEsbuild: Compile };
  const compiled = await (vite.transformWithOxc ?? vite.transformWithEsbuild)(code, file.replace(/\.cts$/, '.ts'));
  return { code: compiled.code, map: compiled.map };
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
