import { describe, expect, it } from 'vitest';
import { failure } from '../support/failure.js';
import { di, dialects, mustNotLoad, run } from './project.js';

const db = `@Injectable({ lifetime: 'singleton' }) export class Db { name = 'main'; }
  const Replica = named(Db, 'replica');
  export const app = new Container([bind(Replica).toValue({ name: 'replica' })]);`;

describe.each(dialects)('with %s decorators', (dialect) => {
  it.each([
    ['deps', `@Injectable({ deps: [Replica] }) export class User { constructor(readonly db: Db) {} }`, 'replica'],
    [
      'deps in options that are made elsewhere',
      `const options = { deps: [Replica] }; @Injectable(options) export class User { constructor(readonly db: Db) {} }`,
      'replica',
    ],
    ['a key on a field', `@Injectable() export class User { @Inject(Replica) db!: Db }`, 'replica'],
    [
      'a base with deps',
      `@Injectable({ deps: [Replica] }) class Base { constructor(readonly db: Db) {} }
      @Injectable() export class User extends Base {}`,
      'replica',
    ],
    [
      'arguments that are passed on',
      `@Injectable({ deps: [Replica] }) class Base { constructor(readonly db: Db) {} }
      @Injectable() class Middle extends Base { constructor(...args: [Db]) { super(...args); } }
      @Injectable() export class User extends Middle { constructor() { super(...(arguments as any)); } }`,
      'replica',
    ],
    [
      'a default that reaches a base with deps',
      `@Injectable({ deps: [Replica] }) class Base { constructor(readonly db: Db) {} }
      @Injectable() export class User extends Base { constructor(db: Db = new Db()) { super(db); } }`,
      'replica',
    ],
    [
      'no decorator and a default',
      `export class User { constructor(readonly db: Db = { name: 'own' }) {} } Injectable()(User);`,
      'own',
    ],
  ])('builds a class with %s as it does without the plugin', async (_, source, name) => {
    for (const plugin of [false, {}] as const) {
      const { app, User } = await run(db + source, { dialect, plugin });
      expect(app.get(User).db.name).toBe(name);
    }
  });

  it('describes a base or a listed class that has no decorator, and binds neither', async () => {
    const { app, Base, Listed, User, other } = await run(
      `${db}
      export class Base { constructor(readonly db: Db) {} }
      @Injectable() export class User extends Base {}
      export class Listed { constructor(readonly db: Db) {} }
      export const other = new Container([Listed]);`,
      { dialect },
    );
    expect([app.get(User).db.name, other.get(Listed).db.name]).toEqual(['main', 'main']);
    expect([app.has(Base), app.has(Listed)]).toEqual([false, false]);
  });

  it('imports nothing for a class that is not injected, or whose keys are named', async () => {
    const { User } = await run(
      {
        'heavy.ts': `export class Heavy {} ${mustNotLoad}`,
        'main.ts': `${di} import type { Heavy } from './heavy';
          export class Failure { constructor(cause: Heavy) {} }
          @Injectable({ deps: ['heavy'] }) export class User { @Inject('heavy') field!: Heavy; constructor(heavy: Heavy) {} }`,
      },
      { dialect },
    );
    expect(User.name).toBe('User');
  });

  it.each([
    ['a subclass', '(c: any): any => class extends c {}'],
    ['a Proxy', '(c: any): any => new Proxy(c, {})'],
  ])('follows a class that another decorator replaces with %s', async (_, decorator) => {
    const body = '{ @Inject() field!: Db; constructor(readonly db: Db) {} }';
    const { app, User, Db } = await run(
      `${db} const replace = ${decorator}; @Injectable() @replace export class User ${body}`,
      { dialect },
    );
    expect(app.get(User)).toMatchObject({ db: expect.any(Db), field: expect.any(Db) });
  });

  it('reads the implementation of an overloaded constructor, or else its longest overload', async () => {
    const { app, One, Two, Db } = await run(
      `${db}
      @Injectable() export class One { constructor(); constructor(db: Db); constructor(readonly db?: Db) {} }
      @Injectable() export class Two {
        args: unknown[];
        constructor(db: Db); constructor(db: Db, size: number); constructor(...args: unknown[]) { this.args = args; }
      }`,
      { dialect },
    );
    expect(app.get(One).db).toBeInstanceOf(Db);
    expect(app.get(Two).args).toEqual([expect.any(Db), undefined]);
  });

  it('reads a key that is declared further down, and says so if it is asked for sooner', async () => {
    const { early, late, Later } = await run(
      `@Injectable() class User { constructor(readonly later?: Later) {} }
      export let early: unknown;
      try { new Container().get(User); } catch (error) { early = error; }
      @Injectable() export class Later {}
      export const late = new Container().get(User);`,
      { dialect },
    );
    expect(early).toMatchObject({ code: 'MISSING_METADATA', message: expect.stringContaining('not defined yet') });
    expect(late.later).toBeInstanceOf(Later);
  });

  it.each([
    ['an interface', 'interface Clock {}', 'Clock', /Add this line beside Clock in main\.ts/],
    ['an interface inside a handle', 'interface Clock {}', 'Lazy<Clock>', /Add this line beside Clock in main\.ts/],
    ['a primitive', '', 'string', /change the type to Clock,/],
  ])(
    'refuses %s when its class is needed, with the place and a line that mends it',
    async (_, before, type, advice) => {
      const source = (line: string, written: string) => `${before} ${line}
      @Injectable() export class User {
        constructor(readonly clock: ${written}) {}
      }
      export const app = new Container(typeof Clock === 'undefined' ? [] : [bind(Clock).toValue('now')]);`;
      const broken = await run(source('', type), { dialect });
      const { code, message } = failure(() => broken.app.get(broken.User));
      expect(code).toBe('MISSING_METADATA');
      expect(message).toContain('parameter 1 of User, at main.ts:3\n');
      expect(message).toMatch(advice);
      const mended = await run(source(message.split('\n').at(-1)!, 'Clock'), { dialect });
      expect(mended.app.get(mended.User).clock).toBe('now');
    },
  );
});

