// Decorators applied by hand, as compilers of either dialect would apply them, and the proxies that stand for objects.
import { describe, expect, it } from 'vitest';
import * as di from 'tenon-di';
import { bind, Container, ContainerError, defineAspect, Inject, intercept, lazyProxy, token, value } from 'tenon-di';
import { failure, raise, service } from './support.js';

const any = di as any;
const Key = token<any>('Key');
const Traced = defineAspect('Traced');
const headline = (action: () => unknown) => failure(action).message.split('\n')[0];
const context = (kind: string, more = {}) => ({ kind, name: 'member', metadata: {}, ...more });
const run = () => {};

describe('a decorator refuses', () => {
  class Page {}
  const { prototype } = Page;

  it.each<[string, string, () => unknown]>([
    ['Injectable', 'a method', () => any.Injectable()(Page, context('method'))],
    ['Inject', 'a getter', () => any.Inject(Key)(prototype, 'member', { get: run })],
    ['Inject', 'a standard getter', () => any.Inject(Key)(run, context('getter'))],
    ['Inject', 'a static field', () => any.Inject(Key)(Page, 'member')],
    ['Inject', 'a standard static field', () => any.Inject(Key)(undefined, context('field', { static: true }))],
    ['Inject', 'a parameter of a static method', () => any.Inject(Key)(Page, 'member', 0)],
    ['Inject', 'a parameter of nothing', () => any.Inject(Key)(prototype, undefined, 0)],
    ['Inject', 'a method, when it has a key', () => any.Inject(Key)(prototype, 'member', { value: run })],
    ['Inject', 'a field, when it has deps', () => any.Inject({ deps: [] })(prototype, 'member')],
    ['Inject', 'a field of nothing', () => any.Inject(Key)(undefined, 'member')],
    ['Assisted', "a method's parameter", () => any.Assisted()(Page, 'member', 0)],
    ['Traced', "a constructor's parameter", () => Traced()(Page, undefined, 0)],
  ])('@%s on %s', (name, _, apply) => {
    expect(headline(apply)).toBe(`@${name} cannot be used here.`);
  });

  it.each(['Inject', 'Assisted'])('@%s without its parentheses', (name) => {
    expect(headline(() => any[name](Page, undefined, 0))).toContain(`@${name} must be called`);
  });

  it.each(['field', 'method'])('a standard %s without metadata', (kind) => {
    expect(headline(() => Inject()(run, context(kind, { metadata: undefined })))).toContain('@Inject was given no');
  });
});

it('injects through a setter, in either dialect', () => {
  const seen: unknown[] = [];
  const metadata = {};
  class Page {
    set legacy(given: unknown) {
      seen.push(given);
    }
  }
  class Form {
    static [(Symbol as any).metadata] = metadata;
    set member(given: unknown) {
      seen.push(given);
    }
  }
  any.Inject(value(1))(Page.prototype, 'legacy', { get: run, set: run });
  any.Inject(value(2))(run, context('setter', { metadata }));
  for (const each of [new Page(), new Form()]) new Container().injectInto(each);
  expect(seen).toEqual([1, 2]);
});

it('keeps the roles of one method apart, in a class and in its subclass', async () => {
  const log: string[] = [];
  class Base {
    @di.PreDestroy() @di.PostConstruct() toggle() {
      log.push('toggle');
    }
    @di.PreDestroy() again() {}
  }
  @di.Injectable({ lifetime: 'singleton' })
  class Page extends Base {
    @di.PostConstruct() override again() {
      log.push('again');
    }
  }
  const app = new Container();
  app.get(Page);
  await app.dispose();
  expect(log).toEqual(['toggle', 'again', 'again', 'toggle']);
});

it('takes @Inject(assisted()) for @Assisted(), and forward() as the target of a factory', () => {
  class Walk {
    constructor(@Inject(di.assisted()) readonly route: string) {}
  }
  const make = new Container().get<any>(any.factory(di.forward(() => Walk)));
  expect(make('park').route).toBe('park');
});

it('reads the types that were emitted for a class under somebody else’s decorator', () => {
  const Db = service('Db');
  class Page {
    constructor(readonly db: unknown) {}
  }
  Reflect.defineMetadata('design:paramtypes', [Db], Page);
  expect(new Container([Page]).get(Page).db).toBeInstanceOf(Db);
});

it('injects nothing into an object whose prototype has no class', () => {
  const object = Object.create({ constructor: 'text' });
  expect(new Container().injectInto(object)).toBe(object);
});

it('counts the errors of another copy as its own, but not as those of a subclass', () => {
  class Special extends ContainerError {}
  const foreign = Object.create({ [Symbol.for('tenon-di.error')]: true });
  expect([foreign instanceof ContainerError, foreign instanceof Special]).toEqual([true, false]);
});

