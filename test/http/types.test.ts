import { fileURLToPath } from 'node:url';
import { expect, test } from 'vitest';
import { typeCheck } from './compiler.js';

const frameworks = ['express', 'fastify', 'hono', 'koa'];

test.each(frameworks)('the types of tenon-di/%s check inputs against kind, and need no other framework', (name) => {
  const { errors, packages } = typeCheck(fileURLToPath(new URL(`types/${name}.ts`, import.meta.url)));

  expect(errors).toEqual([]);
  const loaded = frameworks.filter((other) => packages.includes(other) || packages.includes(`@types/${other}`));
  // Koa's own types load those of Express, through @types/cookies.
  expect(loaded).toEqual(name === 'koa' ? ['express', 'koa'] : [name]);
  if (name === 'hono') expect(packages).toEqual(['hono', 'typescript']);
});
