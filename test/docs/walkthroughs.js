// The pages that build a project, followed from the packed package. Run it with: npm run test:manual
import assert from 'node:assert/strict';
import { mkdirSync, readdirSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { after, it } from 'node:test';
import { checkout, install, pack, run, temporaryFolder } from '../package/packed.js';
import { launch } from '../toolchains/chromium.js';
import { config, tool } from '../toolchains/project.js';
import { eventually, start } from '../toolchains/running.js';
import { follow, stepsOf } from './follow.js';

const folder = temporaryFolder();
const tarball = pack(folder);
after(() => rmSync(folder, { recursive: true }));

const write = (project, name, text) => writeFileSync(join(project, name), text);

/** A project that has the package, the tools of the toolchain runs and the settings for legacy decorators. */
function projectWithTools(name, compilerOptions) {
  const project = install(join(folder, name, 'project'), tarball);
  symlinkSync(tool('.'), join(folder, name, 'node_modules'));
  const settings = JSON.parse(config('tsconfig.legacy.json')).compilerOptions;
  const shared = { skipLibCheck: true, isolatedModules: true, types: [] };
  write(project, 'tsconfig.json', JSON.stringify({ compilerOptions: { ...settings, ...shared, ...compilerOptions } }));
  return project;
}

const bundled = { module: 'ESNext', moduleResolution: 'Bundler' };
const typeCheck = (project, ...flags) =>
  run(project, process.execPath, tool('typescript/bin/tsc'), '--noEmit', ...flags);

const walkthroughs = {
  async 'mock-modules.md'(t, path) {
    const project = projectWithTools('mocks');
    write(project, 'package.json', '{}');
    await follow(t, path, project, tarball);
    typeCheck(project, '--module', 'ESNext', '--moduleResolution', 'Bundler');
  },

  async 'hot-reload.md'(t, path) {
    const project = projectWithTools('reload', bundled);
    await follow(t, path, project, tarball);
    await reloadInPage(t, project);
    typeCheck(project);
  },
};

/** Puts a page around the guide's page/app.ts, and edits a service twice while Chromium shows it. */
async function reloadInPage(t, project) {
  const writeTicker = (version) =>
    write(
      project,
      'page/ticker.ts',
      `import { Injectable } from 'tenon-di';
      @Injectable({ lifetime: 'singleton' })
      export class Ticker {
        constructor() { console.info('start ${version}'); }
        dispose() { console.info('stop ${version}'); }
      }`,
    );
  writeTicker(1);
  write(
    project,
    'page/main.ts',
    `import { app } from './app';
    import { Ticker } from './ticker';
    app.get(Ticker);
    import.meta.hot?.accept();`,
  );
  write(project, 'index.html', '<script type="module" src="/page/main.ts"></script>');

  const vite = start(t, project, process.execPath, tool('vite/bin/vite.js'), '--host', '127.0.0.1', '--port', '0');
  const browser = await launch();
  t.after(() => browser.close());
  const page = await browser.newPage();
  const lines = [];
  page.on('console', (line) => line.type() === 'info' && lines.push(line.text()));
  async function logs(...expected) {
    await eventually(() => assert.deepEqual([...lines].sort(), expected), 20_000);
    lines.length = 0;
  }

  await page.goto(await vite.address());
  await logs('start 1');
  for (const version of [2, 3]) {
    writeTicker(version);
    await logs(`start ${version}`, `stop ${version - 1}`);
  }
}

it("README.md's first program runs by its own commands", (t) => {
  const project = join(folder, 'readme');
  mkdirSync(project);
  const steps = stepsOf(readFileSync(join(checkout, 'README.md'), 'utf8'));
  write(project, 'main.mts', steps.find((step) => step.language === 'ts').text);
  return follow(t, 'README.md', project, tarball);
});

for (const name of readdirSync(join(checkout, 'docs/guides'))) {
  const path = `docs/guides/${name}`;
  if (!stepsOf(readFileSync(join(checkout, path), 'utf8')).some((step) => step.file)) continue;
  it(`${path} works as it is written`, (t) => {
    if (walkthroughs[name]) return walkthroughs[name](t, path);
    // The page sets its project up itself.
    mkdirSync(join(folder, name));
    return follow(t, path, join(folder, name), tarball);
  });
}
