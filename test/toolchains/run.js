// Runs the conformance program on the packed package under every toolchain. Arguments pick runs by name:
//   node test/toolchains/run.js babel deno
import assert from 'node:assert/strict';
import { readdirSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { checkout, run as output, temporaryFolder } from '../package/packed.js';
import { browser } from './browser.js';
import { policy } from './chromium.js';
import { compilers } from './compilers.js';
import { downLevelled } from './down-levelled.js';
import { commands } from './plugin/commands.js';
import { hosts } from './plugin/hosts.js';
import { shapes } from './plugin/shapes.js';
import { watchers } from './plugin/watch.js';
import { config, here, projectsIn, tool } from './project.js';
import { runtimes } from './runtimes.js';

const manual = {
  name: 'docs/toolchains.md shows the settings that these runs use',
  run() {
    const page = readFileSync(join(checkout, 'docs/toolchains.md'), 'utf8');
    for (const name of readdirSync(join(here, 'config'))) {
      assert.ok(page.includes(config(name)), `it lacks config/${name}`);
    }
    assert.ok(page.includes(policy), 'it lacks the content security policy');
  },
};

const plugin = [...hosts, ...shapes, ...watchers, ...commands];

const words = process.argv.slice(2).map((word) => word.toLowerCase());
const chosen = [...compilers, ...downLevelled, ...runtimes, ...browser, ...plugin, manual].filter(
  ({ name }) => words.length === 0 || words.some((word) => name.toLowerCase().includes(word)),
);
if (chosen.length === 0) throw new Error(`No run has ${words.join(' or ')} in its name.`);

/** `name` is an npm package or a Node executable. */
function versionOf(name) {
  if (name.endsWith('/bin/node')) return output(here, tool(name), '-p', 'process.versions.node').trim();
  return JSON.parse(readFileSync(tool(`${name}/package.json`), 'utf8')).version;
}

const folder = temporaryFolder();
let failed = 0;
try {
  const newProject = projectsIn(folder);
  for (const { name, uses, dialect, run } of chosen) {
    const details = dialect ? [dialect] : [];
    const title = () => (details.length ? `${name} (${details.join(', ')})` : name);
    try {
      if (uses) details.unshift(versionOf(uses));
      await run(dialect && newProject(dialect));
      console.log(`ok      ${title()}`);
    } catch (error) {
      failed++;
      console.log(`FAILED  ${title()}\n${error.message.replace(/^/gm, '        ')}`);
    }
  }
} finally {
  rmSync(folder, { recursive: true });
}

console.log(`\n${chosen.length - failed} passed, ${failed} failed`);
process.exitCode = failed ? 1 : 0;
