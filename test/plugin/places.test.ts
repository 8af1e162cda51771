import { describe, expect, it } from 'vitest';
import { failure } from '../support/failure.js';
import { bundleOf, di, dialects, run } from './project.js';

const files = {
  'src/db.ts': `${di}
    export const Url = token<string>('Url');

    @Injectable()
    export class Db { @Inject(Url) url!: string }`,
  'src/orders.ts': `${di}
    import type { Db } from './db';
    @Injectable() export class Orders { constructor(db: Db) {} }`,
  'main.ts': `${di} import { Url } from './src/db'; import { Orders } from './src/orders';
    export const Report = token('Report');
    export const app = new Container([bind(Report).toFactory([Orders], String)]);
    export const twice = () => new Container([
      bind(Url).toValue('a'),
      bind(Url)
        .toValue('b'),
    ]);`,
};

describe.each(dialects)('with %s decorators', (dialect) => {
  it("gives each step of an error's path, and each node of the graph, its place", async () => {
    const { app, Report } = await run(files, { dialect });
    expect(failure(() => app.get(Report)).message).toMatch(
      /Report .*main\.ts:3\n.*Orders .*src\/orders\.ts:3\n.*Db .*src\/db\.ts:5\n/,
    );
    const places = app.graph().nodes.map(({ name, place }: any) => `${name} ${place}`);
    expect(places).toEqual(['Report main.ts:3', 'Orders src/orders.ts:3', 'Db src/db.ts:5', 'Url undefined']);
  });
});

it('gives both sides of a duplicate binding', async () => {
  const { code, message } = failure((await run(files)).twice);
  expect(code).toBe('DUPLICATE_BINDING');
  expect(message).toMatch(/main\.ts:5\b[^]*main\.ts:6\b/);
});

it('gives a place to every kind of binding, under any name and in JavaScript', async () => {
  const { parts } = await run({
    'main.ts': `export { parts } from './parts.js';`,
    'parts.js': `import * as tenon from 'tenon-di'; import { bind as provide, bindEach, wrap } from 'tenon-di';
      export const parts = [provide(class {}).toSelf(),
        tenon.bindDefault('a').toAlias('b'),
        tenon.contribute('a').toClass(class {}),
        bindEach('a').toAsyncFactory([], async () => 1),
        wrap('a', [], (a) => a),
        tenon.intercept(tenon.defineAspect('A'), [], (call) => call.proceed())];`,
  });
  expect(parts.map(({ place }: any) => place)).toEqual([2, 3, 4, 5, 6, 7].map((line) => `parts.js:${line}`));
});

it('makes places relative to the root that is given', async () => {
  const { app } = await run(files, { plugin: { root: 'src' } });
  expect(app.graph().nodes.map(({ place }: any) => place)).toEqual([
    '../main.ts:3',
    'orders.ts:3',
    'db.ts:5',
    undefined,
  ]);
});

it('leaves every file name out with places: false, and still injects', async () => {
  const more = {
    ...files,
    'src/plain.ts': 'export interface Plain {}',
    'src/child.ts': `${di} import { Orders } from './orders'; @Injectable() export class Child extends Orders {}`,
    'src/orders.ts': `${di} import type { Db } from './db'; import type { Plain } from './plain'; import type { Child } from './child';
      @Injectable() export class Orders { constructor(db: Db, child: Lazy<Child>, plain: Plain) {} }`,
  };
  const esbuild = { minify: true };
  expect(await bundleOf(more, { esbuild })).toMatch(/orders\.ts.*child\.ts.*plain\.ts/);
  expect(await bundleOf(more, { esbuild, plugin: { places: false } })).not.toMatch(/\.ts|src\//);
  const { app, Report } = await run(files, { plugin: { places: false } });
  expect(failure(() => app.get(Report)).path).toEqual(['Report', 'Orders', 'Db', 'Url']);
});

it.skipIf(process.platform === 'win32')('keeps a file name as text, whatever it holds', async () => {
  const name = 'a"b\'c`${d}/e\n\u2028</script>f';
  const { app } = await run({
    [`${name}.ts`]: `${di} @Injectable() export class Db {}`,
    'index.ts': `export type { Db } from ${JSON.stringify(`./${name}`)};`,
    'main.ts': `${di} import type { Db } from './index';
      class User { constructor(db: Db) {} } export const app = new Container([User]);`,
  });
  expect(app.graph().nodes[1].place).toBe(`${name}.ts:1`);
});
