import { build } from 'esbuild';
import forEsbuild from 'tenon-di/esbuild';
import forVite from 'tenon-di/vite';
import forWebpack from 'tenon-di/webpack';
import { expect, it } from 'vitest';
import { failure } from '../support/failure.js';
import { di, optionsFor, projectOf } from './project.js';

it.each([forEsbuild, forVite, forWebpack])('refuses an unknown option, and one of the wrong type', (tenon) => {
  for (const options of [{ place: false }, { places: 'no' }, { root: 1 }]) {
    expect(failure(() => tenon(options as any))).toMatchObject({
      code: 'INVALID_ARGUMENT',
      message: expect.stringContaining(Object.keys(options)[0]!),
    });
  }
});

it.each([
  [
    'esbuild 0.21 or later, and found 0.19.2.\nRun: npm install -D esbuild@0.28',
    () => forEsbuild().setup({ esbuild: { version: '0.19.2' } }),
  ],
  [
    'vite 5 or later, and found 4.\nRun: npm install -D vite@8',
    () => (forVite()[0] as any).buildStart.call({ meta: { rollupVersion: '3.29.0' } }),
  ],
  ['webpack 5.75 or later, and found 4.\nRun: npm install -D webpack@5', () => forWebpack().apply({})],
])('says that it needs %j', (message, start) => {
  expect(start).toThrow(message);
});

it.each([
  ['too old', { version: '0.99.0' }, 'needs oxc-parser 0.130 or later, and found 0.99.0.'],
  ['broken', { version: '0.163.0', main: 'missing.js' }, 'cannot load oxc-parser 0.163.0.'],
])('gives the command that replaces a parser which is %s', async (_, manifest, message) => {
  const folder = projectOf({ 'main.ts': di, 'node_modules/oxc-parser/package.json': JSON.stringify(manifest) });
  await expect(build(optionsFor(folder))).rejects.toThrow(
    `${message}\nRun: npm install -D oxc-parser@0.163 oxc-resolver@11`,
  );
});
