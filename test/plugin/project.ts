// Small projects in a temporary folder, built by esbuild with the plugin and run against the built package.
import { mkdirSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { build, type BuildOptions } from 'esbuild';
import tenon, { type PluginOptions } from 'tenon-di/esbuild';
import { afterAll } from 'vitest';
import { checkout, temporaryFolder } from '../package/packed.js';

export type Files = Record<string, string>;

export interface Settings {
  dialect?: 'legacy' | 'standard';
  /** `false` builds without the plugin. */
  plugin?: PluginOptions | false;
  compilerOptions?: object;
  esbuild?: BuildOptions;
}

export const dialects = ['legacy', 'standard'] as const;

/** One line that imports all that the samples use. */
export const di =
  `import { Assisted, bind, Container, contribute, defineScope, factory, Inject, Injectable, named, token, wrap, ` +
  `type AsyncFactory, type Factory, type Lazy, type Owned, type Provider, type Resolved, type Runner } from 'tenon-di';`;

/** A statement that fails the test if its module is loaded. */
export const mustNotLoad = `throw new Error('This module must not be loaded.');`;

const base = temporaryFolder();
mkdirSync(join(base, 'node_modules'));
symlinkSync(checkout, join(base, 'node_modules/tenon-di'), 'junction');
afterAll(() => rmSync(base, { recursive: true }));
let count = 0;

export function write(folder: string, files: Files) {
  for (const [name, text] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), text);
  }
}

/** Writes a project, and returns its folder. */
export function projectOf(files: Files, { dialect = 'standard', compilerOptions }: Settings = {}) {
  const folder = join(base, String(count++));
  const options = { experimentalDecorators: dialect === 'legacy', ...compilerOptions };
  write(folder, {
    'package.json': `{ "name": "app${count}" }`,
    'tsconfig.json': JSON.stringify({ compilerOptions: options }),
    ...files,
  });
  return folder;
}

export const optionsFor = (folder: string, { plugin = {}, esbuild }: Settings = {}): BuildOptions => ({
  absWorkingDir: folder,
  entryPoints: ['main.ts'],
  outfile: 'out.cjs',
  bundle: true,
  platform: 'node',
  target: 'es2022',
  keepNames: true,
  external: ['tenon-di'],
  logLevel: 'silent',
  plugins: plugin ? [tenon(plugin)] : [],
  ...esbuild,
});

/** Runs what was built, and returns its exports. */
export function load(folder: string) {
  const require = createRequire(join(folder, 'out.cjs'));
  delete require.cache[join(folder, 'out.cjs')];
  return require('./out.cjs');
}

/** Builds main.ts and returns its exports. A warning is a failure. */
export async function run(files: Files | string, settings?: Settings) {
  const folder = projectOf(typeof files === 'string' ? { 'main.ts': di + files } : files, settings);
  const { warnings } = await build(optionsFor(folder, settings));
  if (warnings.length) throw new Error(warnings[0]!.text);
  return load(folder);
}

/** The text of the bundle. */
export async function bundleOf(files: Files, settings?: Settings) {
  const { outputFiles } = await build({ ...optionsFor(projectOf(files, settings), settings), write: false });
  return outputFiles!.at(-1)!.text;
}
