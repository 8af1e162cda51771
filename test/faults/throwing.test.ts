import { describe, expect, test } from 'vitest';
import {
  asyncFactory,
  bind,
  Container,
  factory,
  Inject,
  Injectable,
  intercept,
  lazy,
  owned,
  PostConstruct,
  PreDestroy,
  provider,
  token,
  wrap,
  type Part,
} from 'tenon-di';
import { tuning } from '../../src/run/tuning.js';
import { failure, rejection } from '../support/failure.js';
import { forbidUnhandledRejections } from './settle.js';

forbidUnhandledRejections();
tuning.hotAfter = 0;

const revoked = Proxy.revocable({}, {});
revoked.revoke();
const unreadable = Object.defineProperty(new Error(), 'message', {
  get() {
    throw new Error('The message was read carelessly.');
  },
});
const thrownValues: Record<string, unknown> = {
  'an Error': new Error('boom'),
  'a frozen Error': Object.freeze(new Error('boom')),
  'a RangeError': new RangeError('Maximum call stack size exceeded'),
  'an Error whose message throws': unreadable,
  'an Error whose message is a symbol': Object.assign(new Error(), { message: Symbol('odd') }),
  'a look-alike of ContainerError': { name: 'ContainerError', code: 'CYCLE', path: [] },
  'a string': 'secret',
  undefined: undefined,
  null: null,
  zero: 0,
  'a symbol': Symbol('thrown'),
  'an object with no prototype': Object.create(null),
  'a thenable': { then: (resolve: (value: number) => void) => resolve(1) },
  'a revoked proxy': revoked.proxy,
};

const Faulty = token<object>('Faulty');
const Top = token<object[]>('Top');
const singleton = { lifetime: 'singleton' } as const;

/** Bindings of Faulty that call `fault` at one point of its creation. */
const syncFaults: Record<string, (fault: () => void) => Part[]> = {
  constructor: (fault: () => void) => {
    class Impl {
      constructor() {
        fault();
      }
    }
    return [bind(Faulty).toClass(Impl, singleton)];
  },
  factory: (fault) => [bind(Faulty).toFactory([], () => (fault(), {}), singleton)],
  'transient factory': (fault) => [bind(Faulty).toFactory([], () => (fault(), {}))],
  'init option': (fault) => [bind(Faulty).toFactory([], () => ({}), { ...singleton, init: fault })],
  wrap: (fault) => [bind(Faulty).toValue({}), wrap(Faulty, [], (inner) => (fault(), inner))],
  'setter of an injected field': (fault) => {
    class Impl {
      set field(_value: unknown) {
        fault();
      }
    }
    Inject(Container)(Impl.prototype, 'field');
    return [bind(Faulty).toClass(Impl, singleton)];
  },
  'injected method': (fault) => {
    class Impl {
      @Inject({ deps: [] }) setUp() {
        fault();
      }
    }
    return [bind(Faulty).toClass(Impl, singleton)];
  },
  '@PostConstruct method': (fault) => {
    class Impl {
      @PostConstruct() open() {
        fault();
      }
    }
    return [bind(Faulty).toClass(Impl, singleton)];
  },
};
const asyncFaults: typeof syncFaults = {
  'async factory': (fault) => [bind(Faulty).toAsyncFactory([], async () => (await null, fault(), {}), singleton)],
  'async factory, before it has a promise': (fault) => [
    bind(Faulty).toAsyncFactory([], () => (fault(), Promise.resolve({})), singleton),
  ],
  'async init option': (fault) => [
    bind(Faulty).toFactory([], () => ({}), { ...singleton, init: async () => (await null, fault()) }),
  ],
  'init that returns a promise': (fault) => [
    bind(Faulty).toFactory([], () => ({}), { ...singleton, init: () => Promise.resolve().then(fault) }),
  ],
  'async @PostConstruct method': (fault) => {
    class Impl {
      @PostConstruct() async open() {
        await null;
        fault();
      }
    }
    return [bind(Faulty).toClass(Impl, singleton)];
  },
};

function throwsOnce(thrown: unknown) {
  let calls = 0;
  return () => {
    if (calls++ === 0) throw thrown;
  };
}

