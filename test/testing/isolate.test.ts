import { mock as nodeMock } from 'node:test';
import {
  Assisted,
  Consumer,
  Container,
  Inject,
  Injectable,
  PostConstruct,
  PreDestroy,
  all,
  asyncFactory,
  bind,
  byName,
  defineAspect,
  defineModule,
  defineScope,
  factory,
  forward,
  intercept,
  lazy,
  lazyProxy,
  named,
  optional,
  owned,
  provider,
  token,
  value,
  type Dep,
} from 'tenon-di';
import { current } from 'tenon-di/ambient';
import { isolate, isolateAsync } from 'tenon-di/testing';
import { describe, expect, test, vi } from 'vitest';
import { failure, rejection } from '../support/failure.js';

const fn = vi.fn;

@Injectable({ lifetime: 'singleton' })
class Mailer {
  constructor() {
    throw new Error('The real Mailer was built.');
  }
  send(_to: string): string {
    throw new Error('The real Mailer was used.');
  }
}

@Injectable()
class Signup {
  constructor(readonly mailer: Mailer) {}
}

/** Isolates a class with the given dependencies, and returns what it was handed. */
function inject(deps: Dep[], real: any[] = []) {
  class Unit {
    readonly got: any[];
    constructor(...got: unknown[]) {
      this.got = got;
    }
  }
  const isolated = isolate(Unit, { fn, real: [bind(Unit).toSelf({ deps }), ...real] });
  return { ...isolated, got: isolated.unit.got };
}

describe('what is injected', () => {
  test('the unit is real, and its dependency is a mock that is never built', () => {
    const { unit, mockOf } = isolate(Signup, { fn });
    expect(Object.getPrototypeOf(unit)).toBe(Signup.prototype);
    expect(unit.mailer).toBe(mockOf(Mailer));
    expect(unit.mailer.send('ann')).toBeUndefined();
    expect(mockOf(Mailer).send.mock.calls).toEqual([['ann']]);
  });

  test('each call has its own mocks', () => {
    isolate(Signup, { fn }).unit.mailer.send('ann');
    expect(isolate(Signup, { fn }).mockOf(Mailer).send).not.toHaveBeenCalled();
  });

  test('every kind of key has one mock', () => {
    const keys = [Mailer, token('T'), named(Mailer, 'spare'), 'text', '__proto__', Symbol('s')];
    const { got, mockOf } = inject([...keys, ...keys, () => Mailer]);
    expect(new Set(got).size).toBe(keys.length);
    keys.forEach((key, i) => expect(mockOf(key)).toBe(got[i]));
  });

  test('fields and methods are injected, those of a base class too, before the init hook', () => {
    const Clock = token<{ now(): number }>('Clock');
    class Base {
      @Inject() mailer!: Mailer;
    }
    @Injectable()
    class Unit extends Base {
      clock!: { now(): number };
      setClock(@Inject(Clock) clock: { now(): number }) {
        this.clock = clock;
      }
      @PostConstruct() start() {
        this.mailer.send('start');
        this.clock.now();
      }
    }
    const { mockOf } = isolate(Unit, { fn });
    expect(mockOf(Mailer).send).toHaveBeenCalledExactlyOnceWith('start');
    expect(mockOf(Clock).now).toHaveBeenCalledOnce();
  });

  test.each([
    ['lazy', lazy(Mailer), (got: any) => got.get()],
    ['provider', provider(Mailer), (got: any) => got.getAsync()],
    ['current', current(Mailer), (got: any) => got.get()],
    ['optional', optional(Mailer), (got: any) => got],
    ['owned', owned(Mailer), (got: any) => got.value],
    ['provider(owned)', provider(owned(Mailer)), (got: any) => got.get().value],
    ['all', all(Mailer), (got: any) => got.length === 1 && got[0]],
  ])('%s leads to the mock, which can be found before the handle is used', async (_name, dep, follow) => {
    const { got, mockOf } = inject([dep]);
    const mock = mockOf(Mailer);
    expect(await follow(got[0])).toBe(mock);
  });

  test('lazyProxy calls the mock', () => {
    const { got, mockOf } = inject([lazyProxy(Mailer)]);
    mockOf(Mailer).send.mockReturnValue('sent');
    expect(got[0].send('ann')).toBe('sent');
  });

  test('byName has a mock for any name, and lists those that were used', async () => {
    const { got, mockOf } = inject([byName(Mailer)]);
    const [mailers] = got;
    const smtp = mockOf(named(Mailer, 'smtp'));
    expect(mailers.get('smtp').get()).toBe(smtp);
    expect(await mailers.get('post').getAsync()).toBe(mockOf(named(Mailer, 'post')));
    expect(mailers.get('post').get()).not.toBe(smtp);
    expect([mailers.has('fax'), mailers.has(undefined), mailers.get(undefined)]).toEqual([true, false, undefined]);
    expect([...mailers.keys()]).toEqual(['smtp', 'post']);
  });

  @Injectable()
  class Letter {
    constructor(
      readonly mailer: Mailer,
      @Assisted() readonly to: Assisted<string>,
    ) {}
  }

  test('a factory is a mock function that returns the mock of its product, unless it is stubbed', () => {
    const { got, mockOf } = inject([factory(Letter)]);
    const make = mockOf(factory(Letter));
    expect(got[0]('ann')).toBe(mockOf(Letter));
    expect(make).toHaveBeenCalledExactlyOnceWith('ann');
    const other = {} as Letter;
    make.mockReturnValue(other);
    expect(got[0]('bo')).toBe(other);
    expect(mockOf(factory(() => Letter))).toBe(make);
    expect(mockOf(factory(forward(() => Letter) as any))).toBe(make);
  });

  test('an async factory promises the mock of its product, unless it is stubbed', async () => {
    const { got, mockOf } = inject([asyncFactory(Letter)]);
    await expect(got[0]('ann')).resolves.toBe(mockOf(Letter));
    mockOf(asyncFactory(Letter)).mockRejectedValue(new Error('no ink'));
    await expect(got[0]('ann')).rejects.toThrow('no ink');
  });

  test('constants, Consumer and Container are real, and the container hands out mocks', () => {
    const { got, mockOf, container } = inject([value(3), Consumer, Container]);
    expect(got.slice(0, 2)).toEqual([3, undefined]);
    expect(got[2]).toBe(container);
    expect(got[2].get(Mailer)).toBe(mockOf(Mailer));
  });

  test('args fills the assisted parameters', async () => {
    const { unit, mockOf } = isolate(Letter, { fn, args: ['ann'] });
    expect(unit.to).toBe('ann');
    expect(unit.mailer).toBe(mockOf(Mailer));
    expect((await isolateAsync(Letter, { fn, args: ['bo'] })).unit.to).toBe('bo');
  });

  const User = token<{ id: string }>('User');
  const Http = defineScope('http', { user: User });
  test.each(['transient', 'singleton', 'scoped', Http] as const)('the unit may have the lifetime %o', (lifetime) => {
    @Injectable({ lifetime })
    class Unit {
      constructor(@Inject(User) readonly user: { id: string }) {}
    }
    const { unit, mockOf, container } = isolate(Unit, { fn });
    expect(unit.user).toBe(mockOf(User));
    expect(container.get(Unit) === unit).toBe(lifetime !== 'transient');
  });

  test('an aspect needs no interceptor, and runs one that is kept real', () => {
    const Loud = defineAspect('Loud');
    @Injectable()
    class Unit {
      @Loud() say() {
        return 'hi';
      }
    }
    const shout = intercept(Loud, [], (call) => `${call.proceed()}!`);
    expect(isolate(Unit, { fn }).unit.say()).toBe('hi');
    expect(isolate(Unit, { fn, real: [shout] }).unit.say()).toBe('hi!');
  });
});

