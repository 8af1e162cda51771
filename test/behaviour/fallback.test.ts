import { describe, expect, it } from 'vitest';
import {
  all,
  bind,
  bindDefault,
  bindEach,
  Container,
  contribute,
  defineModule,
  fallback,
  named,
  optional,
  wrap,
} from 'tenon-di';
import { asyncFault, failure, fault, journal, problems, raise, service } from './support.js';

const serving = (...entries: [unknown, () => unknown][]) => {
  const makers = new Map(entries);
  return fallback({ has: (key) => makers.has(key), get: (key) => makers.get(key)!() });
};
const anything = (answer: unknown) => fallback({ has: () => true, get: () => answer });

describe('a fallback', () => {
  it('comes after every listed binding, and before unlisted classes', () => {
    const [Listed, Unlisted] = [service('Listed'), service('Unlisted')];
    const app = new Container([
      anything('external'),
      Listed,
      bindDefault('default').toValue(1),
      bindEach('each').toValue(2),
    ]);
    const keys = [Listed, 'default', named('each', 'a'), Container, Unlisted, 'other'];
    expect(keys.map((key) => app.get(key))).toEqual([new Listed(), 1, 2, app, 'external', 'external']);
  });

  it("is asked in the order listed, a child's first, and only from inside a private module that lists it", () => {
    const Top = service('Top', 'transient', ['secret']);
    const vault = defineModule('vault', [Top, serving(['secret', () => 0])], { exports: [Top] });
    const app = new Container([vault, serving(['a', () => 1]), serving(['a', () => 2], ['b', () => 2])]);
    expect([app.get('a'), app.get('b'), app.createChild([anything(3)]).get('a')]).toEqual([1, 2, 3]);
    expect([app.get(Top).args, app.has('secret')]).toEqual([[0], false]);
  });

  it('is asked for each use, and what it gives is never disposed, even when a factory passes it on', async () => {
    const { closed, handle } = journal();
    let count = 0;
    const app = new Container([
      serving(['file', () => handle(`file ${++count}`)]),
      bind('passed').toFactory([all('file')], ([file]) => file),
    ]);
    const scope = app.createScope();
    for (let i = 0; i < 8; i++) scope.get('file');
    scope.get('passed');
    await app.dispose();
    expect([count, closed]).toEqual([9, []]);
  });

  it('is asked again about an optional key once it is added again', () => {
    const old = new Map<string, number>();
    const Top = service('Top', 'transient', [optional('n')]);
    const app = new Container([fallback(old)]);
    expect(app.get(Top).args).toEqual([undefined]);
    old.set('n', 1);
    app.add([fallback(old)]);
    expect(app.get(Top).args).toEqual([1]);
  });

  it('serves optional, all and wrap', () => {
    const app = new Container([
      serving(['n', () => 1]),
      contribute('n').toValue(2),
      wrap<number, []>('n', [], (n) => n * 10),
    ]);
    expect([app.get(optional('n')), app.get(optional('none')), app.get(all('n'))]).toEqual([10, undefined, [10, 20]]);
  });

  it('is only asked whether it has a key by verify() and graph(), which shows the key as external', () => {
    const app = new Container([serving(['db', () => raise('built')]), service('Top', 'singleton', ['db', 'none'])]);
    expect(problems(app)).toEqual(['MISSING_BINDING Top > none']);
    expect(app.graph().nodes).toContainEqual(expect.objectContaining({ name: 'db', lifetime: 'external' }));
  });

  it("is never asked about the container's own bookkeeping", () => {
    const asked: unknown[] = [];
    const app = new Container([fallback({ has: (key) => (asked.push(key), false), get: () => 0 })]);
    app.add([bindEach('each').toValue(1), serving()]);
    app.verify();
    expect(asked.filter((key) => key !== 'each')).toEqual([]);
  });

  it('keeps the cause of what has or get throws', () => {
    const cause = new Error('down');
    const Top = service('Top', 'transient', ['db']);
    const getting = failure(() => new Container([serving(['db', () => raise(cause)])]).get(Top));
    const asking = failure(() =>
      new Container([fallback({ has: (key) => key === 'db' && raise(cause), get: () => 0 })]).get(Top),
    );
    expect(getting).toMatchObject({ code: 'CREATION_FAILED', cause, path: ['Top', 'db'] });
    expect(asking).toMatchObject({ code: 'CREATION_FAILED', cause });
  });

  it('refuses what is not two functions, and an async has', () => {
    for (const source of [undefined, { has: () => true }, { has: async () => false, get: () => 0 }])
      expect(fault(() => fallback(source as never))).toBe('INVALID_ARGUMENT');
  });
});

describe('two containers that fall back on each other', () => {
  function pair(left: any[], right: any[], get: 'get' | 'getAsync' = 'get') {
    const to = (other: () => Container) =>
      fallback({ has: (key) => other().has(key), get: (key) => other()[get](key) });
    const one: Container = new Container([...left, to(() => two)]);
    const two: Container = new Container([...right, to(() => one)]);
    return one;
  }

  it('report a key that neither has as missing', () => {
    const app = pair([bind('a').toAlias('b')], [bind('b').toValue(1)]);
    expect([app.get('a'), fault(() => app.get('none'))]).toEqual([1, 'MISSING_BINDING none']);
  });

  it.each(['transient', 'singleton'] as const)('end a loop of %ss in CYCLE', async (lifetime) => {
    const needing = (key: string, other: string) => [bind(key).toFactory([other], () => 0, { lifetime })];
    const awaiting = (key: string, other: string) => [
      bind(key).toAsyncFactory([other], async (promise) => promise, { lifetime }),
    ];
    expect(fault(() => pair(needing('a', 'b'), needing('b', 'a')).get('a'))).toMatch(/^CYCLE/);
    expect(await asyncFault(pair(awaiting('a', 'b'), awaiting('b', 'a'), 'getAsync').getAsync('a'))).toMatch(/^CYCLE/);
  });
});
