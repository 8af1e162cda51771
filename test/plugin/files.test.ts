import { readFileSync } from 'node:fs';
import { createRequire, SourceMap } from 'node:module';
import { join } from 'node:path';
import { build, context } from 'esbuild';
import tenon from 'tenon-di/vite';
import { describe, expect, it, onTestFinished } from 'vitest';
import { di, dialects, load, optionsFor, projectOf, run, write } from './project.js';

const source = `${di} /* é 注文 🧾 */
import type { Db } from './db';
@Injectable()
export class User { constructor(readonly db: Db) {} }
export const app = new Container([bind('size').toValue(1), User]); export const last = 'last';`;
const db = { 'db.ts': `${di} @Injectable() export class Db {}` };

describe.each(dialects)('with %s decorators', (dialect) => {
  it.each([
    ['user.ts', 'CRLF', source.replaceAll('\n', '\r\n')],
    ['user.ts', 'a byte order mark', `\uFEFF${source}`],
    ['user.ts', 'a directive', `'use client'; ${source}`],
    ['user.ts', 'an angle-bracket cast', `${source} <number>1;`],
    ['user.ts', "a name like the plugin's own", `${source} const __tenon0 = 0, __tenon1 = 1;`],
    ['user.mts', 'an ES module', source],
    [
      'user.cts',
      'CommonJS',
      source.replace(`import type { Db } from './db'`, `import db = require('./db')`).replace(': Db', ': db.Db'),
    ],
    ['user.tsx', 'JSX', `${source} export const view = <T,>() => <p title="@x">it's {1}</p>;`],
  ])('reads %s with %s', async (name, _, text) => {
    const { app, User } = await run({ ...db, [name]: text, 'main.ts': `export * from './${name}';` }, { dialect });
    expect(app.get(User).db.constructor.name).toBe('Db');
    expect(app.graph().nodes.find((node: any) => node.name === 'User').place).toBe(`${name}:4`);
  });
});

it('leaves a syntax error for the compiler to report', async () => {
  const main = { ...db, 'main.ts': source.replace('db: Db', 'db: ') };
  const errorsOf = (plugin?: false) => run(main, { plugin }).catch(({ errors }) => errors);
  expect(await errorsOf()).toHaveLength(1);
  expect(await errorsOf()).toEqual(await errorsOf(false));
});

it('maps a position that it has moved to the line and column in the source', async () => {
  const folder = projectOf({ ...db, 'main.ts': source });
  await build(optionsFor(folder, { esbuild: { sourcemap: true } }));
  const positionIn = (text: string, word: string) => {
    const lines = text.slice(0, text.lastIndexOf(word)).split('\n');
    return [lines.length - 1, lines.at(-1)!.length] as const;
  };
  const payload = JSON.parse(readFileSync(join(folder, 'out.cjs.map'), 'utf8'));
  const entry = new SourceMap(payload).findEntry(
    ...positionIn(readFileSync(join(folder, 'out.cjs'), 'utf8'), '"last"'),
  );
  const [originalLine, originalColumn] = positionIn(source, `'last'`);
  expect(entry).toMatchObject({ originalSource: 'main.ts', originalLine, originalColumn });
  expect(payload.sourcesContent).toContain(source);
});

it('sees a change to the constructor, and to a file that it names, in the next build', async () => {
  const folder = projectOf({ 'db.ts': 'export interface Db {}', 'main.ts': source.replace('db: Db', 'db?: Db') });
  const builder = await context(optionsFor(folder));
  onTestFinished(() => builder.dispose());
  const after = async (files = {}) => {
    write(folder, files);
    await builder.rebuild();
    const { app, User } = load(folder);
    return app.get(User).db;
  };
  expect(await after()).toBeUndefined();
  expect((await after(db)).constructor.name).toBe('Db');
  expect(await after({ 'main.ts': source.replace('db: Db', 'db: Db[]') })).toHaveLength(1);
});

it('parses no file that does not mention the package, unless a type leads there', async () => {
  const folder = projectOf({
    'node_modules/oxc-parser/package.json': '{ "version": "0.163.0" }',
    'node_modules/oxc-parser/index.js': `const real = require(${JSON.stringify(createRequire(import.meta.url).resolve('oxc-parser'))});
      exports.parsed = [];
      exports.parseSync = (file, ...rest) => (exports.parsed.push(require('path').basename(file)), real.parseSync(file, ...rest));`,
    'db.ts': 'export class Db {}',
    'other.ts': 'export class Other { constructor(size: number) {} }',
    'main.ts': `${source} import './other';`,
  });
  const [{ transform }] = tenon({ root: folder }) as any;
  for (const name of ['main.ts', 'db.ts', 'other.ts']) {
    await transform.call({ addWatchFile() {} }, readFileSync(join(folder, name), 'utf8'), join(folder, name));
  }
  expect(createRequire(join(folder, 'main.ts'))('oxc-parser').parsed).toEqual(['main.ts', 'db.ts']);
});