describe('real parts', () => {
  test('a class is built, and what it needs is mocked', () => {
    const { got, mockOf } = inject([Signup], [Signup]);
    expect(Object.getPrototypeOf(got[0])).toBe(Signup.prototype);
    expect(got[0].mailer).toBe(mockOf(Mailer));
  });

  test('bindings and modules apply, and undefined makes an optional dependency absent', () => {
    const Url = token<string>('Url');
    const config = defineModule('config', [bind(Url).toValue('db://')], { exports: [Url] });
    expect(inject([Url, optional('cache')], [config, bind('cache').toValue(undefined)]).got).toEqual([
      'db://',
      undefined,
    ]);
  });

  test("a class that lives in a kind of scope is shared within the test's scope", () => {
    @Injectable({ lifetime: defineScope('http') })
    class Cart {}
    const { got, container } = inject([Cart], [Cart]);
    expect(container.get(Cart)).toBe(got[0]);
  });
});

describe('building and disposing', () => {
  @Injectable()
  class Greeter {
    readonly greeting: string;
    constructor(mailer: Mailer) {
      this.greeting = mailer.send('hello').toUpperCase();
    }
  }

  @Injectable()
  class Slow {
    ready = false;
    @PostConstruct() async start() {
      this.ready = await Promise.resolve(true);
    }
  }

  test('prepare stubs what a constructor calls', async () => {
    const prepare = (mockOf: any) => mockOf(Mailer).send.mockReturnValue('sent');
    expect(isolate(Greeter, { fn, prepare }).unit.greeting).toBe('SENT');
    const later = (mockOf: any) => new Promise((resolve) => setTimeout(resolve)).then(() => void prepare(mockOf));
    expect((await isolateAsync(Greeter, { fn, prepare: later })).unit.greeting).toBe('SENT');
  });

  test('isolate points to isolateAsync for an async init hook or prepare', async () => {
    const error = failure(() => isolate(Slow, { fn }));
    expect([error.code, error.path]).toEqual(['ASYNC_REQUIRED', ['Slow']]);
    expect(error.message).toBe(
      'isolate(): Slow starts asynchronously.\n\nUse await isolateAsync(), with the same arguments.',
    );
    expect(
      failure(() => isolate(Signup, { fn, prepare: () => Promise.reject(new Error('unheard')) })).message,
    ).toContain('isolateAsync');
    expect((await isolateAsync(Slow, { fn })).unit.ready).toBe(true);
  });

  test('disposal reaches the unit, then the real services, and no mock', async () => {
    const log: string[] = [];
    @Injectable({ lifetime: 'singleton' })
    class Pool {
      dispose = () => log.push('pool');
    }
    @Injectable()
    class Unit {
      constructor(_pool: Pool, _mailer: Mailer) {}
      @PreDestroy() stop() {
        log.push('unit');
      }
    }
    let mailer: any;
    {
      await using isolated = isolate(Unit, { fn, real: [Pool] });
      mailer = isolated.mockOf(Mailer);
      expect(log).toEqual([]);
    }
    expect(log).toEqual(['unit', 'pool']);
    expect(mailer.dispose).not.toHaveBeenCalled();
  });

  test.each(Object.entries({ isolate, isolateAsync }))(
    'if the unit fails, %s disposes the real services',
    async (_name, build) => {
      const dispose = vi.fn();
      class Unit {
        constructor(_pool: unknown) {
          throw new Error('boom');
        }
      }
      const real = [bind(Unit).toSelf({ deps: ['pool'] }), bind('pool').toFactory([], () => ({}), { dispose })];
      const error = await rejection((async () => build(Unit, { fn, real }))());
      expect(error).toMatchObject({ code: 'CREATION_FAILED', cause: { message: 'boom' } });
      await vi.waitFor(() => expect(dispose).toHaveBeenCalledOnce());
    },
  );

  test('a class without metadata is MISSING_METADATA, even if prepare asks for its mocks', () => {
    class Bare {
      constructor(_mailer: Mailer) {}
    }
    expect(failure(() => isolate(Bare, { fn })).code).toBe('MISSING_METADATA');
    expect(failure(() => isolate(Bare, { fn, prepare: (mockOf) => mockOf(Mailer) })).code).toBe('MISSING_METADATA');
  });
});

