import { describe, expect, it } from 'vitest';
import { bundleOf, di, mustNotLoad, run, type Files, type Settings } from './project.js';

const keys = `${di}
  export interface Clock { now(): number }
  export const Clock = token<Clock>('Clock');
  export default Clock;`;

/** What a class gets for an optional parameter. Optional, because there a key that is missed would go unnoticed. */
async function given(imports: string, type: string, files: Files, binding = '', settings?: Settings) {
  const { x } = await run(
    {
      'src/keys.ts': keys,
      'src/user.ts': `${di} ${imports} @Injectable() export class User { constructor(readonly x?: ${type}) {} }`,
      'main.ts': `${di} import { User } from './src/user'; import { Clock } from './src/keys'; ${binding}
        export const { x } = new Container([bind(${binding ? 'Key' : 'Clock'}).toValue('bound')]).get(User);`,
      ...files,
    },
    settings,
  );
  return x;
}

const barrel = (text: string) => ({ 'src/lib/index.ts': text });
const fromBarrel = `import type { Clock } from './lib';`;

describe('a key in another file', () => {
  it.each<[string, string, string, Files?]>([
    ['a plain import', `import { Clock } from './keys';`, 'Clock'],
    ['import type', `import type { Clock } from './keys.js';`, 'Clock'],
    ['a rename', `import { type Clock as Time } from './keys.ts';`, 'Time'],
    ['a default import', `import type Time from './keys';`, 'Time'],
    ['a namespace import', `import type * as keys from './keys';`, 'keys.Clock'],
    ['an import in the type', '', `import('./keys').Clock`],
    ['import = require', `import type keys = require('./keys');`, 'keys.Clock'],
    ['an import alias', `import * as keys from './keys'; import Time = keys.Clock;`, 'Time'],
    ['a barrel', fromBarrel, 'Clock', barrel(`export { Clock } from '../keys';`)],
    ['export type', fromBarrel, 'Clock', barrel(`export type { Clock } from '../keys'; ${mustNotLoad}`)],
    ['export type *', fromBarrel, 'Clock', barrel(`export type * from '../keys.js';`)],
    [
      'an import and an export',
      fromBarrel,
      'Clock',
      barrel(`import type A from '../keys'; export type { A as Clock };`),
    ],
    ['export * as', `import type { all } from './lib';`, 'all.Clock', barrel(`export * as all from '../keys';`)],
    ['an alias', fromBarrel, 'Clock', barrel(`import type * as k from '../keys'; export type Clock = k.Clock;`)],
    ['a declaration file', fromBarrel, 'Clock', { 'src/lib.d.ts': `export type { Clock } from './keys';` }],
    [
      'barrels that export each other',
      fromBarrel,
      'Clock',
      { ...barrel(`export * from './b';`), 'src/lib/b.ts': `export * from './index'; export * from '../keys';` },
    ],
  ])('is found through %s', async (_, imports, type, files = {}) => {
    expect(await given(imports, type, files)).toBe('bound');
  });

  it('is found through a path alias, also one that the bundler does not know', async () => {
    const compilerOptions = { paths: { '@/*': ['./src/*'] } };
    const imports = `import type { Clock } from '@/keys';`;
    expect(await given(imports, 'Clock', {}, '', { compilerOptions })).toBe('bound');
    expect(await given(imports, 'Clock', {}, '', { compilerOptions, esbuild: { tsconfigRaw: {} } })).toBe('bound');
  });

  it('is found through the imports of package.json', async () => {
    const files = { 'package.json': '{ "imports": { "#src/*": "./src/*.ts" } }' };
    expect(await given(`import type { Clock } from '#src/keys';`, 'Clock', files)).toBe('bound');
  });

  it("knows the package's names under any name, and from a barrel", async () => {
    const { user } = await run({
      'di.ts': `export * from 'tenon-di'; export { Inject as Wire, type Lazy as Later } from 'tenon-di';`,
      'main.ts': `import * as tenon from 'tenon-di'; import { Wire, type Later, type Provider } from './di';
        @tenon.Injectable() class Db { name = 'db' }
        @tenon.Injectable() class User { @Wire() c!: tenon.Lazy<Db>; constructor(readonly a: Later<Db>, readonly b: Provider<Db>) {} }
        export const user = new tenon.Container().get(User);`,
    });
    expect([user.a, user.b, user.c].map((handle) => handle.get().name)).toEqual(['db', 'db', 'db']);
  });

  it("loads after the file's own imports", async () => {
    const { order } = await run({
      'log.ts': 'export const order: string[] = [];',
      'env.ts': `import { order } from './log'; order.push('env');`,
      'db.ts': `import { order } from './log'; order.push('db'); export class Db {}`,
      'main.ts': `import type { Db } from './db'\n${di}\nimport './env'\nexport { order } from './log'
        @Injectable() class User { constructor(db: Db) {} }`,
    });
    expect(order).toEqual(['env', 'db']);
  });
});