describe.each([false, true])('with codegen %s', (codegen) => {
  const build = (parts: Part[]) =>
    new Container([...parts, bind(Top).toFactory([Faulty], (faulty) => [faulty])], { codegen });

  function expectWrappedOnce(error: ReturnType<typeof failure>, thrown: unknown, what: string) {
    expect([error.code, error.path[0], error.path.at(-1)], what).toEqual([
      'CREATION_FAILED',
      'Top',
      expect.stringMatching(/^(Faulty|wrap\(Faulty\))$/),
    ]);
    expect('cause' in error && error.cause === thrown, `the cause is ${what}`).toBe(true);
    expect(error.message).not.toContain('secret');
  }

  test.each(Object.keys(syncFaults))('whatever the %s throws is wrapped once, and the next get succeeds', (where) => {
    for (const [what, thrown] of Object.entries(thrownValues)) {
      const app = build(syncFaults[where]!(throwsOnce(thrown)));
      expectWrappedOnce(
        failure(() => app.get(Top)),
        thrown,
        what,
      );
      expect(app.get(Top)).toEqual([expect.any(Object)]);
    }
  });

  const faults = { ...syncFaults, ...asyncFaults };
  test.each(Object.keys(faults))(
    'whatever the %s throws rejects getAsync, and the next one succeeds',
    async (where) => {
      for (const [what, thrown] of Object.entries(thrownValues)) {
        const app = build(faults[where]!(throwsOnce(thrown)));
        expectWrappedOnce(await rejection(app.getAsync(Top)), thrown, what);
        expect(await app.getAsync(Top)).toEqual([expect.any(Object)]);
      }
    },
  );

  test('callers who share a failed creation each get the path from what they asked for', async () => {
    const app = build(asyncFaults['async factory']!(throwsOnce('down')));
    const errors = await Promise.all([Top, Faulty, Top].map((key) => rejection(app.getAsync(key))));
    expect(errors.map(({ path, cause }) => [path, cause])).toEqual([
      [['Top', 'Faulty'], 'down'],
      [['Faulty'], 'down'],
      [['Top', 'Faulty'], 'down'],
    ]);
  });

  test('a handle whose first use failed works on the second', async () => {
    for (const handle of [lazy(Top), provider(Top)]) {
      const top = build(syncFaults['factory']!(throwsOnce('down'))).get(handle);
      expect(failure(() => top.get()).cause).toBe('down');
      expect(top.get()).toEqual([{}]);
      const later = build(asyncFaults['async factory']!(throwsOnce('down'))).get(handle);
      expect((await rejection(later.getAsync())).cause).toBe('down');
      expect(await later.getAsync()).toEqual([{}]);
    }
  });

  test('a product whose dependency failed can be made again', async () => {
    @Injectable({ deps: [Faulty] })
    class Product {
      constructor(readonly faulty: object) {}
    }
    const make = build(syncFaults['factory']!(throwsOnce('down'))).get(factory(Product));
    expect(failure(make)).toMatchObject({ code: 'CREATION_FAILED', path: ['Product', 'Faulty'] });
    expect(make()).toBeInstanceOf(Product);
    const makeLater = build(asyncFaults['async factory']!(throwsOnce('down'))).get(asyncFactory(Product));
    expect(await rejection(makeLater())).toMatchObject({ code: 'CREATION_FAILED', path: ['Product', 'Faulty'] });
    expect(await makeLater()).toBeInstanceOf(Product);
  });

  test('when two async branches both fail, one is reported and the other is not left unhandled', async () => {
    const fails = (name: string) => bind(name).toAsyncFactory([], () => Promise.reject(name));
    const syncFails = bind('c').toFactory([], throwsOnce('c'));
    const app = new Container([fails('a'), fails('b'), syncFails, bind(Top).toFactory(['a', 'b', 'c'], () => [])], {
      codegen,
    });
    expect(['a', 'b', 'c']).toContain((await rejection(app.getAsync(Top))).cause);
    expect(['a', 'b']).toContain((await rejection(app.getAsync(Top))).cause);
  });

  test('an init that rejects after get has given up on it is not left unhandled', async () => {
    const app = build(asyncFaults['init that returns a promise']!(throwsOnce('down')));
    expect(failure(() => app.get(Top)).code).toBe('ASYNC_REQUIRED');
    await app.dispose();
  });

  test('what was built in an owned scope before a failure is still disposed', async () => {
    let closed = 0;
    const parts = [
      bind('part').toFactory([], () => ({ dispose: () => closed++ }), { lifetime: 'scoped' }),
      bind('job').toFactory(['part'], throwsOnce('down')),
    ];
    const app = new Container(parts, { codegen });
    expect(failure(() => app.get(owned('job'))).cause).toBe('down');
    await app.dispose();
    expect(closed).toBe(1);
  });

  test('whatever an interceptor throws reaches the caller of the method as it is, and the next call works', () => {
    class Service {
      work() {
        return 'done';
      }
    }
    for (const thrown of Object.values(thrownValues)) {
      const fault = throwsOnce(thrown);
      const around = intercept({ of: Service, methods: ['work'] }, [], (call) => (fault(), call.proceed()));
      const service = new Container([Service, around], { codegen }).get(Service);
      const caught = [];
      try {
        service.work();
      } catch (error) {
        caught.push(error === thrown);
      }
      expect([...caught, service.work()]).toEqual([true, 'done']);
    }
  });
});