describe('wrong use', () => {
  test('mockOf refuses a key that is real or not used, and lists the mocks', () => {
    const { mockOf } = inject([Signup, factory(Date as any)], [Signup]);
    const error = failure(() => mockOf(Signup));
    expect([error.code, error.path]).toEqual(['INVALID_ARGUMENT', ['Signup']]);
    expect(error.message).toBe(
      'mockOf(): Signup has no mock. It is real, or Unit does not depend on it.\n\n' +
        'The mocks are: Mailer, Date, factory(Date). Use container.get() for what is real.',
    );
    expect(failure(() => mockOf(named(Mailer, 'x'))).message).toContain('Mailer[x] has no mock');
    expect(failure(() => mockOf(factory(Mailer))).message).toContain('factory(Mailer) has no mock');
  });

  test.each([undefined, null, 3, lazy(Mailer)])('mockOf refuses %o', (dep: any) => {
    const error = failure(() => isolate(Signup, { fn }).mockOf(dep));
    expect([error.code, error.message]).toEqual(['INVALID_ARGUMENT', expect.stringContaining('the argument must be')]);
  });

  test.each([
    ['the target', undefined, { fn }],
    ['the target', 'Signup', { fn }],
    ['the options', Signup, undefined],
    ['the options', Signup, fn],
    ['fn must', Signup, {}],
    ['the result of fn', Signup, { fn: () => ({}) }],
    ['the result of fn', Signup, { fn: fn() }],
    ['fn threw', Signup, { fn: nodeMock.fn }],
    ['real must', Signup, { fn, real: Mailer }],
    ['real: parts[1]', Signup, { fn, real: [Mailer, 'x'] }],
    ['prepare', Signup, { fn, prepare: true }],
    ['args', Signup, { fn, args: 'a' }],
    ['"keep"', Signup, { fn, keep: [] }],
  ])('a wrong argument is INVALID_ARGUMENT: %s', async (words, target: any, options: any) => {
    const errors = [failure(() => isolate(target, options)), await rejection(isolateAsync(target, options))];
    expect(errors.map(({ code }) => code)).toEqual(['INVALID_ARGUMENT', 'INVALID_ARGUMENT']);
    expect(errors[0]!.message).toMatch(/^isolate\(\)/);
    expect(errors[1]!.message).toMatch(/^isolateAsync\(\)/);
    for (const { message } of errors) expect(message).toContain(words);
  });
});
