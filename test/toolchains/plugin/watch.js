// Watch mode under each tool. A project is edited step by step, and the running program must follow.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { launch } from '../chromium.js';
import { tool } from '../project.js';
import {
  bin,
  ESBUILD_OPTIONS,
  inBothDialects,
  only,
  useOldest,
  writeAll,
  writeViteConfig,
  writeWebpackConfig,
} from './tools.js';

const DI = `import { Container, Injectable, token, type Lazy } from 'tenon-di';`;
const service = (imports, head, parameters) =>
  `${DI} ${imports} @Injectable() export class ${head} { constructor(${parameters}) {} }`;
const user = (imports, type) => ({ 'src/user.ts': service(imports, 'User', `readonly x?: ${type}`) });
const main = (imports = '') => ({
  'src/main.ts': `${DI} import { User } from './user.js'; ${imports}
    const { x } = new Container().get(User) as any;
    console.log('got ' + (x?.get?.() ?? x)?.constructor.name.replace(/^_|\\$?\\d+$/g, '') + '.');`,
});

/** Each step's edits, and the class that `User` then gets. */
const STEPS = [
  [
    'Db',
    {
      ...main(),
      ...user(`import type { Db } from './db.js';`, 'Db'),
      'src/db.ts': service('', 'Db', ''),
      'src/store.ts': 'export interface Store {}',
    },
  ],
  // A changed constructor.
  ['undefined', user(`import type { Store } from './store.js';`, 'Store')],
  // A file that was only read for its types.
  ['Store', { 'src/store.ts': service('', 'Store', '') }],
  // An import that is written before its file.
  ['undefined', user(`import type { Later } from './later.js';`, 'Later')],
  [
    'Later',
    {
      'src/child.ts': `${DI} import { User } from './user.js'; @Injectable({ deps: [] }) export class Child extends User {}`,
      'src/hub.ts': service(`import type { Child } from './child.js';`, 'Hub', 'child: Lazy<Child>'),
      'src/later.ts': service('', 'Later', ''),
      ...main(`import './hub.js';`),
    },
  ],
  // A cycle, after which hub.ts must hand its key over although it has not changed.
  ['Hub', user(`import type { Hub } from './hub.js';`, 'Lazy<Hub>')],
];

/** Makes each edit, and waits for `output.text` to show its result. */
async function follow(project, output) {
  for (const [i, [expected, files]] of STEPS.entries()) {
    if (i > 0) {
      // A watcher may start only after the build has been reported.
      await sleep(700);
      output.text = '';
      writeAll(project, files);
    }
    for (const end = Date.now() + 40_000; !output.text.includes(`got ${expected}.`); await sleep(50)) {
      if (Date.now() > end) throw new Error(`Step ${i + 1} did not give ${expected}:\n${output.text}`);
    }
  }
}

/** Runs Node with `args` in the project, until `use` has finished with what it prints. */
async function whileRunning(project, args, use) {
  writeAll(project, STEPS[0][1]);
  const child = spawn(process.execPath, args, { cwd: project.folder, env: { ...process.env, NO_COLOR: '1', CI: '' } });
  const exited = once(child, 'exit');
  const output = { text: '' };
  for (const stream of [child.stdout, child.stderr]) stream.on('data', (chunk) => (output.text += chunk));
  try {
    await use(output);
  } finally {
    child.kill();
    await exited;
  }
}

const watching = (project, ...args) => whileRunning(project, args, (output) => follow(project, output));

/** `script` starts a watcher, and calls `run(file)` after each build. */
function watchingWith(project, script) {
  project.write(
    'watch.js',
    `import { spawnSync } from 'node:child_process';
    const run = (file) => void spawnSync(process.execPath, [file], { stdio: 'inherit' });
    ${script}`,
  );
  return watching(project, 'watch.js');
}

const esbuild = (project) =>
  watchingWith(
    project,
    `import { context } from 'esbuild';
    import tenon from 'tenon-di/esbuild';
    const options = ${ESBUILD_OPTIONS};
    options.plugins.push({ name: 'run', setup: (build) => build.onEnd(() => run('out/main.js')) });
    await (await context(options)).watch();`,
  );

function webpack(project) {
  writeWebpackConfig(project, 'swc-loader');
  return watchingWith(
    project,
    `import webpack from 'webpack';
    import config from './webpack.config.cjs';
    webpack(config).watch({}, (error) => (error ? console.log(error) : run('dist/main.cjs')));`,
  );
}

function viteBuild(project) {
  writeViteConfig(project);
  return watchingWith(
    project,
    `import { build } from 'vite';
    const watcher = await build({ build: { ssr: 'src/main.ts', outDir: 'out', watch: {} } });
    watcher.on('event', ({ code }) => code === 'END' && run('out/main.js'));`,
  );
}

function vitest(project) {
  writeViteConfig(project);
  project.write('src/main.test.ts', `import { test } from 'vitest'; import './main.js'; test('runs', () => {});`);
  return watching(project, tool('.bin/vitest'), '--watch', '--reporter=default');
}

async function viteInChromium(project) {
  writeViteConfig(project);
  project.write('index.html', '<!doctype html><script type="module" src="/src/main.ts"></script>');
  await whileRunning(project, [bin(project, 'vite'), '--host', '127.0.0.1', '--port', '0'], async (output) => {
    const address = () => /http:\/\/127\.0\.0\.1:\d+/.exec(output.text)?.[0];
    for (let tries = 0; !address() && tries < 800; tries++) await sleep(50);
    if (!address()) throw new Error(`Vite did not start:\n${output.text}`);
    const browser = await launch();
    try {
      const page = await browser.newPage();
      page.on('console', (message) => (output.text += `${message.text()}\n`));
      page.on('pageerror', (error) => (output.text += `${error.message}\n`));
      await page.goto(address());
      await follow(project, output);
    } finally {
      await browser.close();
    }
  });
}

const oldest = (run) => (project) => (useOldest(project), run(project));

export const watchers = [
  ['esbuild', 'esbuild', esbuild],
  ['webpack', 'webpack', webpack],
  ['the oldest webpack', '../oldest/node_modules/webpack', oldest(webpack)],
  ['vite build', 'vite', viteBuild],
  ['the oldest vite build', '../oldest/node_modules/vite', oldest(viteBuild)],
  ["Vite's server and Chromium", 'vite', viteInChromium],
  ["the oldest Vite's server and Chromium", '../oldest/node_modules/vite', oldest(viteInChromium)],
  ['Vitest', 'vitest', vitest],
  [
    'tsx',
    'tsx',
    (project) =>
      watching(project, tool('.bin/tsx'), 'watch', '--include', 'src', '--import', 'tenon-di/register', 'src/main.ts'),
  ],
].flatMap(([name, uses, run]) => only('standard', inBothDialects(`watch mode of ${name}`, uses, run)));