const lib = (files: Files): Files =>
  Object.fromEntries(Object.entries(files).map(([name, text]) => [`node_modules/lib/${name}`, text]));
const fromLib = `import type { Key } from 'lib';`;

describe('a class of a package or of a JavaScript file', () => {
  it.each<[string, string, Files]>([
    ['an ES module', fromLib, lib({ 'index.js': 'export class Key {}', 'index.d.ts': 'export declare class Key {}' })],
    ['no types', fromLib, lib({ 'index.js': 'exports.Key = class {}' })],
    [
      'export = and @types',
      fromLib,
      {
        ...lib({ 'index.js': 'module.exports = Object.assign(() => {}, { Key: class {} })' }),
        'node_modules/@types/lib/index.d.ts':
          'declare function l(): void; declare namespace l { class Key {} } export = l;',
      },
    ],
    [
      'a class as the whole module',
      `import type Key from 'lib';`,
      lib({ 'index.js': 'module.exports = class {}', 'index.d.ts': 'declare class Key {} export = Key;' }),
    ],
    [
      'a declaration file beside it',
      `import type { Key } from '../src/old.js';`,
      { 'src/old.js': 'export class Key {}', 'src/old.d.ts': 'export declare class Key {}' },
    ],
    ['Node itself', `import type { EventEmitter as Key } from 'node:events';`, {}],
  ])('is injected, given %s', async (_, imports, files) => {
    expect(await given(imports, 'Key', files, imports.replace('type ', '').replace('../', './'))).toBe('bound');
  });
});

describe('a type with no value', () => {
  const local = `import type { Key } from './key';`;
  const cases: [string, string, Files, Settings?][] = [
    ['an interface', local, { 'src/key.ts': `export interface Key {} ${mustNotLoad}` }],
    ['a plain import of one', local.replace('type ', ''), { 'src/key.ts': `export interface Key {} ${mustNotLoad}` }],
    ['a const enum', local, { 'src/key.ts': `export const enum Key { a } ${mustNotLoad}` }],
    ['a class that is exported as a type', local, { 'src/key.ts': `class Key {} export type { Key }; ${mustNotLoad}` }],
    ['a declared class', local, { 'src/key.ts': `export declare class Key {} ${mustNotLoad}` }],
    ['a declaration file', local, { 'src/key.d.ts': 'export declare class Key {}' }],
    ['a schema of the same name', local, { 'src/key.ts': 'export const Key = Object({}); export type Key = {};' }],
    ['a file that is missing', local, {}],
    ['a types-only package', fromLib, lib({ 'package.json': '{ "main": "" }', 'index.d.ts': 'export class Key {}' })],
    ['@types alone', fromLib, { 'node_modules/@types/lib/index.d.ts': 'export class Key {}' }],
    ["a package's interface", fromLib, lib({ 'index.js': mustNotLoad, 'index.d.ts': 'export interface Key {}' })],
    [
      "an interface in a package's namespace",
      fromLib,
      lib({ 'index.js': mustNotLoad, 'index.d.ts': 'declare namespace l { interface Key {} } export = l;' }),
    ],
    ['types that promise too much', fromLib, lib({ 'index.js': 'export {}', 'index.d.ts': 'export class Key {}' })],
    ['a package that is not installed', fromLib, {}],
    ['one that is also external', fromLib, {}, { esbuild: { packages: 'external' } }],
    ['an interface of Node', `import type { AddressInfo as Key } from 'node:net';`, {}],
  ];

  it.each(cases)('counts as unbound, and breaks nothing: %s', async (_, imports, files, settings) => {
    expect(await given(imports, 'Key', files, '', settings)).toBeUndefined();
  });

  it('does not bring a module of Node into a bundle for browsers', async () => {
    const main = `${di} import type { Readable } from 'node:stream'; @Injectable() class User { constructor(x?: Readable) {} }`;
    expect(await bundleOf({ 'main.ts': main }, { esbuild: { platform: 'browser' } })).not.toContain('node:stream');
  });
});
