// The peers live in this folder's own node_modules, so that they stay out of the main install.
import { execSync } from 'node:child_process';
import { existsSync, readFileSync, rmSync } from 'node:fs';
import { generated } from './generate.js';

function manifest(folder) {
  const file = new URL(`${folder}/package.json`, import.meta.url);
  return existsSync(file) ? JSON.parse(readFileSync(file, 'utf8')) : undefined;
}

/** Runs `npm ci` unless the pinned versions are installed, and returns the version of everything measured. */
export function install() {
  const { dependencies } = manifest('.');
  if (Object.entries(dependencies).some(([name, version]) => manifest(`node_modules/${name}`)?.version !== version)) {
    // npm writes to standard error, which leaves standard output to the report.
    execSync('npm ci --ignore-scripts --no-audit --no-fund', {
      cwd: new URL('.', import.meta.url),
      stdio: ['ignore', 2, 2],
    });
    rmSync(generated, { recursive: true, force: true });
  }
  return { 'tenon-di': manifest('../..').version, ...dependencies };
}
