// Files as people save them, and projects as people lay them out, under each tool.
import assert from 'node:assert/strict';
import { mkdirSync, symlinkSync } from 'node:fs';
import { tool } from '../project.js';
import { inBothDialects, only, TOOLS, webpack, writeAll, writeViteConfig } from './tools.js';

const DI = `import { bind, Container, Injectable, token, type Lazy } from 'tenon-di';`;

/** Its class is on line 6, and `fail` throws on line 12. */
const serviceOf = (head = 'export class Service', note = '') => `${DI} ${note}
import type { Clock } from './clock.js';

// ${note}
@Injectable()
${head} {
  clock;
  constructor(clock: Clock, size: number);
  constructor(clock: Clock);
  constructor(clock: Clock, size = 1) { this.clock = clock.name + size; }
  fail() {
    throw new Error();
  }
}
`;

const SAVED = {
  'crlf.ts': serviceOf().replaceAll('\n', '\r\n'),
  'bom.ts': `\uFEFF${serviceOf()}`,
  'größe 注文.ts': serviceOf(undefined, '/* Größe 注文 🧾🧾 */'),
  'shebang.ts': serviceOf().replace('\n\n', '\n').replace(/^/, '#!/usr/bin/env node\n'),
  'no-semicolons.ts': serviceOf()
    .replace(/;( *)$/gm, '')
    .replaceAll("'", '"')
    .replaceAll('  ', '\t')
    .trimEnd(),
  'module.mts': serviceOf(),
  // tsx would load a second copy of an ES module for this file, so it has a CommonJS one.
  'common.cts': serviceOf().replace('clock.js', 'clock.cjs'),
  'view.tsx': serviceOf(),
  'default.ts': serviceOf('export default class Service'),
  "it's `${odd}` $&.ts": serviceOf(),
};

const names = Object.keys(SAVED);
const CLOCK = `\uFEFF${DI}\r\n// ⏰\r\nexport interface Clock { name: string }\r\nexport const Clock = token<Clock>('Clock');`;

function savedFiles() {
  const specifier = (name) => JSON.stringify(`./${name.replace(/tsx?$/, 'js')}`);
  return {
    ...Object.fromEntries(names.map((name) => [`src/${name}`, SAVED[name]])),
    'src/clock.ts': CLOCK,
    'src/clock.cts': CLOCK,
    'src/main.ts': `${DI} import { Clock } from './clock.js'; import * as common from './clock.cjs';
      const clocks = [Clock, common.Clock].map((key) => bind(key).toValue({ name: 'clock' }));
      ${names.map((name, i) => `import * as file${i} from ${specifier(name)};`).join('\n')}
      const seen = [${names.map((_, i) => `file${i}`)}].map((file: any) => {
        const Service = 'Service' in file ? file.Service : (file.default.Service ?? file.default);
        const app = new Container([Service, ...clocks]);
        const service: any = app.get(Service);
        const { place } = app.graph().nodes.find(({ name }) => name.includes('Service'))!;
        try { service.fail(); } catch (error: any) { return [service.clock, place, error.stack.split('\\n')[1]]; }
      });
      console.log(JSON.stringify(seen));`,
  };
}

function checkSaved(project, { build, maps = true }) {
  writeAll(project, savedFiles());
  for (const [i, [clock, place, frame]] of JSON.parse(build(project)).entries()) {
    assert.deepEqual([clock, place], ['clock1', `src/${names[i]}:6`]);
    if (maps) assert.ok(decodeURIComponent(frame).includes(`src/${names[i]}:12:`), frame);
  }
}

const workspacePackage = (name, manifest, files) => ({
  [`packages/${name}/package.json`]: { name: `@shop/${name}`, type: 'module', ...manifest },
  ...Object.fromEntries(Object.entries(files).map(([file, text]) => [`packages/${name}/${file}`, text])),
});

