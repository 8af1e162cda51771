// The commands of the manual as they are typed, in a new project that installs its own packages.
import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { cpSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { install, pack, run, temporaryFolder } from '../../package/packed.js';
import { here, tool } from '../project.js';

/** Runs a command line, and returns its exit code and all that it printed. */
function typed(folder, line, env = {}) {
  const settings = { cwd: folder, shell: true, encoding: 'utf8', env: { ...process.env, NO_COLOR: '1', ...env } };
  const { status, stdout, stderr } = spawnSync(line, settings);
  return { status, text: stdout + stderr };
}

/** Checks that `line` fails with a command, runs that command, and returns what `line` then does. */
function followAdvice(folder, line, advice) {
  const { status, text } = typed(folder, line);
  assert.notEqual(status, 0);
  assert.ok(text.includes(advice), text);
  run(folder, ...advice.split(' '), '--prefer-offline', '--no-audit', '--no-fund');
  return typed(folder, line);
}

const inNewProject = (name, packages, check) => ({
  name: `plugin: ${name}`,
  run() {
    const base = temporaryFolder();
    try {
      const folder = install(join(base, 'project'), pack(base), ...packages);
      cpSync(join(here, 'plugin/program'), join(folder, 'src'), { recursive: true });
      check(folder);
    } finally {
      rmSync(base, { recursive: true });
    }
  },
});

const READERS = 'npm install -D oxc-parser@0.163 oxc-resolver@11';

export const commands = [
  inNewProject('tenon check src/app.ts, after the command that it advises', [], (folder) => {
    const line = 'npx tenon check src/app.ts';
    const passed = followAdvice(folder, line, `${READERS} tsx@4`);
    assert.equal(passed.status, 0, passed.text);
    assert.match(typed(folder, 'npx tenon why src/app.ts Db').text, /Orders .*src\/orders\.ts:16\n/);

    const app = join(folder, 'src/app.ts');
    writeFileSync(app, readFileSync(app, 'utf8').replace(/ *bind\(Clock\).*\n/, ''));
    const onNode24 = { PATH: `${tool('.node24/bin')}:${process.env.PATH}` };
    for (const type of ['module', 'commonjs']) {
      writeFileSync(join(folder, 'package.json'), JSON.stringify({ type }));
      for (const env of [{}, { NODE_OPTIONS: '--import tsx' }, onNode24]) {
        const { status, text } = typed(folder, line, env);
        assert.equal(status, 1, text);
        assert.match(text, /Nothing is bound to Clock[^]*Orders .*src\/orders\.ts:16\n/);
      }
    }
  }),
  inNewProject('Node, after each command that is advised', ['tsx@4.7'], (folder) => {
    const line = 'node --import tenon-di/register --import tsx src/main.ts';
    followAdvice(folder, line, 'npm install -D tsx@4');
    assert.equal(followAdvice(folder, line, READERS).status, 0);
  }),
  inNewProject('Vite, after each command that is advised', ['vite@8', 'oxc-parser@0.99'], (folder) => {
    writeFileSync(
      join(folder, 'vite.config.js'),
      `import tenon from 'tenon-di/vite'; export default { plugins: [tenon()] };`,
    );
    const line = 'npx vite build --ssr src/main.ts && node dist/main.js';
    followAdvice(folder, line, READERS);
    assert.equal(followAdvice(folder, line, 'npm install -D esbuild@0.28').status, 0);
  }),
];
