import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { closeSync, openSync } from 'node:fs';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { setTimeout } from 'node:timers/promises';
import { describe, expect, it } from 'vitest';
import { appOf, command, folder, moduleOf, refusal, tenon, write } from './project.js';

const one = `new Container([service('A')])`;
const two = `new Container([service('A'), service('B')])`;
const passed = { status: 0, stdout: 'No problems in 1 service.\n', stderr: '' };

describe('finding the container', () => {
  it.each([
    ['the default export before any other', `export default ${one}; export const other = ${two};`],
    ['the only container among the exports', `export const port = 80, app = ${one};`],
    ['one container under two names', `export const app = ${one}, alias = app;`],
    ['a container made after a top-level await', `await 0; export const app = ${one};`],
  ])('takes %s', (_, body) => {
    expect(tenon(['check', moduleOf(body)])).toEqual(passed);
  });

  it.each([
    ['whole.cjs', 'module.exports = app;'],
    ['named.cjs', 'exports.app = app;'],
    ['computed.cjs', "module.exports = { ['a' + 'pp']: app };"],
    ['compiled.cjs', "Object.defineProperty(exports, '__esModule', { value: true }); exports.default = app;"],
  ])('takes the CommonJS module %s', (name, exporting) => {
    const making = `const { bind, Container } = require('tenon-di'); const app = new Container([bind('A').toValue(1)]);`;
    expect(tenon(['check', write(name, making + exporting)])).toEqual(passed);
  });

  const several = moduleOf(`
    export const web = ${two}, worker = ${one}, later = Promise.resolve(worker), create = () => worker, port = 80;`);

  it('takes the container, or the promise of one, that --export names', () => {
    expect(tenon(['check', several, '--export', 'worker'])).toEqual(passed);
    expect(tenon(['check', several, '--export', 'later'])).toEqual(passed);
  });

  it('says what the module exports when it cannot choose', () => {
    expect(refusal(['check', several])).toContain('several containers: web and worker.\nPick one with --export.');
    expect(refusal(['check', several, '--export', 'constructor'])).toContain(
      'has no export "constructor". It exports create, later, port, web and worker.',
    );
    expect(refusal(['check', moduleOf('export const port = 80;')])).toContain('no container. It exports port.');
    expect(refusal(['check', moduleOf('')])).toContain('no container. It exports nothing.');
  });

  it('refuses an export that is not a container', () => {
    expect(refusal(['check', several, '--export', 'port'])).toMatch(/"port" of \S+ is not a container/);
    expect(refusal(['check', several, '--export', 'create'])).toContain('export what it returns');
  });
});

describe('loading the module', () => {
  it('takes an absolute path with characters that mean something in a URL', () => {
    const file = write('my #1 100%?.js', `export * from './${appOf(`service('A')`)}';`);
    expect(tenon(['check', join(folder, file)])).toEqual(passed);
  });

  it('tells a missing file from a folder and from a missing import', () => {
    expect(refusal(['check', 'gone.js'])).toMatch(/^tenon: There is no file \S+gone\.js\.\n/);
    expect(refusal(['check', '.'])).toContain('is a folder');
    expect(refusal(['check', moduleOf(`import './lost.js';`)])).toMatch(/failed while loading\.\n\n.*lost\.js.*\n$/);
  });

  it('shows what the module throws, and where', () => {
    expect(refusal(['check', moduleOf(`throw new Error('no config');`)])).toMatch(/no config\n\s+at .*module\d+\.js/);
    expect(refusal(['check', moduleOf(`throw null;`)])).toContain('failed while loading.\n\nnull');
  });

  it("takes TypeScript through the user's loader, and says how without one", () => {
    const file = write(
      'app.ts',
      `import { Container, Injectable } from 'tenon-di';
      @Injectable({ deps: [] }) class Db { size: number = 1 }
      export const app = new Container([Db]);`,
    );
    expect(refusal(['check', file])).toContain('NODE_OPTIONS="--import tsx"');
    expect(tenon(['check', file], { env: { ...process.env, NODE_OPTIONS: '--import tsx' } })).toEqual(passed);
  });

  it('hides its own arguments from the module', () => {
    const file = moduleOf(`(await import('node:util')).parseArgs(); export const app = ${one};`);
    expect(tenon(['check', file, '--export', 'app'])).toEqual(passed);
  });

  it.each([
    ['exits', 'process.exit(0);'],
    ['waits for ever', 'await new Promise(() => {});'],
    ['crashes', `setTimeout(() => { throw new Error('late'); }); await new Promise(() => {});`],
  ])('does not pass a module that %s', (_, body) => {
    expect(refusal(['check', moduleOf(`export const app = ${one}; ${body}`)])).toContain('The process ended before');
  });
});

describe('output', () => {
  const busy = moduleOf(`
    import { createServer } from 'node:net';
    createServer().listen(0, '127.0.0.1');
    setInterval(() => {}, 1000);
    console.log('starting');
    export const app = new Container(Array.from({ length: 10000 }, (_, i) => service('Service' + i)));`);
  const start = () => spawn(process.execPath, [command, 'graph', busy, '--format', 'json'], { cwd: folder });

  it('reaches a slow reader whole and unmixed with logs, and then the command exits despite open handles', async () => {
    const child = start();
    const closed = once(child, 'close');
    await once(child.stdout, 'readable');
    await setTimeout(300);
    const [stdout, stderr] = await Promise.all([text(child.stdout), text(child.stderr)]);
    expect(JSON.parse(stdout).nodes).toHaveLength(10_000);
    expect(stderr).toBe('starting\n');
    expect(await closed).toEqual([0, null]);
  });

  it('ends quietly when the reader stops early', async () => {
    const child = start();
    child.stdout.once('data', () => child.stdout.destroy());
    expect(await Promise.all([text(child.stderr), once(child, 'close')])).toEqual(['starting\n', [0, null]]);
  });

  it('fails when it cannot be written', () => {
    const readOnly = openSync(join(folder, write('out.txt', '')), 'r');
    const { status, stderr } = tenon(['--help'], { stdio: ['ignore', readOnly, 'pipe'] });
    closeSync(readOnly);
    expect(status).toBe(2);
    expect(stderr).toMatch(/^tenon: Cannot write the output: EBADF/);
  });
});
