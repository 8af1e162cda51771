// Nothing here is timed. Each size is one at which work that is worse than linear would be counted or would not finish.
import { describe, expect, test } from 'vitest';
import {
  all,
  bind,
  Container,
  contribute,
  defineModule,
  forward,
  Inject,
  Injectable,
  lazy,
  optional,
  owned,
  provider,
  token,
  wrap,
  type ContainerError,
  type Dep,
  type Part,
} from 'tenon-di';
import { failure, rejection } from '../support/failure.js';

const range = (count: number) => Array.from({ length: count }, (_, at) => at);
const singleton = { lifetime: 'singleton' } as const;
const link = (next: any) => ({ depth: next.depth + 1 });

/** Services s0 to s(length - 1), each made by `step` from the next. The last has depth 1. */
const chain = (
  length: number,
  step: (key: string, next: string) => Part,
  last: Part = bind(`s${length - 1}`).toValue({ depth: 1 }),
) => [...range(length - 1).map((at) => step(`s${at}`, `s${at + 1}`)), last];

function classStep(key: string, next: string, member: boolean, lifetime: 'scoped' | 'transient' = 'scoped'): Part {
  class Link {
    depth = 0;
    constructor(...args: any[]) {
      if (!member) this.next = args[0];
    }
    set next(next: { depth: number }) {
      this.depth = next.depth + 1;
    }
  }
  if (member) Inject(next)(Link.prototype, 'next');
  return bind(key).toClass(Link, { deps: member ? [] : [next], lifetime });
}

const steps: Record<string, (key: string, next: string) => Part> = {
  transients: (key, next) => bind(key).toFactory([next], link),
  singletons: (key, next) => bind(key).toFactory([next], link, singleton),
  'scoped classes': (key, next) => classStep(key, next, false),
  'transient classes': (key, next) => classStep(key, next, false, 'transient'),
  'injected fields': (key, next) => classStep(key, next, true),
  'optional dependencies': (key, next) => bind(key).toFactory([optional(next)], link),
  collections: (key, next) => bind(key).toFactory([all(next)], ([only]) => link(only)),
  'owned scopes': (key, next) => bind(key).toFactory([owned(next)], ({ value }) => link(value)),
};
const forcedStep = (key: string, next: string) =>
  bind(key).toFactory([lazy(next)], (handle) => link(handle.get()), singleton);
const asyncStep = (key: string, next: string) =>
  bind(key).toAsyncFactory([next], async (value) => link(value), singleton);

function expectReadable({ message }: ContainerError, lines = 60) {
  expect(message.split('\n').length).toBeLessThanOrEqual(lines);
  expect(Math.max(...message.split('\n').map((line) => line.length))).toBeLessThanOrEqual(300);
}

