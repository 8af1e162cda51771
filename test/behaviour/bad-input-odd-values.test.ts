import { describe, expect, test } from 'vitest';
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
  lazy,
  lazyProxy,
  named,
  optional,
  PostConstruct,
  token,
  value,
  wrap,
} from 'tenon-di';
import { failure } from '../support/failure.js';

const singleton = { lifetime: 'singleton' } as const;

describe.each([
  '__proto__',
  'constructor',
  'prototype',
  'toString',
  'hasOwnProperty',
  'then',
  '0',
  '"`${process.exit(1)}\\\n*/',
])('%j', (odd) => {
  test('is an ordinary string key', () => {
    const empty = new Container();
    expect([empty.has(odd), empty.get(optional(odd)), empty.get(all(odd)), empty.get(byName(odd)).size]).toEqual([
      false,
      undefined,
      [],
      0,
    ]);
    expect(failure(() => empty.get(odd))).toMatchObject({ code: 'MISSING_BINDING', path: [odd] });

    const app = new Container([
      bind(odd).toFactory([], () => ({ polluted: 1 }), singleton),
      bind('user').toFactory([odd], (it) => [it]),
    ]);
    expect(app.get<unknown[]>('user')[0]).toBe(app.get(odd));
    expect(app.createChild([bind(odd).toValue(2)]).get('user')).toEqual([2]);
    expect(app.fork([bind(odd).toValue(3)]).get('user')).toEqual([3]);
    expect('polluted' in {}).toBe(false);
  });

  test('is an ordinary name for a token, a module, a scope kind and a named binding', () => {
    const [Key, Kind] = [token<number>(odd), defineScope(odd)];
    const parts = [bind(Key).toFactory([], () => 1, { lifetime: Kind }), bind(named(Key, odd)).toValue(2)];
    const app = new Container([Kind, defineModule(odd, parts, { exports: [Key, named(Key, odd)] })]);
    expect(app.createScope(Kind).get(Key)).toBe(1);
    expect([...app.get(byName(Key))].map(([name, each]) => [name, each.get()])).toEqual([[odd, 2]]);
    expect(JSON.parse(JSON.stringify(app.graph())).nodes).toContainEqual(
      expect.objectContaining({ name: odd, lifetime: odd, module: odd }),
    );
  });

  test('is an ordinary input name, and what objects inherit does not count as the input', () => {
    const Input = token<unknown>('Input');
    const Kind = defineScope('request', { [odd]: Input });
    const app = new Container([Kind]);
    expect(app.createScope(Kind, { [odd]: 'given' }).get(Input)).toBe('given');
    expect(failure(() => app.createScope(Kind, {})).code).toBe('INVALID_ARGUMENT');
  });

  test('is not a lifetime or an option', () => {
    expect(failure(() => bind('k').toFactory([], () => 1, { lifetime: odd as never })).code).toBe('INVALID_ARGUMENT');
    expect(failure(() => bind('k').toFactory([], () => 1, { [odd]: {} })).code).toBe('INVALID_ARGUMENT');
  });
});

test.each(['singleton', 'scoped', 'transient', 'value'])('a scope kind named %j is not that lifetime', (name) => {
  const Kind = defineScope(name);
  const app = new Container([Kind, bind('k').toFactory([], () => ({}), { lifetime: Kind })]);
  const scope = app.createScope(Kind);
  expect(scope.createScope().get('k')).toBe(scope.get('k'));
  expect(app.createScope(Kind).get('k')).not.toBe(scope.get('k'));
  expect(failure(() => app.createScope().get('k')).code).toBe('NO_SCOPE');
});

test('a field may have any name', () => {
  class Odd {}
  const names = ['a-b', '0', '"]; throw 1; //', Symbol('field')];
  for (const name of names) Inject(value(name))(Odd.prototype, name);
  const odd: any = new Container([Odd]).get(Odd);
  expect(names.map((name) => odd[name])).toEqual(names);
});