it('lets @Inject(key) and @Assisted() win on a parameter, and keeps a named key required', async () => {
  const { app, User, Strict, make } = await run(
    `${db}
    @Injectable() export class User {
      constructor(@Inject(Replica) readonly a: Db, readonly b: Db) {}
      seen?: Db[];
      connect(@Inject(Replica) a: Db, b: Db) { this.seen = [a, b]; }
    }
    @Injectable() export class Strict { constructor(@Inject('size') size?: number) {} }
    class Receipt { constructor(readonly a: Db, @Assisted() readonly b: Db) {} }
    export const make = app.get(factory(Receipt));`,
    { dialect: 'legacy' },
  );
  const [replica, main] = [{ name: 'replica' }, { name: 'main' }];
  expect(app.get(User)).toEqual({ a: replica, b: main, seen: [replica, main] });
  expect(make('given')).toEqual({ a: main, b: 'given' });
  expect(failure(() => app.get(Strict)).code).toBe('MISSING_BINDING');
});

it('describes class expressions and anonymous default exports, and keeps their names', async () => {
  const {
    app,
    Db,
    Named,
    default: Anonymous,
  } = await run(`${db}
    export const Named = @Injectable() class { constructor(readonly db: Db) {} };
    export default class { @Inject() db!: Db }`);
  expect(app.get(Named).db).toBeInstanceOf(Db);
  expect(Named.name).toBe('Named');
  expect(app.injectInto(new Anonymous()).db).toBeInstanceOf(Db);
});

it('gives a line that mends a file which does not import token', async () => {
  const files = (line: string) => ({
    'clock.ts': `export interface Clock {}\n${line}`,
    'main.ts': `${di} import type { Clock } from './clock'; export * from './clock';
      @Injectable() export class User { constructor(readonly clock: Clock) {} }
      export const userWith = (key?: any) => new Container(key ? [bind(key).toValue('now')] : []).get(User);`,
  });
  const { message } = failure((await run(files(''))).userWith);
  const { userWith, Clock } = await run(files(message.split('\n').at(-1)!));
  expect(userWith(Clock).clock).toBe('now');
});

it('gives the type that mends a list of handles', async () => {
  const source = (type: string) => `class Rule {}
    @Injectable() class User { constructor(readonly rules: ${type}) {} }
    export const user = () => new Container([contribute(Rule).toValue('a')]).get(User);`;
  const { message } = failure((await run(source('Lazy<Rule>[]'))).user);
  expect((await run(source(message.split('\n').at(-1)!))).user().rules.get()).toEqual(['a']);
});

it('gives the place of a class that is asked for before a class that it needs is declared', async () => {
  const { early } = await run(`@Injectable() class User { constructor(later: Later) {} }
    export let early: unknown;
    try { new Container().get(User); } catch (error) { early = error; }
    @Injectable() class Later {}`);
  expect(early.message).toMatch(/main\.ts:1[^]*not defined yet/);
});
