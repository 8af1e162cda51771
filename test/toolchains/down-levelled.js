// The ordinary classes alone, minified or compiled for old engines: that changes the text which the container reads.
import { symlinkSync } from 'node:fs';
import { judgeClasses } from './expected.js';
import { config, tool } from './project.js';

const tsc = (project) => {
  const options = { target: 'ES5', module: 'ESNext', moduleResolution: 'Bundler', lib: ['ESNext'] };
  const compilerOptions = { ...project.tsconfig.compilerOptions, ...options, skipLibCheck: true };
  project.write('tsconfig.json', { compilerOptions, files: ['src/classes.ts'] });
  project.node(tool('typescript/bin/tsc'));
};

const swc = (target, minify) => (project) => {
  const { jsc } = JSON.parse(config(`swcrc.${project.dialect}.json`));
  project.write('.swcrc', {
    minify,
    jsc: { ...jsc, target, ...(minify && { minify: { compress: true, mangle: true } }) },
  });
  project.node(tool('.bin/swc'), 'src/classes.ts', '--out-dir', 'out', '--strip-leading-paths');
};

const babel =
  (...more) =>
  (project) => {
    symlinkSync(tool('.'), project.path('node_modules'));
    const settings = JSON.parse(config(`babel.${project.dialect}.json`));
    project.write('babel.config.json', { ...settings, plugins: [...settings.plugins, ...more] });
    project.node(tool('@babel/cli/bin/babel.js'), 'src/classes.ts', '--out-file', 'out/classes.js');
  };

const esbuild = (project) =>
  project.run(tool('.bin/esbuild'), 'src/classes.ts', '--minify', '--target=es2015', '--outdir=out');

const parameters = '@babel/plugin-transform-parameters';

/** `lowered` builds move the default values of parameters into the function's body. */
const builds = [
  { name: 'tsc, down-levelled to ES5', uses: 'typescript', build: tsc, lowered: true },
  { name: 'SWC, minified', uses: '@swc/core', build: swc('es2022', true) },
  { name: 'SWC, down-levelled to ES5', uses: '@swc/core', build: swc('es5', false), lowered: true },
  { name: 'SWC, down-levelled to ES5 and minified', uses: '@swc/core', build: swc('es5', true), lowered: true },
  {
    name: 'Babel, with parameters down-levelled',
    uses: '@babel/core',
    build: babel(parameters),
    lowered: true,
  },
  { name: 'esbuild, down-levelled to ES2015 and minified', uses: 'esbuild', build: esbuild },
];

export const downLevelled = builds.flatMap(({ name, uses, build, lowered }) =>
  ['legacy', 'standard'].map((dialect) => ({
    name,
    uses,
    dialect,
    run(project) {
      build(project);
      project.write('out/main.js', "console.log(JSON.stringify((await import('./classes.js')).observeClasses()));");
      const metadata = dialect === 'legacy' && uses !== 'esbuild';
      judgeClasses(JSON.parse(project.node('out/main.js')), { metadata, lowered });
    },
  })),
);