describe('a lazyProxy', () => {
  it('is not built by being awaited, unless its class is a thenable', async () => {
    class Query {
      then(resolve: (rows: string) => void) {
        resolve('rows');
      }
    }
    const Broken = service('Broken');
    const app = new Container([
      Query,
      bind(Broken).toFactory([], () => raise(new Error('built'))),
      bind(Key).toFactory([], () => new Query()),
    ]);
    expect([app.get(lazyProxy(Broken)), app.get(lazyProxy(Key))].map((each: any) => each.then)).toEqual([
      undefined,
      undefined,
    ]);
    expect(await app.get(lazyProxy(Query))).toBe('rows');
  });

  it('shows the real class and `then` once it is built, and lends its methods to other objects', () => {
    const real = {
      name: 'real',
      then: 'data',
      who() {
        return this.name;
      },
    };
    const proxy = new Container([bind(Key).toValue(real)]).get(lazyProxy(Key));
    expect([proxy.who(), proxy.who.call({ name: 'other' }), proxy.then]).toEqual(['real', 'other', 'data']);
  });
});

describe('interception', () => {
  const Other = defineAspect('Other');
  @di.Injectable()
  class Bell {
    get size() {
      return 1;
    }
    @Traced() ring() {
      return 'ding';
    }
    @Traced() knock() {
      return 'knock';
    }
    @Other() hum() {
      return 'hum';
    }
  }
  const naming = (aspect: di.Aspect<void>) => intercept(aspect, [], (call) => `${aspect.name}(${call.proceed()})`);
  const both = [naming(Traced), naming(Other)];

  it('gives each method the interceptors of its own marks, and leaves it replaceable', () => {
    const bell = new Container(both).get(Bell);
    expect([bell.ring(), bell.knock(), bell.hum()]).toEqual(['Traced(ding)', 'Traced(knock)', 'Other(hum)']);
    expect(Object.getOwnPropertyDescriptor(bell, 'ring')).toMatchObject({
      writable: true,
      configurable: true,
      enumerable: false,
    });
  });

  it("builds an interceptor's dependencies once for each object", () => {
    let made = 0;
    new Container([naming(Other), bind('dep').toFactory([], () => made++), intercept(Traced, ['dep'], run)]).get(Bell);
    expect(made).toBe(1);
  });

  it('leaves alone a marked method that the object has replaced with data', () => {
    const odd = bind(Key).toFactory([], () => Object.assign(new Bell(), { ring: 'data' }));
    expect(new Container([...both, odd]).get(Key).ring).toBe('data');
  });

  it("does not alter an object again that another container's factory has intercepted", () => {
    const shared = bind(Key).toFactory([], () => bell);
    const bell = new Bell();
    new Container([...both, shared]).get(Key);
    const second = new Container([intercept(Traced, [], () => 'second'), naming(Other), shared]).get(Key);
    expect([bell.ring(), second.ring()]).toEqual(['Traced(ding)', 'second']);
  });

  it('refuses a getter as a method, and arguments for proceed that are no array', () => {
    expect(headline(() => intercept({ of: Bell, methods: ['size'] }, [], run))).toContain('no method size');
    const bell = new Container([naming(Other), intercept(Traced, [], (call) => call.proceed('text' as never))]).get(
      Bell,
    );
    expect(headline(() => bell.ring())).toBe('proceed(): the arguments must be an array, but it is a string.');
  });
});

it.each<[string, () => unknown]>([
  ['bind(): the key must be a class, a token, a string or a symbol', () => any.bind(1)],
  ['named(): the name must be a string', () => any.named(Key, true)],
  ['@Inject(): the argument must be', () => any.Inject(1)],
  ['factory(): the target must be a class', () => any.factory(1)],
  ['toClass(): the target must be a class', () => any.bind(Key).toClass(1)],
  ['toSelf(): the key must be a class', () => any.bind(Key).toSelf()],
  ['toAlias(): the argument must be', () => any.bind(Key).toAlias(1)],
  ['toFactory(): the factory must be a function', () => any.bind(Key).toFactory([], 1)],
  ['wrap(): the wrapper must be a function', () => any.wrap(Key, [], 1)],
  ['intercept(): the first argument must be', () => any.intercept(1, [], run)],
  ['intercept(): the interceptor must be a function', () => any.intercept(Traced, [], 1)],
  ['new Container(): parts[0] must be a binding, a module, a scope kind or a class', () => new any.Container([1])],
  ['new Container(): codegen must be true or false', () => new any.Container([], { codegen: 1 })],
  ['createScope(): the kind must be a scope kind from defineScope()', () => new any.Container().createScope(1)],
  ['injectInto(): the instance must be an object', () => new any.Container().injectInto(1)],
  ['verify(): roots[1] must be', () => new any.Container().verify(Key, 1)],
])('names the wrong argument, with no hint about imports: %s', (start, action) => {
  const { message } = failure(action);
  expect([message.slice(0, start.length), message.includes('\n')]).toEqual([start, false]);
});

it('hints at a circular import only for an undefined that should be a class', () => {
  expect([() => any.token(), () => any.bind()].map((action) => failure(action).message.includes('importing'))).toEqual([
    false,
    true,
  ]);
});

it('shortens a path from 19 services on, and a list from 21 problems on', () => {
  const path = (length: number) =>
    Array.from({ length: length - 1 }).reduce<any>((next) => service('Link', 'transient', [next]), 'end');
  const keys = (length: number) => Array.from({ length }, (_, at) => `key ${at}`);
  const isShort = (action: () => unknown) => failure(action).message.includes(' more');
  expect([18, 19].map((length) => isShort(() => new Container().get(path(length))))).toEqual([false, true]);
  expect([20, 21].map((length) => isShort(() => new Container().verify(...keys(length))))).toEqual([false, true]);
});
