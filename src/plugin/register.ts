// node --import tenon-di/register --import tsx main.ts
import Module, { type LoadFnOutput, type LoadHookContext } from 'node:module';
import { join } from 'node:path';
import { checkHost, isCandidate, manifestOf, Sources, versionIn } from './index.js';

type SyncLoad = (url: string, context: LoadHookContext) => LoadFnOutput;

/** The parts of `node:module` that the types of Node 20 lack. */
interface Internals {
  prototype: { load(path: string): void };
  registerHooks?(hooks: { load(url: string, context: LoadHookContext, nextLoad: SyncLoad): LoadFnOutput }): void;
}

/** The folder that places are relative to: the one in which the process started. */
export const root: string = process.cwd();

/** From these versions on, tsx runs its hooks on the main thread. Ours must be on the same thread as its. */
function hasSoundSyncHooks(): boolean {
  const version = process.versions.node;
  const since = { 22: '22.22.3', 23: '24', 24: '24.11.1' }[parseInt(version)] ?? '25.1';
  return version.localeCompare(since, 'en', { numeric: true }) >= 0;
}

function hookIntoRequire(sources: Sources, { prototype }: Internals): void {
  const { load } = prototype;
  prototype.load = function (path) {
    if (isCandidate(path)) sources.expect(path);
    try {
      load.call(this, path);
    } finally {
      sources.forget(path);
    }
  };
}

function hookIntoImport(sources: Sources, { registerHooks }: Internals): void {
  if (registerHooks && hasSoundSyncHooks()) {
    registerHooks({
      load(url, given, nextLoad) {
        const { context, finish } = sources.prepare(url, given);
        return finish(nextLoad(url, context));
      },
    });
  } else if (Module.register) Module.register('./node-hooks.js', { parentURL: import.meta.url, data: root });
  else throw new Error(`tenon-di/register needs Node 20.19 or later, and this is ${process.version}.`);
}

/** A project may hold tsx only because another tool does, so it is checked only if Node was told to load it. */
function checkTsx(): void {
  const isUsed = /\btsx\b/.test([...process.execArgv, process.env.NODE_OPTIONS].join(' '));
  const manifest = isUsed && manifestOf('tsx', join(root, 'package.json'));
  if (manifest) checkHost('tsx', versionIn(manifest));
}

// A second registration, as from both NODE_OPTIONS and the command line, would only cost time.
const REGISTERED = Symbol.for('tenon-di.register');
if (!(REGISTERED in globalThis)) {
  Object.defineProperty(globalThis, REGISTERED, { value: true });
  checkTsx();
  const sources = new Sources(root);
  hookIntoRequire(sources, Module as unknown as Internals);
  hookIntoImport(sources, Module as unknown as Internals);
}
