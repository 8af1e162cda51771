import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import globals from 'globals';
import tseslint from 'typescript-eslint';

/** Keeps a stage from importing the stages that come after it, and the core from importing Node. */
const stage = (files, ...later) => ({
  files: [files],
  rules: {
    'no-restricted-imports': [
      'error',
      { patterns: ['node:*', 'tenon-di', ...later.flatMap((name) => [`../${name}/*`, `../${name}.js`])] },
    ],
  },
});

export default defineConfig(
  { ignores: ['**/dist', '**/node_modules', '**/.tmp', 'coverage', 'reports', '.stryker-tmp'] },
  js.configs.recommended,
  tseslint.configs.recommended,
  {
    languageOptions: { globals: globals.node },
    rules: { '@typescript-eslint/no-unused-vars': ['error', { argsIgnorePattern: '^_' }] },
  },
  {
    files: ['src/**/*.ts'],
    languageOptions: { parserOptions: { projectService: true, tsconfigRootDir: import.meta.dirname } },
    rules: {
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      '@typescript-eslint/no-floating-promises': 'error',
      '@typescript-eslint/no-misused-promises': ['error', { checksConditionals: false }],
    },
  },
  stage('src/errors/**', 'declare', 'graph', 'run', 'container'),
  stage('src/declare/**', 'graph', 'run', 'container'),
  stage('src/graph/**', 'run', 'container'),
  stage('src/run/**', 'container'),
  { files: ['test/**'], rules: { '@typescript-eslint/no-explicit-any': 'off' } },
  { files: ['**/*.cjs'], rules: { '@typescript-eslint/no-require-imports': 'off' } },
);
