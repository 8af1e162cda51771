import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { checkout } from './packed.js';
import { basics, bundle, keeping } from './size.js';

it('measures the main entry with its polyfill and its messages', () => {
  const { text } = bundle(keeping(basics));
  expect(text).toContain('defineMetadata');
  expect(text).toContain('Nothing is bound to');
});

it('has the sizes that the manual states, to within half a kilobyte', () => {
  const page = readFileSync(join(checkout, 'docs/toolchains.md'), 'utf8');
  const stated = [...page.matchAll(/\| ([\d.]+) kB/g)].map((match) => Number(match[1]));
  const measured = [keeping(), keeping(basics)].map((program) => bundle(program).gzipped / 1000);
  expect(stated, 'Copy the figures from "npm run size"').toEqual(measured.map((size) => expect.closeTo(size, 0)));
});

// A trace is a piece of the feature's code that minifying cannot rename.
it.each([
  ['lazyProxy', ['lazyProxy'], /new Proxy\b/],
  ['interception', ['defineAspect', 'intercept'], /\bproceed\b/],
])('leaves %s out of a program that does not import it', (_, names, trace) => {
  expect(trace.test(bundle(keeping([...basics, ...names])).text)).toBe(true);
  expect(trace.test(bundle(keeping(basics)).text)).toBe(false);
});

it.each([
  ['tenon-di', 'defineMetadata'],
  ['tenon-di/ambient', 'AsyncLocalStorage'],
])('keeps the effect of a bare import of %s', (entry, trace) => {
  expect(bundle(`import '${entry}';`, ['node:*']).text).toContain(trace);
});
