import { fileURLToPath } from 'node:url';
import { aliasTo, asClass, asFunction, asValue, createContainer } from 'awilix';
import { bind, Container, defineScope, factory, optional, value } from 'tenon-di';
import { expect, vi } from 'vitest';
import { fault, service, shares, testRows } from './rows.js';

class Plain {}

class Greeter {
  constructor(readonly name: unknown) {}
}

const classic = (options?: { strict: boolean }) => createContainer({ injectionMode: 'CLASSIC', ...options });
const singleton = { lifetime: 'singleton' } as const;
const scoped = { lifetime: 'scoped' } as const;

testRows('Awilix', {
  'createContainer().register({...})'() {
    expect(
      createContainer()
        .register({ n: asValue(1) })
        .resolve('n'),
    ).toBe(1);
    expect(new Container([bind('n').toValue(1)]).get('n')).toBe(1);
  },
  'register after the first resolve'() {
    const theirs = createContainer().register({ n: asFunction(() => 1).singleton() });
    const ours = new Container([bind('n').toFactory([], () => 1, singleton)]);
    expect([theirs.resolve('n'), ours.get('n')]).toEqual([1, 1]);
    theirs.register({ late: asValue(3), n: asFunction(() => 2).singleton() });
    ours.add([bind('late').toValue(3)]);
    ours.replace([bind('n').toFactory([], () => 2, singleton)]);
    expect([theirs.resolve('late'), ours.get('late')]).toEqual([3, 3]);
    expect([theirs.resolve('n'), ours.get('n')]).toEqual([1, 2]);
  },
  'asClass(C), asValue(x), aliasTo(n)'() {
    const Shared = service('Shared', 'singleton');
    const theirs = createContainer().register({
      a: asClass(Shared).singleton(),
      b: asClass(Shared).singleton(),
      x: asValue(1),
      y: aliasTo('x'),
    });
    const ours = new Container([
      bind('a').toClass(Shared),
      bind('b').toClass(Shared),
      bind('x').toValue(1),
      bind('y').toAlias('x'),
    ]);
    expect([theirs.resolve('y'), theirs.resolve('a') === theirs.resolve('b')]).toEqual([1, false]);
    expect([ours.get('y'), ours.get('a') === ours.get('b')]).toEqual([1, true]);
  },
  'asFunction(make)'() {
    let built = 0;
    const theirs = createContainer().register({
      n: asFunction(() => ++built),
      read: asFunction((cradle) => () => cradle.n),
    });
    const ours = new Container([bind('n').toFactory([], () => ++built), bind('read').toFactory(['n'], (n) => () => n)]);
    const theirRead = theirs.resolve('read');
    expect([built, theirRead(), theirRead()]).toEqual([0, 1, 2]);
    const ourRead = ours.get<() => number>('read');
    expect([built, ourRead(), ourRead()]).toEqual([3, 3, 3]);
  },
  'Names from the cradle or from parameters'() {
    expect(
      classic()
        .register({ name: asValue('a'), greeter: asClass(Greeter) })
        .resolve('greeter').name,
    ).toBe('a');
    const ours = new Container([bind('name').toValue('a'), Greeter]);
    expect(() => ours.get(Greeter)).toThrow(/deps/);
    expect(ours.fork([bind(Greeter).toSelf({ deps: ['name'] })]).get(Greeter).name).toBe('a');
  },
  '.singleton(), .scoped()'() {
    const theirs = createContainer().register({ one: asClass(Plain).singleton(), each: asClass(Plain).scoped() });
    const ours = new Container([bind('one').toClass(Plain, singleton), bind('each').toClass(Plain, scoped)]);
    expect(['one', 'each'].map((key) => shares(() => theirs.createScope().resolve(key)))).toEqual([true, false]);
    expect(['one', 'each'].map((key) => shares(() => ours.createScope().get(key)))).toEqual([true, false]);
    expect([shares(() => theirs.resolve('each')), fault(() => ours.get('each'))]).toEqual([true, 'NO_SCOPE each']);
  },
  'resolve(n), hasRegistration(n)'() {
    const theirs = createContainer()
      .register({ n: asValue(1) })
      .createScope();
    const ours = new Container([bind('n').toValue(1)]).createScope();
    expect([theirs.resolve('n'), theirs.hasRegistration('n'), theirs.hasRegistration('none')]).toEqual([
      1,
      true,
      false,
    ]);
    expect([ours.get('n'), ours.has('n'), ours.has('none')]).toEqual([1, true, false]);
    expect(() => theirs.resolve('none')).toThrow('Could not resolve');
    expect(fault(() => ours.get('none'))).toBe('MISSING_BINDING none');
  },
  '{ allowUnregistered: true }'() {
    expect(createContainer().resolve('none', { allowUnregistered: true })).toBeUndefined();
    expect(new Container().get(optional('none'))).toBeUndefined();
  },
  'createScope(), then register a value'() {
    const Visit = defineScope('visit', { user: 'user' });
    const scope = new Container([Visit]).createScope(Visit, { user: 'ada' });
    expect(
      createContainer()
        .createScope()
        .register({ user: asValue('ada') })
        .resolve('user'),
    ).toBe('ada');
    expect(scope.get('user')).toBe('ada');
    expect(fault(() => scope.add([bind('other').toValue(1)]))).toBe('INVALID_ARGUMENT');
    expect(scope.createChild([bind('other').toValue(1)]).get('other')).toBe(1);
  },
  '.inject(() => ({ timeout: 2000 }))'() {
    const theirs = classic().register({ greeter: asClass(Greeter).inject(() => ({ name: [2000] })) });
    const ours = new Container([bind(Greeter).toSelf({ deps: [value([2000])] })]);
    expect([theirs.resolve('greeter').name, shares(() => theirs.resolve('greeter').name)]).toEqual([[2000], false]);
    expect([ours.get(Greeter).name, shares(() => ours.get(Greeter).name)]).toEqual([[2000], true]);
  },
  async '.disposer(fn)'() {
    const closed: string[] = [];
    const make = () => ({ dispose: () => void closed.push('its own') });
    const dispose = () => void closed.push('the option');
    const theirs = createContainer().register({
      a: asFunction(make).singleton().disposer(dispose),
      b: asFunction(make).singleton(),
    });
    const ours = new Container([
      bind('a').toFactory([], make, { ...singleton, dispose }),
      bind('b').toFactory([], make, singleton),
    ]);
    for (const key of ['b', 'a']) void [theirs.resolve(key), ours.get(key)];
    await theirs.dispose();
    expect(closed.splice(0)).toEqual(['the option']);
    await ours.dispose();
    expect(closed).toEqual(['the option', 'its own']);
  },
  async 'dispose()'() {
    const [theirDisposer, dispose] = [vi.fn(), vi.fn()];
    const theirs = createContainer().register({ each: asClass(Plain).scoped().disposer(theirDisposer) });
    const ours = new Container([bind('each').toClass(Plain, { ...scoped, dispose })]);
    theirs.createScope().resolve('each');
    ours.createScope().get('each');
    await Promise.all([theirs.dispose(), ours.dispose()]);
    expect([theirDisposer.mock.calls.length, dispose.mock.calls.length]).toEqual([0, 1]);
  },
  'strict: true'() {
    const theirs = (lifetime: 'SCOPED' | 'TRANSIENT') =>
      classic({ strict: true }).register({ name: asClass(Plain, { lifetime }), greeter: asClass(Greeter).singleton() });
    const ours = (lifetime: 'scoped' | 'transient') =>
      new Container([
        bind('name').toClass(Plain, { lifetime }),
        bind(Greeter).toSelf({ ...singleton, deps: ['name'] }),
      ]);
    expect(() => theirs('SCOPED').resolve('greeter')).toThrow('shorter lifetime');
    expect(() => theirs('TRANSIENT').resolve('greeter')).toThrow('shorter lifetime');
    expect(fault(() => ours('scoped').get(Greeter))).toBe('CAPTIVE_DEPENDENCY Greeter > name');
    expect(ours('transient').get(Greeter).name).toBeInstanceOf(Plain);
  },
  'build(C)'() {
    expect(
      classic()
        .register({ name: asValue('a') })
        .build(Greeter),
    ).toStrictEqual(new Greeter('a'));
    expect(new Container([bind('name').toValue('a')]).get(factory(Greeter, ['name']))()).toStrictEqual(
      new Greeter('a'),
    );
  },
  async 'loadModules(globs)'() {
    const theirs = await createContainer().loadModules(['modules/*.js'], {
      cwd: fileURLToPath(new URL('.', import.meta.url)),
      esModules: true,
    });
    const { default: greeting } = await import('./modules/greeting.js');
    expect(theirs.resolve('greeting')).toBe('hello');
    expect(new Container([bind('greeting').toFactory([], greeting)]).get('greeting')).toBe('hello');
  },
});