describe('disposers', () => {
  const disposers: Record<string, (fault: () => void) => Part> = {
    'dispose option': (fault) => bind(Faulty).toFactory(['last'], () => ({}), { ...singleton, dispose: fault }),
    'dispose()': (fault) => bind(Faulty).toFactory(['last'], () => ({ dispose: fault }), singleton),
    'Symbol.dispose': (fault) => bind(Faulty).toFactory(['last'], () => ({ [Symbol.dispose]: fault }), singleton),
    'Symbol.asyncDispose': (fault) =>
      bind(Faulty).toFactory(['last'], () => ({ [Symbol.asyncDispose]: async () => (await null, fault()) }), singleton),
    '@PreDestroy method': (fault) => {
      class Impl {
        @PreDestroy() close() {
          fault();
        }
      }
      return bind(Faulty).toFactory(['last'], () => new Impl(), singleton);
    },
  };

  test.each(Object.keys(disposers))('whatever the %s throws is gathered, and the others still run', async (where) => {
    for (const [what, thrown] of Object.entries(thrownValues)) {
      const closed: string[] = [];
      const closing = (name: string) => () => ({ dispose: () => closed.push(name) });
      const app = new Container([
        bind('first').toFactory([Faulty], closing('first'), singleton),
        disposers[where]!(throwsOnce(thrown)),
        bind('last').toFactory([], closing('last'), singleton),
      ]);
      app.get('first');
      const error = await rejection(app.dispose());
      expect([error.code, error.errors.length, error.errors[0] === thrown], what).toEqual(['DISPOSAL_FAILED', 1, true]);
      expect(error.message).not.toContain('secret');
      await app.dispose();
      expect(closed).toEqual(['first', 'last']);
    }
  });

  test('failures in nested scopes come out as one flat list, innermost first', async () => {
    let count = 0;
    const app = new Container([
      bind(Faulty).toFactory([], () => ({ dispose: throwsOnce(count++) }), { lifetime: 'scoped' }),
    ]);
    const outer = app.createScope();
    outer.get(Faulty);
    outer.createScope().get(Faulty);
    expect((await rejection(app.dispose())).errors).toEqual([1, 0]);
  });

  test('synchronous disposal that meets a rejecting disposer leaves no rejection unhandled', async () => {
    const app = new Container([
      bind(Faulty).toFactory([], () => ({ dispose: () => Promise.reject('late') }), singleton),
    ]);
    app.get(Faulty);
    expect(failure(() => app[Symbol.dispose]()).code).toBe('ASYNC_REQUIRED');
    await new Promise((resolve) => setImmediate(resolve));
    expect((await rejection(app.dispose())).errors).toEqual(['late']);
  });
});
