import { describe, expect, it } from 'vitest';
import { failure } from '../support/failure.js';
import { dialects, run } from './project.js';

const keys = `
  @Injectable({ lifetime: 'singleton' }) export class Db {}
  export abstract class Metrics {}
  export interface Rule { name: string }
  export const Rule = token<Rule>('Rule');
  interface Plain { a: 1 }`;

describe.each(dialects)('with %s decorators', (dialect) => {
  /** What a class is given for `parameters`, and the container that gave it. */
  async function given(parameters: string, parts = '', before = '') {
    const { app, User, ...rest } = await run(
      `${keys} ${before}
      @Injectable() export class User { args: any[]; constructor(${parameters}) { this.args = [x]; } }
      export const app = new Container([${parts}]);`,
      { dialect },
    );
    return { ...rest, app, x: app.get(User).args[0] };
  }
  const rules = `contribute(Rule).toValue({ name: 'a' }), contribute(Rule).toValue({ name: 'b' })`;

  it('injects a class, and an interface by the token of its name', async () => {
    const { x, Db } = await given('x: Db');
    expect(x).toBeInstanceOf(Db);
    expect((await given('x: Rule', `bind(Rule).toValue({ name: 'one' })`)).x).toEqual({ name: 'one' });
  });

  it.each(['Rule[]', 'readonly Rule[]', 'Array<Rule>', 'ReadonlyArray<Rule>', '(Rule)[]'])(
    'gathers %s',
    async (type) => {
      expect((await given(`x: ${type}`, rules)).x).toEqual([{ name: 'a' }, { name: 'b' }]);
      expect((await given(`x: ${type}`)).x).toEqual([]);
    },
  );

  it('nests handles to any depth', async () => {
    const { x } = await given('x: Lazy<Provider<Owned<Rule[]>>>', rules);
    expect(x.get().get().value).toEqual([{ name: 'a' }, { name: 'b' }]);
  });

  it.each([
    ['x?: Metrics', undefined],
    ['x: Metrics | undefined', undefined],
    ['x: null | Metrics', null],
    ['x?: Metrics | null', undefined],
    ['x: Metrics | null = "default" as any', 'default'],
    ['x: Metrics = "default"', 'default'],
  ])('gives %s its service if that is bound, and else %s', async (parameter, otherwise) => {
    expect((await given(parameter)).x).toBe(otherwise);
    expect((await given(parameter, `bind(Metrics).toValue('bound')`)).x).toBe('bound');
  });

  it('looks for the key inside an optional handle, and for the option inside a handle', async () => {
    expect((await given('x?: Lazy<Metrics>')).x).toBeUndefined();
    expect((await given('x?: Lazy<Metrics>', `bind(Metrics).toValue('bound')`)).x.get()).toBe('bound');
    expect((await given('x: Lazy<Metrics | undefined>')).x.get()).toBeUndefined();
    expect((await given('x: Provider<Metrics | null>')).x.get()).toBeNull();
    expect((await given('x: Provider<Plain | null>')).x.get()).toBeNull();
  });

  it('keeps the default of an array until something contributes', async () => {
    expect((await given(`x: Rule[] = [{ name: 'default' }]`)).x).toEqual([{ name: 'default' }]);
    expect((await given(`x: Rule[] = [{ name: 'default' }]`, rules)).x).toHaveLength(2);
  });

  it.each([
    ['x = 3', 3],
    ['x: number = 3', 3],
    ['x?: string', undefined],
    ['x?: Plain', undefined],
    ['x: Plain | null', null],
    ['x?: Db | Metrics', undefined],
    ['x?: Lazy<Plain>', undefined],
    ['x: Plain[] = [1 as any]', [1]],
    ['{ x }: { x: number } = { x: 5 }', 5],
    ['x?: Promise<Db>', undefined],
  ])('counts %s, which has no key, as unbound', async (parameter, expected) => {
    expect((await given(parameter)).x).toEqual(expected);
  });

  it.each([
    ['an alias', 'x: Store', 'type Store = Db;'],
    ['an alias of an optional', 'x: Store', 'type Store = Db | undefined;'],
    ['a generic alias', 'x: Nullable<Db>', 'type Nullable<T> = T | null;'],
    [
      'generic aliases in each other',
      'x: Maybe<Db>',
      'type Or<A, B = A> = B | null; type Maybe<Metrics> = Or<Metrics>;',
    ],
    ['NonNullable', 'x: NonNullable<Store>', 'type Store = Db | undefined;'],
    ['InstanceType', 'x?: InstanceType<typeof Db>', ''],
    ['Readonly', 'x: Readonly<Db>', ''],
    ['Resolved', 'x: Resolved<typeof Main>', `const Main = Db;`],
    ['a namespace', 'x: Storage.Store', 'namespace Storage { export type Store = Db; }'],
    ['a default before a required parameter', 'retries = 3, x: Db', ''],
    ['a rest parameter after it', 'x: Db, ...rest: Metrics[]', ''],
  ])('finds the class through %s', async (_, parameters, before) => {
    const { x, Db } = await given(parameters, '', before);
    expect(x).toBeInstanceOf(Db);
  });

  it('injects a generic class, a class in a namespace, a global class and the container', async () => {
    const repo = await given('x: Repo<Db>', '', '@Injectable() export class Repo<T> {}');
    expect(repo.x).toBeInstanceOf(repo.Repo);
    const inner = await given('x: A.B.C', '', 'export namespace A.B { @Injectable() export class C {} }');
    expect(inner.x).toBeInstanceOf(inner.A.B.C);
    expect((await given('x: URL', `bind(URL).toValue(new URL('db://shop'))`)).x.host).toBe('shop');
    const { x, app } = await given('x: Container');
    expect(x).toBe(app);
  });

  it('lets a token take the name of an alias or of a global type', async () => {
    const port = `type Port = number; const Port = token<Port>('Port');`;
    expect((await given('x: Port', 'bind(Port).toValue(80)', port)).x).toBe(80);
    const storage = `const Storage = token<Storage>('Storage');`;
    expect((await given('x: Storage', 'bind(Storage).toValue(1)', storage)).x).toBe(1);
  });

  it('builds products from Factory, AsyncFactory and Assisted', async () => {
    const receipt =
      'export class Receipt { constructor(readonly db: Db, readonly n: Assisted<number>, readonly note?: Assisted<string>) {} }';
    const { x, Db } = await given('x: Factory<typeof Receipt>', '', receipt);
    expect(x(2, 'hi')).toEqual({ db: expect.any(Db), n: 2, note: 'hi' });
    expect(await (await given('x: AsyncFactory<typeof Receipt>', '', receipt)).x(3)).toMatchObject({ n: 3 });
  });

  it('verifies a listed class that takes assisted arguments as it does one with deps', async () => {
    const { app } = await run(
      `@Injectable() class Receipt { constructor(n: Assisted<number>) {} }
      export const app = new Container([Receipt]);`,
      { dialect },
    );
    expect(app.graph().problems).toEqual([]);
  });

  it('runs work in a scope through Runner', async () => {
    const job = `
      const Job = defineScope('job', { rule: Rule });
      @Injectable({ lifetime: Job }) class Handler { constructor(readonly rule: Rule) {} }`;
    const { x } = await given('x: Runner<typeof Job, Handler>', 'Job', job);
    expect(await x({ rule: { name: 'job' } }, (handler: any) => handler.rule.name)).toBe('job');
  });

  it('injects fields, setters and methods, and leaves the initial value of an unbound field', async () => {
    const { user, Db } = await run(
      `${keys}
      const hidden = Symbol();
      class Base { @Inject() inherited!: Db }
      @Injectable() class User extends Base {
        @Inject() db!: Db;
        @Inject() 'two words'!: Lazy<Db>;
        @Inject() [hidden]!: Db;
        @Inject() metrics: Metrics = 'initial';
        @Inject() size = 20;
        @Inject() nullable!: Metrics | null;
        @Inject() set viaSetter(db: Db) { this.seen.push(db); }
        seen: unknown[] = [];
        @Inject() connect<Metrics>(db: Db, rules: Rule[], retries = 3) { this.seen.push(db, rules, retries, this[hidden]); }
      }
      export const user = new Container().get(User);`,
      { dialect },
    );
    const db = expect.any(Db);
    expect(user).toMatchObject({ inherited: db, db, metrics: 'initial', size: 20, nullable: null });
    expect(user.seen).toEqual([db, db, [], 3, db]);
    expect(user['two words'].get()).toEqual(db);
  });

  it.each([
    ['a type parameter of the class', 'class User<Db> { constructor(x: Db) {} }'],
    ['an interface in an inner scope', 'class User { constructor(x: Db) {} } interface Db {}'],
    ['a class that a variable hides', 'class User { constructor(x: Db) {} } const Db = Metrics;'],
    ['an enum', 'class User { constructor(x: Level) {} } enum Level { low }'],
    [
      'a value that is no key',
      'class User { constructor(x: Job) {} } interface Job {} const Job = defineScope("job");',
    ],
    ['an alias of itself', 'class User { constructor(x: Tree) {} } type Tree = Tree[];'],
    ['a list of handles', 'class User { constructor(x: Lazy<Db>[]) {} }'],
    ['a handle of another library', 'class User { constructor(x: Lazy<Db>) {} } interface Lazy<T> {}'],
  ])('does not mistake %s for a key', async (_, declarations) => {
    const { get } = await run(
      `${keys} export function get() { @Injectable() ${declarations} return new Container([bind(Metrics).toValue(1)]).get(User); }`,
      { dialect },
    );
    expect(failure(get)).toMatchObject({ code: 'MISSING_METADATA', message: expect.stringContaining('has no key') });
  });
});

it('injects private fields and accessors', async () => {
  const { user, Db } = await run(`${keys}
    @Injectable() class User { @Inject() #db!: Db; @Inject() accessor other!: Db; get db() { return this.#db; } }
    export const user = new Container().get(User);`);
  expect([user.db, user.other]).toEqual([expect.any(Db), expect.any(Db)]);
});
