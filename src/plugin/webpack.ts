import { resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { isCandidate } from './index.js';
import { checkPluginOptions, type PluginOptions } from './options.js';

export type { PluginOptions };

interface Compiler {
  context: string;
  options: { module: { rules: unknown[] } };
}

/**
 * The plugin for webpack. It lets the container inject by parameter type, and gives errors their places. It runs before
 * whichever loader compiles your TypeScript.
 *
 * @example export default { plugins: [tenon()] };
 */
export function tenon(options: PluginOptions = {}): { apply(compiler: unknown): void } {
  checkPluginOptions(options);
  return {
    apply(compiler) {
      const { context, options: settings } = compiler as Compiler;
      const { places = true, root = '.' } = options;
      settings.module.rules.push({
        enforce: 'pre',
        test: isCandidate,
        resourceQuery: { not: [/raw|url|inline/] },
        dependency: { not: ['url'] },
        loader: fileURLToPath(new URL('webpack-loader.cjs', import.meta.url)),
        options: { places, root: resolve(context, root) },
      });
    },
  };
}

export default tenon;
