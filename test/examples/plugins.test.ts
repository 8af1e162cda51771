import { execFileSync } from 'node:child_process';
import { mkdirSync, readdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { compileExample } from './compile.js';

let folder: string;
let temporary: string;
beforeAll(() => {
  folder = compileExample('plugins');
  mkdirSync((temporary = join(folder, 'tmp')));
});
afterAll(() => rmSync(folder, { recursive: true, force: true }));

/** Throws unless the process exits by itself with 0, which a feature's timer would prevent. */
function node(...args: string[]) {
  const env = { TMPDIR: temporary, TEMP: temporary };
  return execFileSync(process.execPath, args, { cwd: folder, env, encoding: 'utf8', timeout: 60_000 })
    .trimEnd()
    .split('\n');
}

function script(body: string) {
  const prelude = "import { app } from './app.js'; import { Features, Host } from './host.js';";
  return node('--expose-gc', '--input-type=module', '-e', prelude + body);
}

test('the host loads features, runs their commands and releases what they held', () => {
  expect(node('main.js')).toEqual([
    '> help',
    'commands: help',
    'notes: folder created',
    'clock: timer started',
    '> help',
    'commands: help, note, notes, uptime',
    '> note sharpen the chisels',
    'noted',
    '> notes',
    'sharpen the chisels',
    'notes: folder removed',
    '> notes',
    'unknown command: notes',
    '> uptime',
    'up 0 minutes',
    'clock: timer stopped',
  ]);
  expect(readdirSync(temporary)).toEqual([]);
});

test('a feature that is loaded again starts afresh', () => {
  const lines = script(`
    const host = app.get(Host);
    await host.load('notes');
    await host.run('note', 'old');
    await host.unload('notes');
    await host.load('notes');
    console.log(await host.run('notes'));
    await app.dispose();`);
  expect(lines.slice(2)).toEqual(['notes: folder created', 'no notes', 'notes: folder removed']);
});

test("an unloaded feature's services can be collected while the host lives on", () => {
  const lines = script(`
    const host = app.get(Host);
    await host.load('clock');
    const uptime = await host.commands().then((commands) => new WeakRef(commands.get('uptime')));
    const report = async () => {
      await new Promise(setImmediate);
      gc();
      console.log(uptime.deref() ? 'held' : 'collected');
    };
    await report();
    await host.unload('clock');
    await report();
    console.log(await host.run('help'));`);
  expect(lines).toEqual(['clock: timer started', 'held', 'clock: timer stopped', 'collected', 'commands: help']);
});

test('a feature that fails to start leaves nothing behind', () => {
  const lines = script(`
    import { bind, defineModule } from 'tenon-di';
    import clock from './features/clock.js';
    const failing = bind('link').toAsyncFactory([], () => Promise.reject(new Error('offline')), { lifetime: 'singleton', eager: true });
    const loader = async () => ({ default: defineModule('broken', [clock, failing]) });
    const host = app.fork([bind(Features).toValue(new Map([['broken', loader]]))]).get(Host);
    await host.load('broken').catch((error) => console.log(error.code));
    console.log(await host.run('help'));`);
  expect(lines).toEqual(['clock: timer started', 'clock: timer stopped', 'CREATION_FAILED', 'commands: help']);
});