describe('frozen objects', () => {
  test('serve as parts, deps, options and inputs', () => {
    const Kind = Object.freeze(defineScope('request', Object.freeze({ user: Object.freeze(token('User')), id: 'id' })));
    const binding = Object.freeze(
      bind('k').toFactory(
        Object.freeze([Object.freeze(lazy('id'))]),
        (id) => id.get(),
        Object.freeze({ lifetime: Kind }),
      ),
    );
    const app = new Container(
      Object.freeze([Kind, Object.freeze(defineModule('M', Object.freeze([binding])))]),
      Object.freeze({}),
    );
    expect(app.createScope(Kind, Object.freeze({ user: 'u', id: 7 })).get('k')).toBe(7);
  });

  test('serve as classes, keys and services, and are disposed once', async () => {
    let closed = 0;
    class Frozen {
      constructor() {
        Object.freeze(this);
      }
      dispose() {
        closed++;
      }
    }
    Object.freeze(Object.freeze(Frozen).prototype);
    const Key = Object.freeze(token<Frozen>('Key'));
    const app = new Container([
      bind(Frozen).toSelf(singleton),
      bind(named(Key, 'a')).toFactory([Frozen], (it) => it, singleton),
    ]);
    expect(app.get(named(Key, 'a'))).toBe(app.get(Frozen));
    expect(app.get(factory(Frozen))()).toBeInstanceOf(Frozen);
    await app.dispose();
    expect(closed).toBe(1);
  });

  test('are intercepted, whether built, returned by a factory or supplied', () => {
    const Doubled = defineAspect('Doubled');
    class Frozen {
      constructor() {
        Object.freeze(this);
      }
      @Doubled() count() {
        return 1;
      }
    }
    const app = new Container([
      Frozen,
      bind('made').toFactory([], () => new Frozen()),
      bind('supplied').toValue(new Frozen()),
      intercept(Doubled, [], (call) => 2 * (call.proceed() as number)),
    ]);
    expect([app.get(Frozen), app.get<Frozen>('made'), app.get<Frozen>('supplied')].map((each) => each.count())).toEqual(
      [2, 2, 2],
    );
  });

  test('can stand behind a lazy proxy', () => {
    const frozen = Object.freeze({ size: 1, twice: () => 2 });
    const Key = token<typeof frozen>('Key');
    const proxy = new Container([bind(Key).toValue(frozen)]).get(lazyProxy(Key));
    expect([proxy.size, proxy.twice(), Object.keys(proxy), { ...proxy }.size]).toEqual([1, 2, ['size', 'twice'], 1]);
  });

  test('that cannot take an injected field fail clearly, never silently', () => {
    class Frozen {
      @Inject(value(1)) field!: number;
      constructor() {
        Object.freeze(this);
      }
    }
    const app = new Container([Frozen]);
    expect(failure(() => app.get(Frozen))).toMatchObject({ code: 'CREATION_FAILED', path: ['Frozen'] });
    expect(failure(() => app.injectInto(new Frozen())).code).toBe('CREATION_FAILED');
  });
});

test('changing a list, options or inputs afterwards changes nothing', () => {
  const [deps, options, declared] = [['a'], { lifetime: 'scoped' as 'scoped' | 'transient' }, { a: 'a' }];
  const Kind = defineScope('request', declared);
  const parts = [Kind, bind('k').toFactory(deps, (a) => ({ a }), options)];
  const module = defineModule('M', parts);
  [deps[0], options.lifetime, declared.a, parts.length] = ['b', 'transient', 'b', 0];
  const [listed, inputs] = [[module], { a: 1 }];
  const app = new Container(listed);
  const scope = app.createScope(Kind, inputs);
  [listed.length, inputs.a] = [0, 2];
  expect(scope.get('k')).toEqual({ a: 1 });
  expect(scope.get('k')).toBe(scope.get('k'));
  expect(app.fork().has('k')).toBe(true);
});

