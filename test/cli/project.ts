// A user's project in a temporary folder, in which the built command is run.
import { spawnSync, type SpawnSyncOptions } from 'node:child_process';
import { mkdirSync, mkdtempSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { afterAll } from 'vitest';

export const checkout = fileURLToPath(new URL('../..', import.meta.url));
export const command = join(checkout, 'dist/cli.js');
export const folder = mkdtempSync(join(tmpdir(), 'tenon-cli-'));

mkdirSync(join(folder, 'node_modules'));
symlinkSync(checkout, join(folder, 'node_modules/tenon-di'), 'junction');
symlinkSync(join(checkout, 'node_modules/tsx'), join(folder, 'node_modules/tsx'), 'junction');
writeFileSync(join(folder, 'package.json'), '{ "type": "module" }');
afterAll(() => rmSync(folder, { recursive: true }));

export function write(name: string, text: string) {
  writeFileSync(join(folder, name), text);
  return name;
}

let modules = 0;

/** Writes a module in which `service(name, deps, lifetime)` makes a binding that must never be built. */
export const moduleOf = (body: string) =>
  write(
    `module${modules++}.js`,
    `import { bind, Container, defineModule, defineScope, Injectable, lazy, provider, token } from 'tenon-di';
    const service = (key, deps = [], lifetime = 'transient') =>
      bind(key).toFactory(deps, () => process.abort(), { lifetime });
    ${body}`,
  );

export const appOf = (parts: string) => moduleOf(`export const app = new Container([${parts}]);`);

export function tenon(args: string[], options: SpawnSyncOptions = {}) {
  const result = spawnSync(process.execPath, [command, ...args], {
    cwd: folder,
    timeout: 100_000,
    maxBuffer: Infinity,
    ...options,
    encoding: 'utf8',
  });
  if (result.error) throw result.error;
  return { status: result.status, stdout: result.stdout, stderr: result.stderr };
}

/** What a run looks like when the command could not do its work. */
export function refusal(args: string[]) {
  const { status, stdout, stderr } = tenon(args);
  if (status !== 2 || stdout !== '') throw new Error(`Expected a refusal, got exit code ${status}: ${stdout}${stderr}`);
  return stderr;
}