const MONOREPO = {
  ...workspacePackage(
    'source',
    { exports: './src/index.ts' },
    {
      'src/index.ts': `export * from './clock.js'; export type { Queue } from './queue.js';`,
      'src/clock.ts': `${DI} export interface Clock {} export const Clock = token<Clock>('Clock');`,
      'src/queue.ts': `${DI} import type { Clock } from './clock.js';
        @Injectable() export class Queue { constructor(readonly clock: Clock) {} }`,
    },
  ),
  ...workspacePackage(
    'built',
    { exports: { types: './dist/index.d.ts', default: './dist/index.js' } },
    {
      'dist/index.js': `import { token } from 'tenon-di'; export const Mailer = token('Mailer');`,
      'dist/index.d.ts': `export interface Mailer {} export interface Options {}
        export declare const Mailer: import('tenon-di').Token<Mailer>;`,
    },
  ),
  ...workspacePackage('types', { types: 'index.d.ts' }, { 'index.d.ts': 'export declare class Locale {}' }),
  'src/data/index.ts': `export * from './db'; export type Maybe<T> = T | null;`,
  'src/data/db.ts': `${DI} @Injectable() export class Db { name = 'db' }`,
  'src/orders/orders.ts': `${DI}
    import type { Clock, Queue } from '@shop/source';
    import type { Mailer, Options } from '@shop/built';
    import type { Locale } from '@shop/types';
    import type { Db, Maybe } from '@/data';
    @Injectable() export class Orders {
      seen;
      constructor(db: Maybe<Db>, clock?: Clock, queue?: Queue, mailer?: Mailer, options?: Options, locale?: Locale) {
        this.seen = [db?.name, clock, queue?.clock, mailer, options, locale].map(String);
      }
    }`,
  'src/main.ts': `${DI} import { Clock } from '@shop/source'; import { Mailer } from '@shop/built';
    import { Orders } from '@/orders/orders';
    const app = new Container([bind(Clock).toValue('clock'), bind(Mailer).toValue('mailer')]);
    console.log(JSON.stringify(app.get(Orders).seen));`,
};

function checkMonorepo(project, { build }) {
  writeAll(project, MONOREPO);
  const compilerOptions = { ...JSON.parse(project.read('tsconfig.json')).compilerOptions, rootDir: undefined };
  project.write('tsconfig.json', { compilerOptions });
  mkdirSync(project.path('node_modules'));
  symlinkSync(project.path('packages'), project.path('node_modules/@shop'));
  assert.deepEqual(JSON.parse(build(project)), ['db', 'clock', 'clock', 'mailer', 'undefined', 'undefined']);
}

/** Vite's template keeps its settings in a referenced file, which tsx does not read. */
function checkReferences(project, { build }) {
  writeAll(project, {
    'tsconfig.json': {
      files: [],
      references: [{ path: './tsconfig.app.json' }],
      compilerOptions: { target: 'es2022' },
    },
    'tsconfig.app.json': project.read('tsconfig.json'),
    'src/db.ts': `${DI} @Injectable() export class Db { name = 'db' }`,
    'src/old.js': `import { Injectable } from 'tenon-di'; export class Old { name = 'old' } Injectable()(Old);`,
    'src/main.ts': `${DI} import type { Db } from '@/db'; import type { Old } from '@/old';
      @Injectable() class User { constructor(db?: Db, old?: Old) { console.log(db?.name + ' ' + old?.name); } }
      new Container().get(User);`,
  });
  assert.equal(build(project).trim(), 'db old');
}

function checkSyntaxError(project, { build }) {
  project.write('src/main.ts', `${DI}\n@Injectable() class Db {\n  constructor(size: ) {}\n}`);
  assert.throws(
    () => build(project),
    ({ message }) => /main\.ts:3:\d|\b3 \|/.test(message) && !message.includes('__tenon'),
  );
}

