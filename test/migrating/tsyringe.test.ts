import { spawnSync } from 'node:child_process';
import {
  all,
  bind,
  Container,
  contribute,
  defineModule,
  Inject,
  Injectable,
  lazyProxy,
  optional,
  owned,
} from 'tenon-di';
import {
  container as global,
  delay,
  inject,
  injectable,
  injectAll,
  instanceCachingFactory,
  Lifecycle,
  registry,
  singleton,
} from 'tsyringe';
import { expect } from 'vitest';
import { fault, service, shares, testRows } from './rows.js';

const fresh = () => global.createChildContainer();

class Plain {}

// Each class carries both libraries' decorators, so that both sides of a row build the same thing.
@singleton()
@Injectable({ lifetime: 'singleton' })
class Shared {}

@injectable()
@Injectable()
class Greeter {
  constructor(@inject('name') @Inject('name') readonly name: string) {}
}

function withSingletonGreeter() {
  const theirs = fresh().register('name', { useValue: 'parent' }).registerSingleton(Greeter);
  const ours = new Container([bind('name').toValue('parent'), bind(Greeter).toSelf({ lifetime: 'singleton' })]);
  return { theirs, ours };
}

testRows('tsyringe', {
  "import 'reflect-metadata'"() {
    const load = (name: string) =>
      spawnSync(process.execPath, ['-p', `require('${name}'), typeof Reflect.getMetadata`], { encoding: 'utf8' });
    expect(load('tsyringe').stderr).toContain('requires a reflect polyfill');
    expect(load('tenon-di').stdout).toBe('function\n');
  },
  'The global container'() {
    expect(global.isRegistered(Shared)).toBe(true);
    expect(new Container().graph().nodes).toEqual([]);
  },
  '@injectable(), @inject(t)'() {
    expect(fresh().register('name', { useValue: 'a' }).resolve(Greeter).name).toBe('a');
    expect(new Container([bind('name').toValue('a')]).get(Greeter).name).toBe('a');
    expect(fresh().resolve(Plain)).toBeInstanceOf(Plain);
    expect(fault(() => new Container().get(Plain))).toBe('MISSING_BINDING Plain');
    expect(new Container([Plain]).get(Plain)).toBeInstanceOf(Plain);
  },
  '@singleton()'() {
    const ours = new Container();
    expect(shares(() => fresh().resolve(Shared))).toBe(true);
    expect(shares(() => ours.get(Shared))).toBe(true);
    expect(shares(() => new Container().get(Shared))).toBe(false);
  },
  'Lifecycle.ContainerScoped'() {
    const theirs = fresh().register(Plain, Plain, { lifecycle: Lifecycle.ContainerScoped });
    const ours = new Container([bind(Plain).toSelf({ lifetime: 'scoped' })]);
    const scope = ours.createScope();
    expect([shares(() => theirs.resolve(Plain)), shares(() => theirs.createChildContainer().resolve(Plain))]).toEqual([
      true,
      false,
    ]);
    expect([shares(() => scope.get(Plain)), shares(() => ours.createScope().get(Plain))]).toEqual([true, false]);
    expect(fault(() => ours.get(Plain))).toBe('NO_SCOPE Plain');
  },
  'Lifecycle.ResolutionScoped'() {
    @injectable()
    @Injectable()
    class Pair {
      constructor(
        readonly left: Plain,
        readonly right: Plain,
      ) {}
    }
    const theirs = fresh().register(Plain, Plain, { lifecycle: Lifecycle.ResolutionScoped });
    const ours = new Container([bind(Plain).toSelf({ lifetime: 'scoped' })]);
    for (const get of [() => theirs.resolve(Pair), () => ours.get(owned(Pair)).value]) {
      const { left, right } = get();
      expect([left === right, left === get().left]).toEqual([true, false]);
    }
  },
  useClass() {
    const theirs = fresh().register('key', { useClass: Shared });
    const ours = new Container([bind('key').toClass(Shared, { lifetime: 'transient' }), bind('plain').toClass(Shared)]);
    expect([shares(() => theirs.resolve('key')), shares(() => ours.get('key'))]).toEqual([false, false]);
    expect(ours.get('plain')).toBe(ours.get(Shared));
  },
  'useValue, useToken'() {
    expect(fresh().register('a', { useValue: 1 }).register('b', { useToken: 'a' }).resolve('b')).toBe(1);
    expect(new Container([bind('a').toValue(1), bind('b').toAlias('a')]).get('b')).toBe(1);
  },
  'useFactory: (c) => ...'() {
    const theirs = fresh()
      .register('a', { useValue: 1 })
      .register('b', { useFactory: (c) => [c.resolve('a')] });
    const ours = new Container([bind('a').toValue(1), bind('b').toFactory(['a'], (a) => [a])]);
    for (const get of [() => theirs.resolve('b'), () => ours.get('b')])
      expect([get(), shares(get)]).toEqual([[1], false]);
  },
  instanceCachingFactory() {
    const { theirs, ours } = withSingletonGreeter();
    theirs.register('list', { useFactory: instanceCachingFactory((c) => [c.resolve('name')]) });
    ours.add([bind('list').toFactory(['name'], (name) => [name], { lifetime: 'singleton' })]);
    expect(theirs.createChildContainer().register('name', { useValue: 'child' }).resolve('list')).toEqual(['child']);
    expect(ours.createChild([bind('name').toValue('child')]).get('list')).toEqual(['parent']);
    expect([shares(() => theirs.resolve('list')), shares(() => ours.get('list'))]).toEqual([true, true]);
  },
  'register after the first resolve'() {
    const { theirs, ours } = withSingletonGreeter();
    const before = [theirs.resolve(Greeter), ours.get(Greeter)];
    theirs.register('late', { useValue: 1 });
    ours.add([bind('late').toValue(1)]);
    expect([theirs.resolve('late'), ours.get('late')]).toEqual([1, 1]);
    expect([theirs.resolve(Greeter) === before[0], ours.get(Greeter) === before[1]]).toEqual([true, true]);
    expect(fault(() => ours.add([bind('late').toValue(2)]))).toBe('DUPLICATE_BINDING late');
  },
  'register again, to override'() {
    const { theirs, ours } = withSingletonGreeter();
    theirs.register('name', { useValue: 'second' });
    ours.replace([bind('name').toValue('second')]);
    expect([theirs.resolve(Greeter).name, ours.get(Greeter).name]).toEqual(['second', 'second']);
    expect([theirs.resolveAll('name'), ours.get(all('name'))]).toEqual([['parent', 'second'], ['second']]);
    expect(theirs.register('name', { useValue: 'third' }).resolve(Greeter).name).toBe('second');
    expect(fault(() => ours.replace([bind('name').toValue('third')]))).toBe('STALE_SINGLETON Greeter > name');
  },
  'isRegistered(t, true)'() {
    const { theirs, ours } = withSingletonGreeter();
    expect(['name', 'other'].map((key) => theirs.createChildContainer().isRegistered(key, true))).toEqual([
      true,
      false,
    ]);
    expect(['name', 'other'].map((key) => ours.createChild([]).has(key))).toEqual([true, false]);
    expect([fresh().isRegistered(Greeter, true), new Container().has(Greeter)]).toEqual([false, true]);
  },
  'Several registrations, @injectAll(t)'() {
    @injectable()
    @Injectable()
    class Host {
      constructor(@injectAll('n') @Inject(all('n')) readonly numbers: number[]) {}
    }
    const theirs = fresh().register('n', { useValue: 1 }).register('n', { useValue: 2 });
    const ours = new Container([contribute('n').toValue(1), contribute('n').toValue(2)]);
    expect([theirs.resolve(Host).numbers, theirs.resolve('n')]).toEqual([[1, 2], 2]);
    expect([ours.get(Host).numbers, fault(() => ours.get('n'))]).toEqual([[1, 2], 'MISSING_BINDING n']);
    ours.add([bind('n').toValue(3)]);
    expect([ours.get(Host).numbers, ours.get('n')]).toEqual([[3, 1, 2], 3]);
  },
  'resolveAll(t)'() {
    const theirs = fresh().register('n', { useValue: 1 }).createChildContainer().register('n', { useValue: 2 });
    const ours = new Container([contribute('n').toValue(1)]).createChild([contribute('n').toValue(2)]);
    expect([theirs.resolveAll('n'), ours.get(all('n'))]).toEqual([[2], [1, 2]]);
    expect(() => theirs.resolveAll('none')).toThrow('unregistered');
    expect(ours.get(all('none'))).toEqual([]);
  },
  '{ isOptional: true }'() {
    @injectable()
    @Injectable()
    class Host {
      constructor(
        @inject('none', { isOptional: true }) @Inject(optional('none')) readonly none: unknown,
        @inject(Plain, { isOptional: true }) @Inject(optional(Plain)) readonly plain?: Plain,
      ) {}
    }
    expect({ ...fresh().resolve(Host) }).toStrictEqual({ none: undefined, plain: new Plain() });
    expect({ ...new Container().get(Host) }).toStrictEqual({ none: undefined, plain: undefined });
  },
  'delay(() => X)'() {
    let built = 0;
    @injectable()
    @Injectable()
    class Host {
      constructor(@inject(delay(() => Later)) @Inject(lazyProxy(() => Later)) readonly later: any) {}
    }
    @injectable()
    @Injectable()
    class Later {
      serial = ++built;
    }
    const hosts = [fresh().resolve(Host), new Container().get(Host)];
    expect(built).toBe(0);
    expect(hosts.map(({ later }) => [later.serial, later.serial, later instanceof Later])).toEqual([
      [1, 1, true],
      [2, 2, true],
    ]);
  },
  '@registry([...])'() {
    registry([{ token: 'from a registry', useValue: 1 }])(class {});
    const module = defineModule('Numbers', [bind('n').toValue(1)]);
    expect(global.resolve('from a registry')).toBe(1);
    expect([new Container().has('n'), new Container([module]).get('n')]).toEqual([false, 1]);
  },
  afterResolution() {
    const calls: string[] = [];
    const theirs = fresh();
    theirs.afterResolution(Shared, () => void calls.push('theirs'), { frequency: 'Always' });
    const ours = new Container([bind(Shared).toSelf({ init: () => void calls.push('ours') })]);
    shares(() => [theirs.resolve(Shared), ours.get(Shared)]);
    expect(calls).toEqual(['theirs', 'ours', 'theirs']);
  },
  'createChildContainer()'() {
    const { theirs, ours } = withSingletonGreeter();
    const theirChild = theirs.createChildContainer().register('name', { useValue: 'child' });
    const ourChild = ours.createChild([bind('name').toValue('child')]);
    expect([theirChild.resolve('name'), ourChild.get('name')]).toEqual(['child', 'child']);
    expect([theirChild.resolve(Greeter).name, ourChild.get(Greeter).name]).toEqual(['child', 'parent']);
  },
  'clearInstances()'() {
    const { theirs, ours } = withSingletonGreeter();
    const before = [theirs.resolve(Greeter), ours.get(Greeter)];
    theirs.clearInstances();
    const fork = ours.fork();
    expect([theirs.isRegistered('name'), fork.has('name')]).toEqual([false, true]);
    expect(theirs.register('name', { useValue: 'parent' }).resolve(Greeter)).not.toBe(before[0]);
    expect([fork.get(Greeter) === before[1], ours.get(Greeter) === before[1]]).toEqual([false, true]);
  },
  async 'dispose()'() {
    const closed: string[] = [];
    class Pool {
      dispose = () => void closed.push('pool');
    }
    @injectable()
    @Injectable()
    class Store {
      constructor(readonly pool: Pool) {}
      dispose = () => void closed.push('store');
    }
    const theirs = fresh();
    theirs.resolve(Store);
    await theirs.dispose();
    expect(closed.splice(0)).toEqual(['pool', 'store']);
    const ours = new Container([Pool]);
    ours.get(Store);
    ours.get(service('Holder', 'singleton', [Store]));
    await ours.dispose();
    expect(closed).toEqual(['store', 'pool']);
  },
});
