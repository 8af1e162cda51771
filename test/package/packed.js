// Packs and installs the package as a user would get it. The toolchain runs use this too.
import { spawnSync } from 'node:child_process';
import { cpSync, existsSync, mkdirSync, mkdtempSync, readFileSync, realpathSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const checkout = fileURLToPath(new URL('../..', import.meta.url));
export const manifest = JSON.parse(readFileSync(join(checkout, 'package.json'), 'utf8'));

/** Each entry point's import name, with its conditions from `exports`. */
export const entryPoints = Object.entries(manifest.exports)
  .filter(([path]) => path !== './package.json')
  .map(([path, conditions]) => ({ name: manifest.name + path.slice(1), conditions }));

export const temporaryFolder = () => realpathSync(mkdtempSync(join(tmpdir(), 'tenon-')));

/** Returns a command's standard output, or throws with all that it printed. */
export function run(cwd, command, ...args) {
  // NODE_PATH could lend the program a package that it has not installed.
  const env = { ...process.env, NODE_PATH: '', NO_COLOR: '1' };
  const { error, status, stdout, stderr } = spawnSync(command, args, { cwd, env, encoding: 'utf8', timeout: 600_000 });
  if (error || status !== 0) {
    const outcome = error?.message ?? `exit code ${status}`;
    throw new Error(`${[command, ...args].join(' ')}: ${outcome}\n${stdout ?? ''}${stderr ?? ''}`);
  }
  return stdout;
}

export function requireBuild() {
  if (!existsSync(join(checkout, manifest.types))) throw new Error('The package is not built. Run "npm run build".');
}

/** Packs a copy without `prepare`, which would rebuild dist/ while other tests are reading it. */
export function pack(folder) {
  requireBuild();
  const copy = join(folder, 'package');
  for (const path of [...manifest.files, 'README.md', 'LICENSE']) {
    if (existsSync(join(checkout, path))) cpSync(join(checkout, path), join(copy, path), { recursive: true });
  }
  const scripts = { ...manifest.scripts, prepare: undefined };
  writeFileSync(join(copy, 'package.json'), JSON.stringify({ ...manifest, scripts }, null, 2));
  run(copy, 'npm', 'pack', '--pack-destination', folder);
  return join(folder, `${manifest.name}-${manifest.version}.tgz`);
}

/** Makes an empty project and installs `packages` in it. */
export function install(project, ...packages) {
  mkdirSync(project, { recursive: true });
  writeFileSync(join(project, 'package.json'), '{ "private": true, "type": "module" }');
  run(project, 'npm', 'install', '--prefer-offline', '--no-audit', '--no-fund', ...packages);
  return project;
}
