// The optional packages that the plugin needs. Each is loaded on first use, so importing an entry point needs none.
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import type * as Esbuild from 'esbuild';
import type * as Parser from 'oxc-parser';
import type * as Resolver from 'oxc-resolver';

interface Packages {
  'oxc-parser': typeof Parser;
  'oxc-resolver': typeof Resolver;
  esbuild: typeof Esbuild;
}

/** The tools that the plugin runs in. */
type Host = 'esbuild' | 'vite' | 'webpack' | 'tsx';

/** The oldest version of each package that works, and the one that the advice installs. */
const VERSIONS: Record<keyof Packages | Host, { oldest: string; tested: string }> = {
  'oxc-parser': { oldest: '0.130', tested: '0.163' },
  'oxc-resolver': { oldest: '11.20', tested: '11' },
  esbuild: { oldest: '0.21', tested: '0.28' },
  vite: { oldest: '5', tested: '8' },
  webpack: { oldest: '5.75', tested: '5' },
  tsx: { oldest: '4.19', tested: '4' },
};

/** What every entry point needs. */
export const READERS = ['oxc-parser', 'oxc-resolver'] as const;

/** The command that installs versions of these packages that work. */
export const installCommand = (names: readonly (keyof typeof VERSIONS)[]): string =>
  `npm install -D ${names.map((name) => `${name}@${VERSIONS[name].tested}`).join(' ')}`;

function isOlder(version: string, oldest: string): boolean {
  const [major = 0, minor = 0] = version.split('.').map(Number);
  const [oldestMajor = 0, oldestMinor = 0] = oldest.split('.').map(Number);
  return major === oldestMajor ? minor < oldestMinor : major < oldestMajor;
}

function checkVersion(name: keyof typeof VERSIONS, version: string, command: string): void {
  const { oldest } = VERSIONS[name];
  if (isOlder(version, oldest)) {
    throw new Error(`The tenon-di plugin needs ${name} ${oldest} or later, and found ${version}.\nRun: ${command}`);
  }
}

/** Refuses a version of a host that the plugin does not work in. */
export const checkHost = (name: Host, version: string): void => checkVersion(name, version, installCommand([name]));

/** The version in a package's manifest. */
export const versionIn = (manifest: string): string =>
  (JSON.parse(readFileSync(manifest, 'utf8')) as { version: string }).version;

/** The manifest of a package, as the file or URL `from` sees it. */
export function manifestOf(name: string, from: string): string | undefined {
  try {
    return createRequire(from).resolve(`${name}/package.json`);
  } catch {
    return undefined;
  }
}

const loaded = new Map<string, unknown>();

/** Loads a package from the project at `root` or, failing that, from beside this one. */
export function loadPackage<Name extends keyof Packages>(name: Name, root: string): Packages[Name] {
  const id = `${name} ${root}`;
  if (!loaded.has(id)) loaded.set(id, findAndLoad(name, root));
  return loaded.get(id) as Packages[Name];
}

function findAndLoad(name: keyof Packages, root: string): unknown {
  const manifest = manifestOf(name, join(root, 'package.json')) ?? manifestOf(name, import.meta.url);
  const command = installCommand(name === 'esbuild' ? [name] : READERS);
  const fix = `Run: ${command}`;
  if (!manifest) {
    const purpose = name === 'esbuild' ? 'to compile standard decorators' : 'to read your source';
    throw new Error(`The tenon-di plugin needs ${name} ${purpose}, and it is not installed.\n${fix}`);
  }
  const version = versionIn(manifest);
  checkVersion(name, version, command);
  try {
    return createRequire(manifest)(name);
  } catch (cause) {
    const isOldNode = (cause as NodeJS.ErrnoException).code === 'ERR_REQUIRE_ESM';
    const advice = isOldNode ? `It needs Node 20.19, 22.12 or later, and this is ${process.version}.` : fix;
    throw new Error(`The tenon-di plugin cannot load ${name} ${version}.\n${advice}`, { cause });
  }
}
