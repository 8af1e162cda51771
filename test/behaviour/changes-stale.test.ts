import { describe, expect, it } from 'vitest';
import {
  all,
  bind,
  bindDefault,
  bindEach,
  byName,
  Container,
  contribute,
  defineScope,
  fallback,
  intercept,
  lazy,
  lazyProxy,
  named,
  optional,
  owned,
  provider,
  wrap,
  type Dep,
  type Part,
} from 'tenon-di';
import { failure, fault, gate, raise, service } from './support.js';

const singleton = { lifetime: 'singleton' } as const;
const is = (key: any, constant: unknown) => bind(key).toValue(constant);
const Middle = service('Middle', 'transient', ['n']);
const Inner = service('Inner', 'singleton', ['n']);
class Clock {
  now() {
    return 0;
  }
}
const listed = () => [
  is('n', 1),
  bindDefault('default').toValue(1),
  contribute('list').toValue(1),
  is(named('map', 'a'), 1),
  bindEach('each').toValue(1),
  Clock,
];
const timed = (of: any) => intercept({ of, methods: ['now'] }, [], () => 1);

type Case = [what: string, held: Dep, call: 'add' | 'replace', part: Part];

describe.each(['root', 'child'])('a built singleton of a %s', (where) => {
  function holding(held: Dep) {
    const Holder = service('Holder', 'singleton', [held]);
    const parts = [...listed(), Holder, Inner];
    const app = where === 'root' ? new Container(parts) : new Container().createChild(parts);
    return { app, Holder, holder: app.get(Holder) };
  }

  it.each<[...Case, path: string]>([
    ['the old service', 'n', 'replace', is('n', 2), 'n'],
    ['it through a transient', Middle, 'replace', is('n', 2), 'Middle > n'],
    ['it through owned()', owned(Middle), 'replace', is('n', 2), 'Middle > n'],
    ['a default', 'default', 'add', is('default', 2), 'default'],
    ['an absence', optional('late'), 'add', is('late', 2), 'late'],
    ['an absence that a family fills', optional(named('late', 7)), 'add', bindEach('late').toValue(2), 'late[7]'],
    [
      'an absence that a fallback fills',
      optional('late'),
      'add',
      fallback({ has: (key) => key === 'late', get: () => 2 }),
      'late',
    ],
    ['an absence that an input fills', optional('late'), 'add', defineScope('job', { late: 'late' }), 'late'],
    ['a list', all('list'), 'add', contribute('list').toValue(2), 'list'],
    ['a map', byName('map'), 'add', is(named('map', 'b'), 2), 'map'],
    ["a family's name that gets a binding", named('each', 'a'), 'add', is(named('each', 'a'), 2), 'each[a]'],
    ['a name of a replaced family', named('each', 'a'), 'replace', bindEach('each').toValue(2), 'each[a]'],
    ['what gets a wrap', Middle, 'add', wrap(Middle, [], (inner) => inner), 'Middle'],
    ['what gets an interceptor', Clock, 'add', timed(Clock), 'Clock'],
  ])('that holds %s blocks the change', (_what, held, call, part, path) => {
    const { app, Holder, holder } = holding(held);
    const before = app.graph();
    for (let attempt = 0; attempt < 2; attempt++)
      expect(fault(() => app[call]([is('also', 1), part]))).toBe(`STALE_SINGLETON Holder > ${path}`);
    expect([app.graph(), app.has('also'), app.get(Holder) === holder]).toEqual([before, false, true]);
  });

  it.each<Case>([
    ['a provider', provider('n'), 'replace', is('n', 2)],
    ['a provider of a list', provider(all('list')), 'add', contribute('list').toValue(2)],
    ['a lazy that is not forced', lazy(Middle), 'replace', is('n', 2)],
    ['a key that gets a contribution', 'n', 'add', contribute('n').toValue(2)],
    ['a key that gets a name', 'n', 'add', is(named('n', 'a'), 2)],
    ['a key that gets a default', 'n', 'add', bindDefault('n').toValue(2)],
    ['a key that a fallback also has', 'n', 'add', fallback({ has: (key) => key === 'n', get: () => 2 })],
    ['a map that gets a number', byName('map'), 'add', is(named('map', 7), 2)],
    ['a map that gets a family', byName('map'), 'add', bindEach('map').toValue(2)],
    ['a map whose entry is replaced', byName('map'), 'replace', is(named('map', 'a'), 2)],
    ['another name of a family', named('each', 'a'), 'add', is(named('each', 'b'), 2)],
    ['what an interceptor passes by', Middle, 'add', timed(Clock)],
  ])('that holds %s does not', (_what, held, call, part) => {
    const { app, Holder, holder } = holding(held);
    app[call]([is('also', 1), part]);
    expect([app.has('also'), app.get(Holder) === holder]).toEqual([true, true]);
  });

  it.each([lazy, lazyProxy])('blocks it once it has forced a lazy', (handle) => {
    const { app, holder } = holding(handle(Middle));
    app.replace([is('n', 2)]);
    expect((holder.args[0].get?.() ?? holder.args[0]).args).toEqual([2]);
    expect(fault(() => app.replace([is('n', 3)]))).toBe('STALE_SINGLETON Holder > Middle > n');
  });

  it('blocks a wrap of itself', () => {
    const { app, Holder } = holding('n');
    expect(fault(() => app.add([wrap(Holder, [], (inner) => inner)]))).toBe('STALE_SINGLETON Holder');
  });

  it('does not block it if it is replaced too, unless another holds it', () => {
    const { app, Holder } = holding(Inner);
    expect(fault(() => app.replace([is('n', 2), Inner]))).toBe('STALE_SINGLETON Holder > Inner');
    app.replace([is('n', 2), Inner, Holder]);
    expect(app.get(Holder).args[0].args).toEqual([2]);
  });
});

it('a singleton blocks a change while it is being created, and not after it has failed', async () => {
  const opening = gate();
  const app = new Container([
    bind('db').toAsyncFactory(
      [optional('late')],
      (late) => (late ? Promise.resolve(late) : opening.promise),
      singleton,
    ),
  ]);
  const creation = app.getAsync('db');
  expect(fault(() => app.add([is('late', 1)]))).toBe('STALE_SINGLETON db > late');
  opening.fail(new Error('refused'));
  await expect(creation).rejects.toThrow('refused');
  app.add([is('late', 1)]);
  expect(await app.getAsync('db')).toBe(1);
  // The attempt that failed, without the key, is no reason to refuse this.
  app.add([contribute('late').toValue(2)]);
});

it('a lazy that has failed holds nothing', () => {
  const app = new Container([bind('n').toFactory([], () => raise('busy'))]);
  const [n] = app.get(service('Holder', 'singleton', [lazy('n')])).args;
  failure(() => n.get());
  app.replace([is('n', 2)]);
  expect(n.get()).toBe(2);
});

it('each fix that STALE_SINGLETON advises works', () => {
  const change = [is('n', 2)];
  const [built, unbuilt, providing] = [0, 1, 2].map(() => new Container([is('n', 1)])) as [
    Container,
    Container,
    Container,
  ];
  built.get(Inner);
  expect(failure(() => built.replace(change)).message).toMatch(/before it is built.*provider\(\).*fork\(\)/);
  const [n] = providing.get(service('Inner', 'singleton', [provider('n')])).args;
  unbuilt.replace(change);
  providing.replace(change);
  expect([unbuilt.get(Inner).args[0], n.get(), built.fork(change).get(Inner).args[0]]).toEqual([2, 2, 2]);
});
