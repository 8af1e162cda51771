import * as inversify from 'inversify';
import {
  all,
  Assisted,
  bind,
  bindEach,
  Container,
  contribute,
  defineModule,
  factory,
  Inject,
  Injectable,
  named,
  optional,
  PostConstruct,
  PreDestroy,
  wrap,
} from 'tenon-di';
import { expect, vi } from 'vitest';
import { tuning } from '../../src/run/tuning.js';
import { fault, shares, testRows } from './rows.js';

const { Container: Theirs, inject, injectable } = inversify;

// Each class carries both libraries' decorators, so that both sides of a row build the same thing.
@injectable()
@Injectable()
class Plain {}

@injectable()
@Injectable()
class Greeter {
  constructor(@inject('name') @Inject('name') readonly name: unknown) {}
}

function withSingletonGreeter() {
  const theirs = new Theirs();
  theirs.bind('name').toConstantValue('first');
  theirs.bind(Greeter).toSelf().inSingletonScope();
  const ours = new Container([bind('name').toValue('first'), bind(Greeter).toSelf({ lifetime: 'singleton' })]);
  return { theirs, ours };
}

testRows('Inversify', {
  'bind(t).to(C)'() {
    const { theirs, ours } = withSingletonGreeter();
    theirs.bind('key').to(Greeter);
    ours.add([bind('key').toClass(Greeter, { lifetime: 'transient' }), bind('plain').toClass(Greeter)]);
    expect([shares(() => theirs.get('key')), shares(() => ours.get('key'))]).toEqual([false, false]);
    expect(ours.get('plain')).toBe(ours.get(Greeter));
  },
  'bind after the first get'() {
    const { theirs, ours } = withSingletonGreeter();
    expect(theirs.get(Greeter)).toEqual(ours.get(Greeter));
    theirs.bind('late').toConstantValue(1);
    ours.add([bind('late').toValue(1)]);
    expect([theirs.get('late'), ours.get('late')]).toEqual([1, 1]);
    theirs.bind('late').toConstantValue(2);
    expect(() => theirs.get('late')).toThrow('Ambiguous');
    expect(fault(() => ours.add([bind('late').toValue(2)]))).toBe('DUPLICATE_BINDING late');
  },
  async 'toConstantValue, toService'() {
    const promise = Promise.resolve('a');
    const theirs = new Theirs();
    theirs.bind('value').toConstantValue(promise);
    theirs.bind('name').toService('value');
    theirs.bind(Greeter).toSelf();
    const ours = new Container([bind('value').toValue(promise), bind('name').toAlias('value')]);
    expect((await theirs.getAsync(Greeter)).name).toBe('a');
    expect((await ours.getAsync(Greeter)).name).toBe(promise);
  },
  async 'toResolvedValue(make, deps), toDynamicValue'() {
    const theirs = new Theirs();
    theirs.bind('a').toDynamicValue(() => 'a');
    theirs.bind('name').toResolvedValue(async (a: string) => `${a}!`, ['a']);
    theirs.bind(Greeter).toSelf();
    const shout = async (a: unknown) => `${a}!`;
    const ours = new Container([bind('a').toFactory([], () => 'a'), bind('name').toAsyncFactory(['a'], shout)]);
    expect([(await theirs.getAsync(Greeter)).name, (await ours.getAsync(Greeter)).name]).toEqual(['a!', 'a!']);
    expect(ours.fork([bind('name').toFactory(['a'], shout)]).get(Greeter).name).toBeInstanceOf(Promise);
  },
  'toFactory, which binds a function'() {
    @Injectable()
    class Ticket {
      constructor(
        readonly plain: Plain,
        @Assisted() readonly seat: number,
      ) {}
    }
    const theirs = new Theirs({ autobind: true });
    theirs
      .bind<inversify.Factory<Ticket, [number]>>('make')
      .toFactory((context) => (seat) => new Ticket(context.get(Plain), seat));
    const ours = new Container([bind('make').toAlias(factory(Ticket))]);
    for (const make of [theirs.get<any>('make'), ours.get<any>('make')])
      expect(make(7)).toStrictEqual(new Ticket(new Plain(), 7));
  },
  'inSingletonScope()'() {
    const { theirs, ours } = withSingletonGreeter();
    expect([shares(() => theirs.get(Greeter)), shares(() => ours.get(Greeter))]).toEqual([true, true]);
  },
  'inRequestScope()'() {
    const theirs = new Theirs();
    theirs.bind(Plain).toSelf().inRequestScope();
    theirs.bind('same').toResolvedValue((a: Plain, b: Plain) => a === b, [Plain, Plain]);
    const ours = new Container([
      bind(Plain).toSelf({ lifetime: 'scoped' }),
      bind('same').toFactory([Plain, Plain], (a, b) => a === b),
    ]);
    const scope = ours.createScope();
    expect([theirs.get('same'), shares(() => theirs.get(Plain))]).toEqual([true, false]);
    expect([scope.get('same'), shares(() => scope.get(Plain))]).toEqual([true, true]);
    expect(shares(() => ours.createScope().get(Plain))).toBe(false);
  },
  autobind() {
    const [theirs, ours] = [new Theirs({ autobind: true }), new Container()];
    expect([theirs.isBound(Plain), ours.has(Plain)]).toEqual([true, true]);
    expect([theirs.get(Plain), ours.get(Plain)]).toStrictEqual([new Plain(), new Plain()]);
    expect(() => new Theirs().get(Plain)).toThrow('No bindings found');
  },
  'whenNamed(n), @named(n)'() {
    @injectable()
    @Injectable()
    class Host {
      constructor(@inject('db') @inversify.named('replica') @Inject(named('db', 'replica')) readonly db: unknown) {}
    }
    const theirs = new Theirs({ autobind: true });
    theirs.bind('db').toConstantValue(1).whenNamed('replica');
    theirs.bind('log').toConstantValue(2);
    const ours = new Container([bind(named('db', 'replica')).toValue(1), bind('log').toValue(2)]);
    expect([theirs.get(Host).db, ours.get(Host).db]).toEqual([1, 1]);
    expect(theirs.get('log', { name: 'any' })).toBe(2);
    expect(fault(() => ours.get(named('log', 'any')))).toBe('MISSING_BINDING log[any]');
    expect(ours.fork([bindEach('log').toAlias('log')]).get(named('log', 'any'))).toBe(2);
  },
  'whenParentIs and other constraints'() {
    const theirs = new Theirs();
    theirs.bind(Greeter).toSelf();
    theirs.bind('name').toConstantValue('special').whenParentIs(Greeter);
    theirs.bind('name').toConstantValue('usual').whenNoParentIs(Greeter);
    const ours = new Container([
      bind('name').toValue('usual'),
      bind('other').toValue('special'),
      bind(Greeter).toSelf({ deps: ['other'] }),
    ]);
    expect([theirs.get(Greeter).name, theirs.get('name')]).toEqual(['special', 'usual']);
    expect([ours.get(Greeter).name, ours.get('name')]).toEqual(['special', 'usual']);
  },
  '@multiInject(t), getAll(t)'() {
    @injectable()
    @Injectable()
    class Host {
      constructor(@inversify.multiInject('n') @Inject(all('n')) readonly numbers: number[]) {}
    }
    const parent = new Theirs();
    const theirs = new Theirs({ parent, autobind: true });
    parent.bind('n').toConstantValue(1);
    theirs.bind('n').toConstantValue(2);
    const root = new Container([contribute('n').toValue(1)]);
    const ours = root.createChild([contribute('n').toValue(2)]);
    expect([theirs.get(Host).numbers, theirs.getAll('n'), theirs.getAll('n', { chained: true })]).toEqual([
      [2],
      [2],
      [2, 1],
    ]);
    expect([ours.get(Host).numbers, ours.get(all('n'))]).toEqual([
      [1, 2],
      [1, 2],
    ]);
    expect([parent.get('n'), fault(() => root.get('n'))]).toEqual([1, 'MISSING_BINDING n']);
  },
  '@optional()'() {
    @injectable()
    @Injectable()
    class Host {
      constructor(@inject('name') @inversify.optional() @Inject(optional('name')) readonly name: unknown = 'nobody') {}
    }
    const { theirs, ours } = withSingletonGreeter();
    expect([theirs.get(Host, { autobind: true }).name, ours.get(Host).name]).toEqual(['first', 'first']);
    expect([new Theirs({ autobind: true }).get(Host).name, new Container().get(Host).name]).toEqual([
      'nobody',
      'nobody',
    ]);
  },
  '@injectFromBase()'() {
    @injectable()
    @Injectable()
    class Silent extends Greeter {}
    @injectable()
    @inversify.injectFromBase()
    class Asking extends Greeter {}
    const { theirs, ours } = withSingletonGreeter();
    expect([Silent, Asking].map((type) => theirs.get(type, { autobind: true }).name)).toEqual([undefined, 'first']);
    expect(ours.get(Silent).name).toBe('first');
  },
  async '@postConstruct(), @preDestroy()'() {
    @injectable('Singleton')
    @Injectable({ lifetime: 'singleton' })
    class Pool {
      calls: string[] = [];
      @inversify.postConstruct() @PostConstruct() open() {
        this.calls.push('open');
      }
      @inversify.preDestroy() @PreDestroy() close() {
        this.calls.push('close');
      }
    }
    const [theirs, ours] = [new Theirs({ autobind: true }), new Container()];
    const pools = [theirs.get(Pool), ours.get(Pool)];
    expect(pools.map(({ calls }) => calls.join())).toEqual(['open', 'open']);
    theirs.unbind(Pool);
    await ours.dispose();
    expect(pools.map(({ calls }) => calls.join())).toEqual(['open,close', 'open,close']);
  },
  onActivation() {
    const outer = (inner: unknown) => ({ inner });
    const theirs = new Theirs();
    theirs
      .bind(Plain)
      .toSelf()
      .onActivation((_context, plain) => outer(plain));
    const init = vi.fn(outer);
    expect(theirs.get(Plain)).toStrictEqual({ inner: new Plain() });
    expect(new Container([wrap(Plain, [], outer)]).get(Plain)).toStrictEqual({ inner: new Plain() });
    expect(new Container([bind(Plain).toSelf({ init })]).get(Plain)).toBe(init.mock.calls[0]![0]);
  },
  async onDeactivation() {
    const [deactivate, dispose] = [vi.fn(), vi.fn()];
    const theirs = new Theirs();
    theirs.bind(Plain).toSelf().inSingletonScope().onDeactivation(deactivate);
    expect(() => theirs.bind('transient').to(Plain).onDeactivation(deactivate)).toThrow(/singleton/i);
    const scope = new Container([bind(Plain).toSelf({ dispose })]).createScope();
    const built = [theirs.get(Plain), scope.get(Plain)];
    theirs.unbind(Plain);
    await scope.dispose();
    expect([deactivate.mock.calls, dispose.mock.calls]).toEqual(built.map((plain) => [[plain]]));
  },
  async 'ContainerModule, load, unload'() {
    const theirModule = new inversify.ContainerModule(({ bind }) => void bind('n').toConstantValue(1));
    const ourModule = defineModule('Numbers', [bind('n').toValue(1)]);
    const [theirs, ours] = [new Theirs(), new Container()];
    theirs.load(theirModule);
    const child = ours.createChild([ourModule]);
    expect([theirs.get('n'), child.get('n')]).toEqual([1, 1]);
    theirs.unload(theirModule);
    await child.dispose();
    expect([theirs.isBound('n'), ours.has('n')]).toEqual([false, false]);
    ours.add([ourModule]);
    expect(ours.get('n')).toBe(1);
  },
  async rebind() {
    const closed: string[] = [];
    const { theirs, ours } = withSingletonGreeter();
    theirs
      .bind(Plain)
      .toSelf()
      .inSingletonScope()
      .onDeactivation(() => void closed.push('theirs'));
    ours.add([bind(Plain).toSelf({ lifetime: 'singleton', dispose: () => closed.push('ours') })]);
    const greeters = [theirs.get(Greeter), ours.get(Greeter)];
    expect(theirs.get(Plain)).toEqual(ours.get(Plain));
    theirs.rebind(Plain).toConstantValue('new');
    ours.replace([bind(Plain).toValue('new')]);
    expect([theirs.get(Plain), ours.get(Plain), closed]).toEqual(['new', 'new', ['theirs']]);
    expect([theirs.get(Greeter) === greeters[0], ours.get(Greeter) === greeters[1]]).toEqual([true, true]);
    theirs.rebind('name').toConstantValue('second');
    expect(theirs.get(Greeter).name).toBe('first');
    expect(fault(() => ours.replace([bind('name').toValue('second')]))).toBe('STALE_SINGLETON Greeter > name');
    await ours.dispose();
    expect(closed).toEqual(['theirs', 'ours']);
  },
  'snapshot, restore'() {
    const { theirs, ours } = withSingletonGreeter();
    expect(theirs.get(Greeter)).toEqual(ours.get(Greeter));
    theirs.snapshot();
    theirs.rebind('name').toConstantValue('fake');
    const fork = ours.fork([bind('name').toValue('fake')]);
    expect([theirs.get('name'), theirs.get(Greeter).name]).toEqual(['fake', 'first']);
    expect([fork.get('name'), fork.get(Greeter).name]).toEqual(['fake', 'fake']);
    theirs.restore();
    expect([theirs.get('name'), ours.get('name')]).toEqual(['first', 'first']);
  },
  'new Container({ parent })'() {
    const { theirs, ours } = withSingletonGreeter();
    const theirChild = new Theirs({ parent: theirs });
    theirChild.bind('name').toConstantValue('child');
    const ourChild = ours.createChild([bind('name').toValue('child')]);
    expect([theirChild.get('name'), ourChild.get('name')]).toEqual(['child', 'child']);
    expect([theirChild.get(Greeter).name, ourChild.get(Greeter).name]).toEqual(['child', 'first']);
  },
  'jitless: true'() {
    const compiles = (container: { get(key: typeof Plain): unknown }) => {
      const spy = vi.spyOn(globalThis, 'Function');
      for (let i = 0; i < tuning.hotAfter + 10; i++) container.get(Plain);
      const { length } = spy.mock.calls;
      spy.mockRestore();
      return length > 0;
    };
    expect([true, false].map((jitless) => compiles(new Theirs({ autobind: true, jitless })))).toEqual([false, true]);
    expect([false, true].map((codegen) => compiles(new Container([], { codegen })))).toEqual([false, true]);
  },
});