describe('a proxy that throws on unknown properties', () => {
  const strict = <T extends object>(target: T) =>
    new Proxy(target, {
      get(inner, name) {
        if (!(name in inner)) throw new Error(`Unknown property ${String(name)}`);
        return Reflect.get(inner, name);
      },
    });

  test('is an ordinary value, input, contribution and factory result', async () => {
    const env = strict({ port: 80 });
    const Kind = defineScope('request', { env: 'input' });
    const app = new Container([
      Kind,
      bind('value').toValue(env),
      contribute('many').toValue(env),
      bind('made').toFactory([], () => strict({ port: 80 }), singleton),
      bind('transient').toFactory([], () => strict({ port: 80 })),
      bind('wrapped').toValue({}),
      wrap('wrapped', [], () => env),
      bind('slow').toAsyncFactory([], async () => ({ port: 80 })),
      bind('ports').toFactory(
        ['value', 'input', 'made', 'transient', 'wrapped', value(env), all('many')],
        (...args: any[]) => args.flat().map(({ port }) => port),
      ),
      bind('later').toFactory(['slow', 'value', 'made', 'transient'], (...args: any[]) => args.map(({ port }) => port)),
    ]);
    const scope = app.createScope(Kind, strict({ env }));
    expect(await scope.getAsync('later')).toEqual(Array(4).fill(80));
    expect(scope.get('ports')).toEqual(Array(7).fill(80));
    await app.dispose();
  });

  test('may be what a constructor or an init hook returns, and is still disposed', async () => {
    let closed = 0;
    class Settings {
      constructor() {
        return strict(this);
      }
      @PostConstruct() open() {
        return this;
      }
      dispose() {
        closed++;
      }
    }
    const app = new Container([bind(Settings).toSelf(singleton)]);
    expect(app.get(Settings) instanceof Settings).toBe(true);
    await app.dispose();
    expect(closed).toBe(1);
  });

  test('given where a key or a part belongs is INVALID_ARGUMENT', () => {
    expect(failure(() => new Container().get(strict({}) as never)).code).toBe('INVALID_ARGUMENT');
    expect(failure(() => new Container([strict({}) as never])).code).toBe('INVALID_ARGUMENT');
  });
});

test('a service with no prototype, or whose dispose is not a function, is left alone', async () => {
  const results = [Object.create(null), { dispose: 'no' }, { [Symbol.dispose]: null }];
  const app = new Container(results.map((result) => contribute('k').toFactory([], () => result, singleton)));
  expect(app.get(all('k'))).toEqual(results);
  await app.dispose();
});

describe('classes with no useful name', () => {
  const anonymous = () => class {};

  test('are told apart by identity', () => {
    const [First, Second] = [anonymous(), anonymous()];
    const app = new Container([First, Second]);
    expect([app.get(First) instanceof First, app.get(Second) instanceof Second, app.has(anonymous())]).toEqual([
      true,
      true,
      false,
    ]);
    expect(new Set(app.graph().nodes.map(({ id }) => id)).size).toBe(2);
  });

  test.each<[string, any]>([
    ['no name', anonymous()],
    [
      'a static name() method',
      class {
        static name() {}
      },
    ],
    ['a symbol for a name', Object.defineProperty(anonymous(), 'name', { value: Symbol('odd') })],
  ])('get a readable one in errors when they have %s', (_what, Class) => {
    Injectable({ deps: ['absent'] })(Class);
    const { path, message } = failure(() => new Container().get(Class));
    expect(path).toEqual([expect.stringMatching(/anonymous/i), 'absent']);
    expect(message).toContain(path[0]);
  });

  test('a symbol with no description has a name in errors too', () => {
    expect(failure(() => new Container().get(Symbol())).path).toEqual([expect.stringMatching(/\w/)]);
  });
});
