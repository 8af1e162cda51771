import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { patience, runs } from '../model/runs.js';
import { failure } from '../support/failure.js';
import { di, dialects, run, type Files } from './project.js';

describe.each(dialects)('two files that import each other, with %s decorators', (dialect) => {
  const a = `${di} import type { B } from './b'; @Injectable() export class A { constructor(readonly b: Lazy<B>) {} }`;
  const main = (order: string) =>
    `${di} ${[...order].map((name) => `import './${name}';`).join('')} export { A } from './a'; export const app = new Container();`;

  it.each([
    ['as a type', `import type { A } from './a'; @Injectable() export class B { constructor(a: A) {} }`],
    ['in deps', `import { A } from './a'; @Injectable({ deps: [A] }) export class B { constructor(a: A) {} }`],
    ['as its base', `import { A } from './a'; @Injectable() export class B extends A {}`],
    ['as its base, by a barrel', `import { A } from './index'; @Injectable() export class B extends A {}`],
    ["as its base's base", `import { C } from './c'; @Injectable() export class B extends C {}`],
  ])('load in either order if the second names the first %s', async (_, b) => {
    const others = {
      'index.ts': `export * from './a';`,
      'c.ts': `import { A } from './a'; export class C extends A {}`,
    };
    for (const order of ['ab', 'ba']) {
      const { app, A } = await run({ 'a.ts': a, 'b.ts': di + b, 'main.ts': main(order), ...others }, { dialect });
      expect(app.get(A).b.get().constructor.name).toBe('B');
    }
  });

  it('say which to import if the second needs the first, and nothing has loaded it', async () => {
    const b = `${di} import { A } from './a'; @Injectable() export class B extends A {}`;
    const { app, A } = await run({ 'a.ts': a, 'b.ts': b, 'main.ts': main('a') }, { dialect });
    expect(failure(() => app.get(A)).message).toContain('Import b.ts where the container is made.');
    const mended = await run({ 'a.ts': a, 'b.ts': b, 'main.ts': `${main('a')} import './b';` }, { dialect });
    expect(mended.app.get(mended.A).b.get()).toBeInstanceOf(mended.A);
  });
});

const service = (imports: string, head: string, parameters = '') =>
  `${di} ${imports} @Injectable() export class ${head} { ${parameters && `constructor(readonly ${parameters}) {}`} }`;
const mainOf = (imports: string) => `${di} ${imports} export const app = new Container();`;

it('loads a base first whose dependency depends on its subclass', async () => {
  const { app, Base, Child } = await run({
    'base.ts': service(`import type { Registry } from './registry';`, 'Base', 'registry: Lazy<Registry>'),
    'registry.ts': service(`import type { Child } from './child';`, 'Registry', 'child: Child'),
    'child.ts': service(`import { Base } from './base';`, 'Child extends Base'),
    'main.ts': mainOf(`export * from './base'; export * from './registry'; export * from './child';`),
  });
  expect(app.get(Base).registry.get().child).toBeInstanceOf(Child);
});

it('keeps the order of a barrel that its own files import', async () => {
  const { app, User, Child } = await run({
    'index.ts': `export * from './user'; export * from './base'; export * from './child';`,
    'user.ts': service(`import type { Child } from './index';`, 'User', 'child: Child'),
    'base.ts': 'export class Base {}',
    'child.ts': service(`import { Base } from './index';`, 'Child extends Base'),
    'main.ts': mainOf(`export { User, Child } from './index';`),
  });
  expect(app.get(User).child).toBeInstanceOf(Child);
});

it('enters such a barrel at the barrel', async () => {
  const { app, User } = await run({
    'lib/index.ts': `export * from './base'; export * from './child';`,
    'lib/base.ts': service(`import { Child } from './index'; export const make = () => new Child();`, 'Base'),
    'lib/child.ts': service(`import { Base } from './base';`, 'Child extends Base'),
    'user.ts': service(`import type { Base } from './lib';`, 'User', 'base: Base'),
    'main.ts': mainOf(`export { User } from './user';`),
  });
  expect(app.get(User).base.constructor.name).toBe('Base');
});

