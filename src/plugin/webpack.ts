import { resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { checkHost, isCandidate, projectFor, stillHold, type Premises } from './index.js';
import { checkPluginOptions, type PluginOptions } from './options.js';

export type { PluginOptions };

// The parts of webpack that the plugin uses.
interface Module {
  buildInfo?: { tenonPremises?: Premises };
}
interface Hook<Listener> {
  tap(name: string, listener: Listener): void;
}
interface Compiler {
  context: string;
  options: { module: { rules: unknown[] } };
  hooks: { compilation: Hook<(compilation: object) => void> };
  /** webpack 4 has none. */
  webpack?: {
    version: string;
    NormalModule: { getCompilationHooks(compilation: object): { needBuild?: Hook<(module: Module) => unknown> } };
  };
}

function setUp({ context, options: settings, hooks, webpack }: Compiler, options: PluginOptions): void {
  checkHost('webpack', webpack?.version ?? '4');
  const root = resolve(context, options.root ?? '.');
  settings.module.rules.push({
    enforce: 'pre',
    test: isCandidate,
    resourceQuery: { not: [/(^\?|&)(raw|url|inline)(&|$)/] },
    dependency: { not: ['url'] },
    loader: fileURLToPath(new URL('webpack-loader.cjs', import.meta.url)),
    options: { places: options.places ?? true, root },
  });
  hooks.compilation.tap('tenon-di', (compilation) => {
    webpack!.NormalModule.getCompilationHooks(compilation).needBuild?.tap('tenon-di', ({ buildInfo }) => {
      const premises = buildInfo?.tenonPremises;
      // `false` would keep other plugins from being asked.
      return premises && !stillHold(projectFor(root, compilation), premises) ? true : undefined;
    });
  });
}

/**
 * The plugin for webpack. It lets the container inject by parameter type, and gives errors their places. It runs before
 * whichever loader compiles your TypeScript.
 *
 * @example export default { plugins: [tenon()] };
 */
export function tenon(options: PluginOptions = {}): { apply(compiler: unknown): void } {
  checkPluginOptions(options);
  return { apply: (compiler) => setUp(compiler as Compiler, options) };
}

export default tenon;
