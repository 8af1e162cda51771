// One program without any deps, under each entry point of the build plugin.
import { cpSync } from 'node:fs';
import { join } from 'node:path';
import { here } from '../project.js';
import { judge } from './expected.js';
import { esbuild, inBothDialects, node, node24, only, TOOLS, tsup, useOldest, vite, webpack } from './tools.js';

export const copyProgram = (project) => cpSync(join(here, 'plugin/program'), project.path('src'), { recursive: true });

function under(name, uses, build, { maps, ...options } = {}) {
  const run = (project) => {
    copyProgram(project);
    judge(build(project), { maps });
  };
  return inBothDialects(name, uses, run, options);
}

const underOldest = (name, build) =>
  under(`the oldest ${name}, parser and resolver`, `../oldest/node_modules/${name}`, (project) => {
    useOldest(project);
    return build(project);
  });

const commonjs = { type: 'commonjs' };
const emitted = { emitDecoratorMetadata: true };
const tsLoader = (project) => webpack(project, 'ts-loader');
/** The order under the tsx command, and so under `tsx watch`. */
const tsxFirst = { imports: ['tsx', 'tenon-di/register'] };

export const hosts = [
  ...TOOLS.flatMap(({ name, uses, build, maps }) => under(name, uses, build, { maps })),
  ...under('tsup, in a commonjs project', 'tsup', tsup, commonjs),
  ...under('tsup, file by file', 'tsup', (project) =>
    tsup(project, `entry: ['src/*.ts'], bundle: false, format: 'esm'`),
  ),
  ...only('legacy', under('Vite with emitted types', 'vite', vite, emitted)),
  // ts-loader checks the types of the transformed text.
  ...under('webpack with ts-loader', 'webpack', tsLoader, { noUnusedLocals: true, verbatimModuleSyntax: true }),
  ...only(
    'legacy',
    under('webpack with ts-loader, emitted types and CommonJS', 'webpack', tsLoader, { ...emitted, ...commonjs }),
  ),
  ...under('webpack with babel-loader', 'webpack', (project) => webpack(project, 'babel-loader')),
  ...[
    ['tsx', 'tsx', node],
    ['tsx on Node 24', '.node24/bin/node', node24],
  ].flatMap(([name, uses, run]) => [
    ...under(`${name}, in a commonjs project`, uses, run, commonjs),
    ...['module', 'commonjs'].flatMap((type) =>
      only(
        'legacy',
        under(`${name}, loaded first, in a ${type} project`, uses, (project) => run(project, tsxFirst), { type }),
      ),
    ),
  ]),
  ...underOldest('esbuild', esbuild),
  ...underOldest('vite', vite),
  ...underOldest('webpack', webpack),
  ...underOldest('tsx', node),
  ...underOldest('tsx', node24).map((each) => ({ ...each, name: `${each.name}, on Node 24` })),
];
