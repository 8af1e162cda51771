import { fileURLToPath } from 'node:url';
import { mergeConfig } from 'vitest/config';
import base from '../../../vitest.config.js';

const local = (path: string): string => fileURLToPath(new URL(path, import.meta.url));

export default mergeConfig(base, {
  root: local('../../..'),
  resolve: { alias: [{ find: /^react(-dom)?(?=\/|$)/, replacement: `${local('node_modules')}/react$1` }] },
  test: { provide: { react: 18 } },
});
