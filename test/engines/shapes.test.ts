// Which children share one plan. A plan is linked once, so a forward reference in it is read once.
import { describe, expect, it } from 'vitest';
import {
  all,
  assisted,
  bind,
  bindDefault,
  Container,
  contribute,
  defineModule,
  defineScope,
  factory,
  lazy,
  optional,
  provider,
  token,
  value,
  type Part,
} from 'tenon-di';
import { service } from '../behaviour/support.js';

/** How many plans a root makes for children with these parts. */
function plansFor(...children: Part[][]) {
  let reads = 0;
  const Leaf = service('Leaf');
  const Probe = service('Probe', 'transient', [() => (reads++, Leaf)]);
  const app = new Container();
  for (const parts of children) app.createChild(parts).get(Probe);
  return reads;
}

const [A, B] = [token('A'), token('B')];
const Kind = defineScope('kind');
const Walk = service('Walk');
const needing = (...deps: any[]) => [bind('made').toFactory(deps, () => 0)];
const inModule = (name: string, exports?: any[]) => [
  defineModule(name, [bind(A).toValue({}), bind(B).toValue({})], { exports }),
];

describe('children share a plan, also when others come between them, if they differ only in', () => {
  it.each<[string, () => Part[]]>([
    ['a value', () => [bind(A).toValue({})]],
    ['a function', () => needing(A)],
    ['a constant among their deps', () => needing(A, value({}))],
    ['handles written anew', () => needing(provider(optional('name')), factory(Walk, [assisted(), 'name'] as never))],
    ['their hooks', () => [bind(A).toFactory([], () => 0, { init: async () => {}, dispose() {} })]],
    ['their commit hooks', () => [bind(A).toFactory([], () => 0, { commit() {}, rollback() {} })]],
    ['a module made anew', () => inModule('feature', [A])],
    ['the values beside a class and a scope kind', () => [Kind, Walk, contribute(A).toValue({})]],
  ])('%s', (_, parts) => {
    expect(plansFor(parts(), parts(), [bind('between').toValue(0)], parts())).toBe(2);
  });
});

describe('children have plans of their own if they differ in', () => {
  it.each<[string, Part[], Part[]]>([
    ['a token among their deps', needing(A), needing(token('A'))],
    ['the kind of a handle', needing(lazy('a')), needing(provider('a'))],
    ['the key in a handle', needing(all('a')), needing(all('b'))],
    ['a constant in place of a key', needing(value(1)), needing(lazy('a'))],
    ["a factory's list", needing(factory(Walk, ['a'] as never)), needing(factory(Walk, ['b'] as never))],
    ['having a list at all', [bind(Walk).toSelf({ deps: [] })], [bind(Walk).toSelf()]],
    ['the name of a module', inModule('one'), inModule('two')],
    ['the exports of a module', inModule('one', [A]), inModule('one', [B])],
    ['a scope kind', [Kind], [defineScope('kind')]],
    ['the sort of a part', [Kind], [Walk]],
  ])('%s', (_, one, other) => {
    expect([plansFor(one, other), plansFor(other, one)]).toEqual([2, 2]);
  });

  it.each<[string, () => Part[]]>([
    ['a constant inside a handle', () => needing(A, lazy(value({})))],
    ["a constant in a factory's list", () => [Kind, ...needing(factory(Walk, [A, value({})] as never))]],
    ['a forward reference', () => needing(() => A)],
  ])('%s, which may hold a request’s data', (_, parts) => {
    expect(plansFor(parts(), parts())).toBe(2);
  });
});

it('shares a plan between children whose parent has changed in between, unless they have a default', () => {
  const plansWith = (...parts: Part[]) => {
    let reads = 0;
    const Probe = service('Probe', 'transient', [() => (reads++, Walk)]);
    const app = new Container();
    for (const key of ['one', 'two']) {
      app.add([bind(key).toValue(0)]);
      for (const each of [parts, [], parts]) app.createChild(each).get(each === parts ? Probe : key);
    }
    return reads;
  };
  expect([plansWith(bind(A).toValue(0)), plansWith(bind(A).toValue(0), bindDefault(B).toValue(0))]).toEqual([1, 2]);
});

describe('the plans that are kept', () => {
  const times = (count: number, parts: (at: number) => Part[]) => Array.from({ length: count }, (_, at) => parts(at));
  const sameStart = (at: number) => [bind(A).toValue(0), bind(`k${at}`).toValue(0)];
  const ownStart = (at: number) => [Kind, bind(`k${at}`).toValue(0)];

  it('are eight for each first key', () => {
    expect(plansFor(...times(8, sameStart), sameStart(0))).toBe(8);
    expect(plansFor(...times(9, sameStart), sameStart(0))).toBe(10);
  });

  it('have 64 first keys that are strings', () => {
    expect(plansFor(...times(64, ownStart), ownStart(0))).toBe(64);
    expect(plansFor(...times(65, ownStart), ownStart(0))).toBe(66);
  });
});
