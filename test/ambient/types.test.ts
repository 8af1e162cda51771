import { fileURLToPath } from 'node:url';
import { expect, test } from 'vitest';
import { typeCheck } from '../http/compiler.js';

test("the types of tenon-di/ambient follow the dependency, and need no other package's, not even Node's", () => {
  const file = fileURLToPath(new URL('types/ambient.ts', import.meta.url));
  expect(typeCheck(file)).toEqual({ errors: [], packages: ['typescript'] });
});
