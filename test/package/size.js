// What the built package adds to a browser bundle. Run this file to print the sizes.
import { realpathSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { gzipSync } from 'node:zlib';
import { buildSync } from 'esbuild';
import { checkout, requireBuild } from './packed.js';

/** In bytes, for a program that imports the basics, with the polyfill, minified and gzipped. */
export const ceiling = 30_000;

export const basics = ['bind', 'Container', 'Inject', 'Injectable', 'token'];

/** A program that keeps the given exports, or all of them. */
export const keeping = (names) => `export ${names ? `{ ${names} }` : '*'} from 'tenon-di';`;

export function bundle(program, external = []) {
  requireBuild();
  const { outputFiles } = buildSync({
    stdin: { contents: program, resolveDir: checkout },
    // The checkout's tsconfig.json would lead to the source.
    tsconfigRaw: {},
    bundle: true,
    external,
    minify: true,
    format: 'esm',
    target: 'es2022',
    write: false,
  });
  const [{ text, contents }] = outputFiles;
  return { text, minified: contents.length, gzipped: gzipSync(contents, { level: 9 }).length };
}

if (realpathSync(process.argv[1]) === fileURLToPath(import.meta.url)) {
  const [whole, basic] = [bundle(keeping()), bundle(keeping(basics))];
  const row = ({ minified, gzipped }) => ({ 'bytes minified': minified, 'and gzipped': gzipped });
  console.table({ 'every export': row(whole), [basics.join(', ')]: row(basic) });
  console.log(`Both include the polyfill. The ceiling for the second is ${ceiling} bytes gzipped.`);
  if (basic.gzipped > ceiling) {
    console.error(`It is ${basic.gzipped - ceiling} bytes over the ceiling.`);
    process.exitCode = 1;
  }
}