describe('a random project that loads without the plugin', () => {
  const SIZE = 6;
  const all = Array.from({ length: SIZE }, (_, i) => i);
  const link = fc.record({ to: fc.nat(SIZE - 1), byBarrel: fc.boolean() });
  const order = fc.shuffledSubarray(all, { minLength: SIZE });
  const project = fc.record({
    files: fc.array(
      fc.record({ base: fc.option(link, { freq: 2 }), used: fc.option(link, { freq: 2 }), injected: link }),
      { minLength: SIZE, maxLength: SIZE },
    ),
    barrel: order,
    main: order,
    startsAtBarrel: fc.boolean(),
  });

  type Link = { to: number; byBarrel: boolean };
  type Project = typeof project extends fc.Arbitrary<infer T> ? T : never;
  const BARREL = -1;
  const fileOf = ({ to, byBarrel }: Link) => (byBarrel ? BARREL : to);
  const baseOf = ({ files }: Project, i: number) => (files[i]!.base && files[i]!.base.to < i ? files[i]!.base : null);

  /** Whether the files, as they are written, load if `entries` are imported in turn. */
  function loads(drawn: Project, entries: number[], started = new Set<number>()) {
    const finished = new Set<number>();
    const load = (i: number): boolean => {
      if (started.has(i)) return true;
      started.add(i);
      if (i === BARREL) return drawn.barrel.every(load);
      const base = baseOf(drawn, i);
      const imports = [base, drawn.files[i]!.used].flatMap((each) => (each ? fileOf(each) : []));
      return imports.every(load) && (!base || finished.has(base.to)) && !!finished.add(i);
    };
    return entries.every(load);
  }

  /** Whether a key's file can be imported first, by itself or through a barrel that it imports anyway. */
  function canBeEntered(drawn: Project, { to, byBarrel }: Link) {
    const started = new Set<number>();
    const loadsAlone = loads(drawn, [to], started);
    return byBarrel && started.has(BARREL) ? loads(drawn, [BARREL]) : loadsAlone;
  }

  function sourcesOf(drawn: Project) {
    const exportsOf = (list: number[]) => list.map((i) => `export { C${i} } from './c${i}';`).join('');
    const named = (name: string, { to, byBarrel }: Link) =>
      `{ C${to} as ${name} } from './${byBarrel ? 'index' : `c${to}`}';`;
    const sources: Files = {
      'index.ts': exportsOf(drawn.barrel),
      'main.ts': mainOf((drawn.startsAtBarrel ? `import './index';` : '') + exportsOf(drawn.main)),
    };
    for (const [i, { used, injected }] of drawn.files.entries()) {
      const base = baseOf(drawn, i);
      sources[`c${i}.ts`] = `${di} import type ${named('Injected', injected)}
        ${base ? `import ${named('Base', base)}` : 'class Base {}'}
        ${used ? `import ${named('Used', used)} export const later = () => Used;` : ''}
        @Injectable() export class C${i} extends Base { constructor(readonly x: Lazy<Injected>) { super(); } }`;
    }
    return sources;
  }

  it('loads with it, and each class gets its key', patience, async () => {
    const sound = project.filter(
      (drawn) =>
        loads(drawn, drawn.startsAtBarrel ? [BARREL] : drawn.main) &&
        drawn.files.every(({ injected }) => canBeEntered(drawn, injected)),
    );
    const property = fc.asyncProperty(sound, async (drawn) => {
      const { app, ...classes } = await run(sourcesOf(drawn));
      for (const [i, { injected }] of drawn.files.entries()) {
        expect(app.get(classes[`C${i}`]).x.get().constructor).toBe(classes[`C${injected.to}`]);
      }
    });
    await fc.assert(property, runs(20, 0.1));
  });
});
