// Measures the build plugin: its cost for a file, how that grows, and the cold start of what it emits.
// `cold` or `transform` as an argument runs only that part.
// Every figure is processor time, which a busy machine disturbs less than it does the clock.
import { execFileSync } from 'node:child_process';
import { mkdirSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { cpus } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';
import tenon from 'tenon-di/vite';
import ts from 'typescript';
import { checkout, temporaryFolder } from '../../package/packed.js';
import { COLD_PROGRAMS, LAYOUTS, writeProject } from './projects.js';

const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];

function probe(name, args, input) {
  const script = fileURLToPath(new URL(name, import.meta.url));
  return JSON.parse(execFileSync(process.execPath, [script, ...args], { input, encoding: 'utf8' }));
}

function report(what, value, unit, limit) {
  const verdict = limit === undefined ? '' : `${value <= limit ? 'within' : 'OVER'} ${limit}${unit}`;
  console.log(`${what.padEnd(74)}${(value.toPrecision(3) + unit).padStart(12)}  ${verdict}`);
  if (value > limit) process.exitCode = 1;
}

function measureTransform(folder, layout) {
  const [small, large] = [1000, 10_000].map((size) => {
    const root = join(folder, `${layout} ${size}`);
    const input = JSON.stringify({ root, files: writeProject(root, size, layout) });
    const runs = Array.from({ length: size === 1000 ? 3 : 1 }, () => probe('transform-probe.js', [], input));
    return { skipped: median(runs.map((run) => run.skipped)), transformed: median(runs.map((run) => run.transformed)) };
  });
  report(`A file of 100 lines, among 1,000, with ${layout}`, small.transformed / 1000, ' ms', 3);
  report('  10,000 files against 1,000', large.transformed / small.transformed, 'x', 12);
  report('  A file that does not mention the package', large.skipped / 10_000, ' ms');
}

/** Compiles a program with tsc, and with either the plugin or emitted metadata. Returns the file to run. */
async function compile(root, { files, isBundled }, hasPlugin) {
  mkdirSync(root);
  writeFileSync(join(root, 'package.json'), '{ "type": "module" }');
  for (const [name, source] of Object.entries(files)) writeFileSync(join(root, name), source);
  const [{ transform }] = tenon({ root });
  const compilerOptions = { target: 'es2022', experimentalDecorators: true, emitDecoratorMetadata: !hasPlugin };
  // Else each of the files would have its own copy of the compiler's helpers.
  compilerOptions.importHelpers = isBundled;
  for (const [name, source] of Object.entries(files)) {
    const described = hasPlugin && (await transform.call({ addWatchFile() {} }, source, join(root, name)));
    const { outputText } = ts.transpileModule(described?.code ?? source, { compilerOptions });
    writeFileSync(join(root, name.replace('.ts', '.js')), outputText);
  }
  if (!isBundled) return join(root, 'main.js');
  const outfile = join(root, 'bundle.js');
  const nodePaths = [join(checkout, 'node_modules')];
  await build({ entryPoints: [join(root, 'main.js')], bundle: true, format: 'esm', outfile, nodePaths });
  return outfile;
}

async function measureColdStart(folder, name, program) {
  const emitted = await compile(join(folder, `${name}, emitted`), program, false);
  const plugin = await compile(join(folder, `${name}, plugin`), program, true);
  const rounds = Array.from({ length: 41 }, () => [emitted, plugin].map((file) => probe('cold-probe.js', [file])));
  report(`Cold start with emitted metadata, ${name}`, median(rounds.map(([first]) => first)), ' ms');
  report('  With the plugin instead', median(rounds.map(([first, second]) => second / first)), 'x', 1);
}

const folder = temporaryFolder();
try {
  mkdirSync(join(folder, 'node_modules'));
  symlinkSync(checkout, join(folder, 'node_modules/tenon-di'), 'junction');
  console.log(`Node ${process.versions.node}, ${cpus()[0].model}\n`);
  const [part] = process.argv.slice(2);
  if (part !== 'transform') {
    for (const [name, program] of Object.entries(COLD_PROGRAMS)) await measureColdStart(folder, name, program);
  }
  if (part !== 'cold') for (const layout of Object.keys(LAYOUTS)) measureTransform(folder, layout);
} finally {
  rmSync(folder, { recursive: true });
}