const MOCKS = {
  'src/db.ts': `${DI} @Injectable() export class Db { find() { return 'real'; } }`,
  'src/mail.ts': `export class Mail { send() { return 'real'; } }`,
  'src/log.ts': `export class Log {} export const level = 'real';`,
  'src/index.ts': `export * from './db.js';`,
  'src/orders.ts': `${DI} import type { Db } from './index.js'; import type { Mail } from './mail.js';
    import type { Log } from './log.js';
    @Injectable() export class Orders { constructor(readonly db: Db, readonly mail: Mail, readonly log?: Log) {} }`,
  'src/orders.test.ts': `${DI} import { isolate } from 'tenon-di/testing'; import { expect, test, vi } from 'vitest';
    import { Db } from './db.js'; import { Mail } from './mail.js'; import { Orders } from './orders.js';
    vi.mock('./db.js');
    vi.mock('./mail.js', () => ({ Mail: class { send() { return 'fake'; } } }));
    vi.mock('./log.js', () => ({ level: 'fake' }));
    @Injectable() class Local { constructor(readonly mail: Mail) {} }
    test('injects the mocked classes', () => {
      vi.mocked(Db.prototype.find).mockReturnValue('mocked');
      const app = new Container([Db, Mail]);
      const { db, mail, log } = app.get(Orders);
      expect([db.find(), mail.send(), log, app.get(Local).mail.send()]).toEqual(['mocked', 'fake', undefined, 'fake']);
    });`,
};

function checkMocks(project) {
  writeAll(project, MOCKS);
  writeViteConfig(project);
  assert.match(project.node(tool('.bin/vitest'), 'run'), /1 passed/);
}

/** A base class cannot import its subclass, whose file hands the key over. */
const HAND_OVER = {
  'src/base.ts': `${DI} import type { Child } from './child.js';
    @Injectable() export class Base { constructor(readonly child: Lazy<Child>) {} }`,
  'src/child.ts': `${DI} import { Base } from './base.js'; @Injectable() export class Child extends Base {}`,
  'src/main.ts': `${DI} import { Base } from './base.js'; import { Child } from './child.js';
    const copies: (() => boolean)[] = ((globalThis as any).copies ??= []);
    copies.push(() => new Container().get(Base).child.get() instanceof Child);
    console.log(copies.map((isOwn) => isOwn()).join());`,
};

function checkHandOver(project, { build }) {
  writeAll(project, HAND_OVER);
  assert.equal(build(project).trim(), 'true');
}

/** The bundle leaves the package out, so that both loads use one copy of it. Each loads the base, and then waits. */
function checkWebpackTwice(project, loader) {
  const main = HAND_OVER['src/main.ts'].replace(
    `import { Child } from './child.js';`,
    `const { Child } = await import('./child.js');`,
  );
  writeAll(project, { ...HAND_OVER, 'src/main.ts': main });
  webpack(project, loader, `externals: /^tenon-di/, externalsType: 'commonjs',`);
  project.write('dist/copy.cjs', project.read('dist/main.cjs'));
  assert.equal(project.node('-r', './dist/copy.cjs', 'dist/main.cjs').trim(), 'true\ntrue,true');
}

const underEachTool = (subject, check, options) =>
  TOOLS.flatMap((each) =>
    inBothDialects(`${subject}, under ${each.name}`, each.uses, (project) => check(project, each), options),
  );

export const shapes = [
  ...underEachTool('files as people save them', checkSaved),
  ...underEachTool('a monorepo with path aliases', checkMonorepo, {
    module: 'preserve',
    paths: { '@/*': ['./src/*'] },
  }),
  ...only(
    'standard',
    underEachTool('aliases in a referenced tsconfig.json', checkReferences, { paths: { '@/*': ['./src/*'] } }),
  ),
  ...only('standard', underEachTool('a syntax error', checkSyntaxError)),
  ...only('standard', underEachTool('a key that is handed over', checkHandOver)),
  ...['ts-loader', 'swc-loader', 'babel-loader'].flatMap((loader) =>
    only(
      'legacy',
      inBothDialects(`a webpack bundle that is loaded twice, with ${loader}`, 'webpack', (project) =>
        checkWebpackTwice(project, loader),
      ),
    ),
  ),
  ...inBothDialects('vi.mock', 'vitest', checkMocks),
];
