import { describe, expect, it, vi } from 'vitest';
import { all, bind, Container, contribute, defineScope, lazy, optional, owned, provider, token, wrap } from 'tenon-di';
import { service } from './support.js';

const Thing = token<unknown>('Thing');
const Request = defineScope('request', { thing: Thing });
const Holder = service('Holder', 'transient', [Thing]);
const slow = bind('slow').toAsyncFactory([], async () => 'slow');

const oddities: [string, unknown][] = [
  ['undefined', undefined],
  ['null', null],
  ['0', 0],
  ["''", ''],
  ['false', false],
  ['NaN', NaN],
  ['a promise', Promise.resolve('inside')],
  ['a thenable', { then: (resolve: (value: string) => void) => resolve('inside') }],
  ['a function', () => 'called'],
];

describe.each(oddities)('%s is an ordinary', (_, odd) => {
  it('value', () => {
    const app = new Container([bind(Thing).toValue(odd), contribute(Thing).toValue(odd)]);
    expect(app.get(Thing)).toBe(odd);
    expect(app.get(optional(Thing))).toBe(odd);
    expect(app.get(Holder).args[0]).toBe(odd);
    expect(app.get(all(Thing))).toEqual([odd, odd]);
  });

  it('input', () => {
    const scope = new Container([Request]).createScope(Request, { thing: odd });
    expect(scope.get(Thing)).toBe(odd);
    expect(scope.createScope().get(Holder).args[0]).toBe(odd);
  });

  it.each(['singleton', 'scoped', Request] as const)('cached result (%#)', async (lifetime) => {
    const make = vi.fn(() => odd);
    const app = new Container([Request, bind('made').toFactory([], make, { lifetime })]);
    const scope = app.createScope(Request, { thing: 0 });
    for (let use = 0; use < 3; use++) expect(scope.get('made')).toBe(odd);
    expect(scope.get(service('User', 'transient', ['made'])).args[0]).toBe(odd);
    expect(make).toHaveBeenCalledTimes(1);
    await app.dispose();
  });

  it('result of a lazy', () => {
    const make = vi.fn(() => odd);
    const handle = new Container([bind(Thing).toFactory([], make)]).get(lazy(Thing));
    expect(handle.get()).toBe(odd);
    expect(handle.get()).toBe(odd);
    expect(make).toHaveBeenCalledTimes(1);
  });

  it.each(['transient', 'singleton'] as const)('%s dependency in an async graph', async (lifetime) => {
    const app = new Container([slow, bind(Thing).toFactory(['slow'], () => odd, { lifetime })]);
    expect((await app.getAsync(Holder)).args[0]).toBe(odd);
    expect((await app.getAsync(all(Thing)))[0]).toBe(odd);
    expect((await app.getAsync(owned(Thing))).value).toBe(odd);
  });

  it('inner service of a wrap in an async graph', async () => {
    const app = new Container([slow, bind(Thing).toValue(odd), wrap(Thing, ['slow'], (inner) => [inner])]);
    expect(((await app.getAsync(Thing)) as unknown[])[0]).toBe(odd);
  });
});

describe('promises', () => {
  it('are unwrapped only as the final result of getAsync', async () => {
    const promise = Promise.resolve('inside');
    const app = new Container([bind(Thing).toFactory([], () => promise, { lifetime: 'singleton' })]);
    expect(await app.getAsync(Thing)).toBe('inside');
    expect(await app.get(provider(Thing)).getAsync()).toBe('inside');
    expect(await app.get(lazy(Thing)).getAsync()).toBe('inside');
    expect(app.get(Thing)).toBe(promise);
  });

  it('are not looked for in a service with an async init hook and a then method', async () => {
    const then = vi.fn();
    const query = { then };
    const app = new Container([bind(Thing).toFactory([], () => query, { init: async () => {} })]);
    expect((await app.getAsync(Holder)).args[0]).toBe(query);
    expect(then).not.toHaveBeenCalled();
  });

  it('are not awaited by start()', async () => {
    const then = vi.fn();
    const query = { then };
    const app = new Container([bind(Thing).toFactory([], () => query, { lifetime: 'singleton', eager: true })]);
    await app.start();
    expect(app.get(Thing)).toBe(query);
    expect(then).not.toHaveBeenCalled();
  });
});
