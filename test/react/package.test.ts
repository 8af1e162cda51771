import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import ts from 'typescript';
import { expect, it } from 'vitest';
import { typeCheck } from '../http/compiler.js';

const local = (path: string) => fileURLToPath(new URL(path, import.meta.url));

it.each([
  [18, 'v18/node_modules'],
  [19, '../../node_modules'],
])('has types that check dependencies and inputs, with those of React %i', (_, folder) => {
  const types = local(`${folder}/@types/react`);
  const paths = { react: [`${types}/index.d.ts`], 'react/jsx-runtime': [`${types}/jsx-runtime.d.ts`] };
  expect(typeCheck(local('types/components.tsx'), { jsx: ts.JsxEmit.ReactJSX, paths }).errors).toEqual([]);
});

it.each(['react.js', 'react.cjs'])('marks dist/%s as client code, for React Server Components', (file) => {
  expect(readFileSync(local(`../../dist/${file}`), 'utf8')).toMatch(/^("use strict";\s*)?"use client";/);
});