describe('depth', () => {
  test.each(Object.keys(steps))('a path of 1,000 %s works, with get and getAsync', async (name) => {
    const parts = chain(1000, steps[name]!);
    new Container(parts).verify();
    expect(new Container(parts).createScope().get<any>('s0').depth).toBe(1000);
    const app = new Container(parts);
    expect((await app.createScope().getAsync<any>('s0')).depth).toBe(1000);
    await app.dispose();
  });

  test.each(Object.keys(steps))('the longest path of %s works when the last is async', async (name) => {
    // A collection or an owned scope counts as half a service.
    const length = /collections|owned/.test(name) ? 1000 : 1500;
    const last = bind(`s${length - 1}`).toAsyncFactory([], async () => ({ depth: 1 }));
    const app = new Container(chain(length, steps[name]!, last));
    const refusal = failure(() => app.createScope().get('s0'));
    expect([refusal.code, refusal.path.length]).toEqual(['ASYNC_REQUIRED', length]);
    expectReadable(refusal);
    expect((await app.createScope().getAsync<any>('s0')).depth).toBe(length);
  });

  test('a path of 1,000 async services works', async () => {
    expect(await new Container(chain(1000, asyncStep)).getAsync('s0')).toEqual({ depth: 1000 });
  });

  test('50,000 aliases in a row, or 1,000 wraps of one key, work', () => {
    expect(new Container(chain(50_000, (key, next) => bind(key).toAlias(next))).get('s0')).toEqual({ depth: 1 });
    const wraps = range(999).map(() => wrap('s', [], link));
    expect(new Container([bind('s').toValue({ depth: 1 }), ...wraps]).get('s')).toEqual({ depth: 1000 });
  });

  test('a path of 1,000 is disposed from the top down', async () => {
    const closed: number[] = [];
    const app = new Container(
      chain(1001, (key, next) =>
        bind(key).toFactory([next], link, { ...singleton, dispose: (each: any) => closed.push(each.depth) }),
      ),
    );
    app.get('s0');
    await app.dispose();
    expect(closed).toEqual(range(1000).map((at) => 1001 - at));
  });

  test('a fault 1,000 deep has the whole path, and a message that shows its two ends', async () => {
    const throwing = bind('s999').toFactory([], () => JSON.parse('{'));
    const errors = [
      failure(() => new Container(chain(1000, steps['transients']!).slice(0, -1)).get('s0')),
      failure(() => new Container(chain(1000, steps['transients']!, throwing)).get('s0')),
      await rejection(new Container(chain(1000, asyncStep, throwing)).getAsync('s0')),
    ];
    expect(errors.map(({ code }) => code)).toEqual(['MISSING_BINDING', 'CREATION_FAILED', 'CREATION_FAILED']);
    for (const error of errors) {
      expect(error.path).toEqual(range(1000).map((at) => `s${at}`));
      expect(error.message).toMatch(/\bs0\b[^]*\bs999\b/);
      expectReadable(error);
    }
  });

  test('a loop of 1,000 is a CYCLE with a readable message', () => {
    const error = failure(() => new Container(chain(1000, steps['transients']!, bind('s999').toAlias('s0'))).get('s0'));
    expect(error.code).toBe('CYCLE');
    expectReadable(error);
  });

  test('1,500 is the limit, whichever end of the path was asked for first', () => {
    const app = new Container(chain(1501, steps['transients']!));
    expect(failure(() => app.get('s0')).code).toBe('TOO_DEEP');
    expect(app.get('s1')).toEqual({ depth: 1500 });
    expect(failure(() => app.get('s0')).code).toBe('TOO_DEEP');
    const upward = new Container(chain(1501, steps['transients']!));
    for (const at of [1000, 500, 1]) upward.get(`s${at}`);
    expect(failure(() => upward.get('s0')).code).toBe('TOO_DEEP');
  });

  test.each([
    ['transients', steps['transients']!],
    ['async singletons', asyncStep],
  ])('a path of 50,000 %s is TOO_DEEP, and the container stays usable', async (_name, step) => {
    const app = new Container(chain(50_000, step));
    const error = failure(() => app.get('s0'));
    expect(error.code).toBe('TOO_DEEP');
    expectReadable(error);
    expect((await rejection(app.getAsync('s0'))).code).toBe('TOO_DEEP');
    expect(failure(() => app.verify()).errors).toMatchObject([{ code: 'TOO_DEEP' }]);
    expect(await app.getAsync('s49999')).toEqual({ depth: 1 });
  });

  test('lazy handles in a row, each forced at once, work at 700 and are TOO_DEEP at 50,000', () => {
    expect(new Container(chain(700, forcedStep)).get('s0')).toEqual({ depth: 700 });
    const app = new Container(chain(50_000, forcedStep));
    expect(failure(() => app.get('s0')).code).toBe('TOO_DEEP');
  });

  test('20,000 nested scopes resolve and are disposed from the inside out', async () => {
    const closed: number[] = [];
    let count = 0;
    const app = new Container([
      bind('s').toFactory([], () => count++, { lifetime: 'scoped', dispose: (at) => closed.push(at as number) }),
    ]);
    range(20_000).reduce((parent) => ((parent = parent.createScope()).get('s'), parent), app);
    await app.dispose();
    expect(closed).toEqual(range(20_000).reverse());
  });

  test('1,000 nested children, or 1,000 nested private modules, pass a binding through', () => {
    const Deep = token<number>('Deep');
    const child = range(1000).reduce(
      (parent, at) => parent.createChild([bind(`k${at}`).toValue(at)]),
      new Container([bind(Deep).toValue(7)]),
    );
    expect([child.get(Deep), child.get('k0')]).toEqual([7, 0]);
    const nested = range(1000).reduce<Part>(
      (inner, at) => defineModule(`M${at}`, [inner], { exports: [Deep] }),
      bind(Deep).toValue(7),
    );
    expect(new Container([nested]).get(Deep)).toBe(7);
  });
});

