import { fileURLToPath } from 'node:url';
import { expect, test } from 'vitest';
import { typeCheck } from '../http/compiler.js';

const fixture = (name: string) => fileURLToPath(new URL(`types/${name}.ts`, import.meta.url));

test("the types of tenon-di/testing need no test runner's", () => {
  expect(typeCheck(fixture('no-runner'))).toEqual({ errors: [], packages: ['typescript'] });
});

test.each(['vitest', 'node-test'])('with %s, stubs and calls have the types of the real method', (runner) => {
  expect(typeCheck(fixture(runner), { types: ['node'] }).errors).toEqual([]);
});
