// Features that meet each other.
import { describe, expect, it } from 'vitest';
import {
  all,
  bind,
  byName,
  Container,
  contribute,
  defineAspect,
  defineModule,
  defineScope,
  factory,
  Inject,
  Injectable,
  intercept,
  named,
  optional,
  owned,
  runner,
  token,
  value,
  wrap,
} from 'tenon-di';
import { fault, journal, service } from './support.js';

it("gives a constructor only its own parameters, and not its fields' values", () => {
  const Page = service('Page', 'transient', [value('parameter')]);
  (Inject(value('field')) as any)(Page.prototype, 'field');
  expect({ ...new Container().get(Page) }).toEqual({ args: ['parameter'], field: 'field' });
});

it('gives the container for optional(Container)', () => {
  const app = new Container();
  expect(app.get(optional(Container))).toBe(app);
});

it("gives a child's product the constants in its factory's list", () => {
  const make = new Container().createChild([]).get(factory(service('Report'), [value('title')])) as any;
  expect(make().args).toEqual(['title']);
});

it.each([
  ['optional', optional, (list: any) => list],
  ['owned', owned, (list: any) => list.value],
])('leaves a composite out of its own %s list alone', (_, around: any, unwrap) => {
  const Log = token<unknown>('Log');
  const app = new Container([
    bind(Log).toFactory([around(all(Log))], (logs) => unwrap(logs)),
    contribute(Log).toValue('file'),
  ]);
  expect(app.get(Log)).toEqual(['file']);
  expect(unwrap(app.get(service('Audit', 'transient', [around(all(Log))])).args[0])).toEqual([['file'], 'file']);
});

it("lists names in the order in which they are bound, a parent's first, wherever their wraps stand", () => {
  const way = (name: string) => bind(named('pay', name)).toValue(name);
  const wrapped = (name: string) => wrap(named('pay', name), [], (inner) => inner);
  const child = new Container([wrapped('b'), way('a'), way('b')]).createChild([wrapped('d'), way('c'), way('d')]);
  expect([...child.get(byName('pay')).keys()]).toEqual(['a', 'b', 'c', 'd']);
});

it('disposes an owned scope before a singleton that was built after the first thing in it', async () => {
  const { closed, resource } = journal();
  const app = new Container();
  app.get(owned(resource('Job', 'scoped', [resource('File', 'scoped'), resource('Db', 'singleton')])));
  await app.dispose();
  expect(closed).toEqual(['Job', 'File', 'Db']);
});

describe('children that differ only', () => {
  const app = new Container();

  it('in which hook a binding has are each judged by their own', () => {
    const childWith = (hook: string) =>
      app.createChild([bind('db').toFactory([], () => 'db', { lifetime: 'singleton', [hook]() {} })]);
    expect(childWith('onStop').get('db')).toBe('db');
    expect(fault(() => childWith('commit').verify())).toBe('INVALID_GRAPH');
  });

  it("in a runner's kind each open their own", async () => {
    const kinds = [defineScope('mail', { mail: 'input' }), defineScope('sms', { sms: 'input' })];
    const root = new Container(kinds);
    for (const kind of kinds) {
      const run: any = root.createChild([bind('run').toAlias(runner(kind, 'input'))]).get('run');
      expect(await run({ [kind.name]: kind.name }, String)).toBe(kind.name);
    }
  });

  it('in how a class is listed are each refused or not', () => {
    const Db = service('Db');
    expect(app.createChild([Db, Db]).get(Db)).toBeInstanceOf(Db);
    expect(fault(() => app.createChild([Db, bind(Db).toSelf()]))).toBe('DUPLICATE_BINDING Db');
  });
});

describe('interceptors', () => {
  const [Loud, Timed] = [defineAspect('Loud'), defineAspect('Timed')];
  const idle = intercept(Timed, [], (call) => call.proceed());
  @Injectable()
  class Greeter {
    @Loud() greet() {
      return 'hello';
    }
  }

  it("wait for their async dependencies before a factory's result is handed out", async () => {
    const app = new Container([
      idle,
      intercept(Loud, ['mark'], (call, mark) => `${call.proceed()}${mark}`),
      bind('mark').toAsyncFactory([], async () => '!'),
      bind('greeter').toFactory([], () => new Greeter()),
    ]);
    expect((await app.getAsync(service('Desk', 'transient', ['greeter']))).args[0].greet()).toBe('hello!');
  });

  it('apply to the listed methods of an unmarked class, beside those of aspects', () => {
    class Clock {
      now() {
        return 1;
      }
    }
    expect(new Container([Clock, idle, intercept({ of: Clock, methods: ['now'] }, [], () => 2)]).get(Clock).now()).toBe(
      2,
    );
  });

  it('of a private module apply to a class that it exports, although that is listed outside too', () => {
    const loud = defineModule('loud', [Greeter, intercept(Loud, [], (call) => `${call.proceed()}!`)], {
      exports: [Greeter],
    });
    expect(new Container([Greeter, loud]).get(Greeter).greet()).toBe('hello!');
  });
});