describe('width', () => {
  test('10,000 services are linked with one look at each dependency, and each is built and disposed once', async () => {
    const counts = { looks: 0, built: 0, disposed: 0 };
    const keys = range(10_000).map((at) => token<object>(`T${at}`));
    const depsOf = (at: number): Dep[] =>
      [2 * at + 1, 2 * at + 2, 9999]
        .filter((to) => to > at && to < 10_000)
        .map((to) => forward(() => (counts.looks++, keys[to]!)));
    const make = () => (counts.built++, { dispose: () => counts.disposed++ });
    const app = new Container(
      keys.map((key, at) => bind(key).toFactory(depsOf(at), make, { ...singleton, eager: true })),
    );
    await app.start();
    for (const key of keys) app.get(key);
    const { nodes, edges } = app.graph();
    await app.dispose();
    expect([nodes.length, edges.length]).toEqual([10_000, 19_998]);
    expect(counts).toEqual({ looks: 19_998, built: 10_000, disposed: 10_000 });
  });

  test('10,000 contributions to one key arrive in order, sync or async, and are disposed in reverse', async () => {
    const closed: unknown[] = [];
    const options = { lifetime: 'scoped', dispose: (item: any) => closed.push(item.at) } as const;
    const app = new Container([
      ...range(10_000).map((at) => contribute('sync').toFactory([], () => ({ at }), options)),
      ...range(10_000).map((at) => contribute('async').toAsyncFactory([], async () => at)),
    ]);
    const scope = app.createScope();
    expect(scope.get(all<any>('sync')).map(({ at }) => at)).toEqual(range(10_000));
    expect(await scope.getAsync(all('async'))).toEqual(range(10_000));
    await scope.dispose();
    expect(closed).toEqual(range(10_000).reverse());
    expectReadable(failure(() => app.get('sync')));
  });

  test('a constructor with 10,000 parameters gets them all', () => {
    @Injectable({ deps: range(10_000).map((at) => `k${at}`) })
    class Wide {
      args: unknown[];
      constructor(...args: unknown[]) {
        this.args = args;
      }
    }
    expect(new Container(range(10_000).map((at) => bind(`k${at}`).toFactory([], () => at))).get(Wide).args).toEqual(
      range(10_000),
    );
  });

  test('one scope disposes 200,000 transients, and one root 200,000 open scopes', async () => {
    let closed = 0;
    const app = new Container([bind('t').toFactory([], () => ({ dispose: () => closed++ }))]);
    const scope = app.createScope();
    for (let at = 0; at < 200_000; at++) [scope, app.createScope()].forEach((each) => each.get('t'));
    await app.dispose();
    expect(closed).toBe(400_000);
  });
});

