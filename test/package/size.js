// What the built package adds to a browser bundle. Run this file to print the sizes.
import { realpathSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { gzipSync } from 'node:zlib';
import { buildSync } from 'esbuild';
import { checkout, requireBuild } from './packed.js';

// In bytes, for the whole main entry with its polyfill, minified and gzipped. The aim is not met: the ceiling sits just
// above today's size, so that it cannot grow unseen.
const aim = 18_000;
export const ceiling = 32_000;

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
  const whole = bundle(keeping());
  const row = ({ minified, gzipped }) => ({ 'bytes minified': minified, 'and gzipped': gzipped });
  console.table({ 'every export': row(whole), [basics.join(', ')]: row(bundle(keeping(basics))) });
  console.log(`Both include the polyfill. The aim is ${aim} bytes gzipped, and the check fails above ${ceiling}.`);
  if (whole.gzipped > ceiling) {
    console.error(`The main entry is ${whole.gzipped - ceiling} bytes over the ceiling.`);
    process.exitCode = 1;
  }
}
