// The loader that tenon-di/webpack puts in front of the user's own.
import { isBuiltin } from 'node:module';
import { projectFor, transform, type Availability, type Premises, type SourceMap } from './index.js';
import type { PluginOptions } from './options.js';

/** The part of webpack's loader context that is used. */
interface Context {
  resourcePath: string;
  context: string;
  target: string;
  sourceMap?: boolean;
  _compilation?: object;
  _module?: { buildInfo?: { tenonPremises?: Premises } };
  getOptions(): Required<PluginOptions>;
  getResolve(options: { dependencyType: string }): (folder: string, specifier: string) => Promise<string | false>;
  addDependency(file: string): void;
  async(): (error: unknown, code?: string, map?: SourceMap) => void;
}

async function ask(loader: Context, specifier: string): Promise<Availability> {
  if (isBuiltin(specifier) && /node|electron/.test(loader.target)) return 'external';
  const find = loader.getResolve({ dependencyType: 'esm' });
  return (await find(loader.context, specifier).catch(() => false)) ? 'found' : 'missing';
}

async function run(loader: Context, code: string, map?: SourceMap): Promise<[string, SourceMap | undefined]> {
  const { places, root } = loader.getOptions();
  const draft = transform(loader.resourcePath, code, projectFor(root, loader._compilation), places, { by: 'webpack' });
  if (!draft) return [code, map];
  // The plugin reads them when webpack asks whether the module must be built again.
  if (loader._module?.buildInfo) loader._module.buildInfo.tenonPremises = draft.premises;
  for (const file of draft.filesRead) loader.addDependency(file);
  const output = draft.finish(await Promise.all(draft.questions.map((specifier) => ask(loader, specifier))));
  // An earlier loader's map stays right to the line, since no line moves.
  return output ? [output.code, map ?? (loader.sourceMap ? output.map(loader.resourcePath) : undefined)] : [code, map];
}

/** The loader. */
export default function load(this: Context, code: string, map?: SourceMap): void {
  const done = this.async();
  run(this, code, map).then((result) => done(null, ...result), done);
}