describe('200 layers of diamonds, which have 2^200 paths', () => {
  const diamonds = (layer: (key: string, deps: string[]) => Part, bottom: string[] = []) =>
    range(200).flatMap((at) =>
      ['l', 'r'].map((side) => layer(side + at, at < 199 ? [`l${at + 1}`, `r${at + 1}`] : bottom)),
    );

  test.each(['singleton', 'scoped'] as const)(
    'are built and disposed once per %s service, sync or async',
    async (lifetime) => {
      const counts = { built: 0, disposed: 0 };
      const make = () => (counts.built++, { dispose: () => counts.disposed++ });
      const sync = new Container(diamonds((key, deps) => bind(key).toFactory(deps, make, { lifetime })));
      const async = new Container(
        diamonds((key, deps) => bind(key).toAsyncFactory(deps, async () => make(), { lifetime })),
      );
      sync.createScope().get('l0');
      expect(failure(() => async.createScope().get('l0')).code).toBe('ASYNC_REQUIRED');
      const scope = async.createScope();
      expect(await scope.getAsync('l0')).toBe(scope.get('l0'));
      await Promise.all([sync.dispose(), async.dispose()]);
      expect(counts).toEqual({ built: 2 * 399, disposed: 2 * 399 });
    },
  );

  test('of transients are verified, drawn and put behind a handle without being expanded', () => {
    const app = new Container(diamonds((key, deps) => bind(key).toFactory(deps, () => 1)));
    app.verify();
    expect(app.graph().edges).toHaveLength(199 * 4);
    app.get(provider('l0'));
    expect(app.get('l190')).toBe(1);
  });

  test('report a fault at the bottom once', async () => {
    const transient = (key: string, deps: string[]) => bind(key).toFactory(deps, () => 1);
    const codesOf = (parts: Part[]) =>
      failure(() => new Container(parts).verify()).errors.map((error: any) => error.code);
    expect(codesOf(diamonds(transient, ['absent']))).toEqual(['MISSING_BINDING']);
    expect(new Set(codesOf(diamonds(transient, ['l0'])))).toEqual(new Set(['CYCLE']));
    const captive = [
      bind('top').toFactory(['l0'], () => 1, singleton),
      bind('short').toFactory([], () => 1, { lifetime: 'scoped' }),
    ];
    expect(codesOf([...captive, ...diamonds(transient, ['short'])])).toEqual(['CAPTIVE_DEPENDENCY']);

    const rejects = bind('bottom').toAsyncFactory([], () => Promise.reject('down'), singleton);
    const app = new Container([
      rejects,
      ...diamonds((key, deps) => bind(key).toFactory(deps, () => 1, singleton), ['bottom']),
    ]);
    expect(await rejection(app.getAsync('l0'))).toMatchObject({ cause: 'down', path: { length: 201 } });
  });

  test('of modules load each module once', () => {
    const top = range(200).reduce<Part[]>(
      (below, at) => [defineModule(`L${at}`, below), defineModule(`R${at}`, below)],
      [defineModule('Bottom', [contribute('k').toValue(1)])],
    );
    expect(new Container([defineModule('Top', top)]).get(all('k'))).toEqual([1]);
  });
});

describe('a graph with 1,000 faults', () => {
  const faults: Record<string, (at: number) => Part[]> = {
    MISSING_BINDING: (at) => [bind(`service${at}`).toFactory([`servise${at}`], () => 1)],
    CYCLE: (at) => [bind(`a${at}`).toFactory([`b${at}`], () => 1), bind(`b${at}`).toFactory([`a${at}`], () => 1)],
    CAPTIVE_DEPENDENCY: (at) => [
      bind(`a${at}`).toFactory([`b${at}`], () => 1, singleton),
      bind(`b${at}`).toFactory([], () => 1, { lifetime: 'scoped' }),
    ],
  };

  test.each(Object.keys(faults))(
    'lists each %s once, among 10,000 sound services, in a message of bounded size',
    (code) => {
      const sound = range(10_000).map((at) => bind(`sound${at}`).toValue(at));
      const app = new Container([...sound, ...range(1000).flatMap(faults[code]!)]);
      const error = failure(() => app.verify());
      expect(error.errors.map((each: any) => each.code)).toEqual(Array(1000).fill(code));
      expect(error.message).toMatch(/1,?000/);
      expectReadable(error, 300);
      expect(app.graph().problems).toHaveLength(1000);
    },
  );

  test('gathers 1,000 failing disposers, in a message of bounded size', async () => {
    const app = new Container(
      range(1000).map((at) => contribute('k').toFactory([], () => ({ dispose: () => Promise.reject(at) }), singleton)),
    );
    app.get(all('k'));
    const error = await rejection(app.dispose());
    expect(error.errors).toEqual(range(1000).reverse());
    expectReadable(error);
  });
});
