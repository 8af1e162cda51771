// What holds on the first call holds on the hundredth, when routes and caches have been filled.
import { expect, it } from 'vitest';
import {
  bind,
  Consumer,
  Container,
  defineAspect,
  factory,
  assisted,
  Inject,
  Injectable,
  intercept,
  lazyProxy,
  provider,
  token,
  wrap,
} from 'tenon-di';
import { failure, fault, raise, service } from './support.js';

const repeat = <T>(action: (round: number) => T) => Array.from({ length: 8 }, (_, round) => action(round));

it('keeps keys apart that are asked for in turn and in runs', () => {
  const keys = [service('A'), service('B', 'singleton'), service('C', 'scoped')];
  const scope = new Container().createScope();
  const order = [...repeat(() => keys).flat(), ...keys.flatMap((key) => repeat(() => key))];
  expect(order.map((key) => scope.get(key).constructor)).toEqual(order);
});

it('refuses a scoped service at the root after scopes have used it, and through a handle', () => {
  const Work = service('Work', 'scoped');
  const app = new Container();
  repeat(() => app.createScope().get(Work));
  expect(fault(() => app.get(Work))).toBe('NO_SCOPE Work');
});

it('reads a forward reference anew each time', () => {
  const keys = [service('A'), service('B')];
  let at = 0;
  const either = () => keys[at];
  const app = new Container();
  repeat(() => app.get(either));
  at = 1;
  expect(app.get(either)).toBeInstanceOf(keys[1]);
});

it('caches each of several singletons, and an undefined result beside a busy one', () => {
  let made = 0;
  const app = new Container([
    bind('none').toFactory([], () => void made++, { lifetime: 'scoped' }),
    bind('self').toFactory(['none', provider('self')], (_, self) => self.get(), { lifetime: 'scoped' }),
  ]);
  const scope = app.createScope();
  expect([repeat(() => scope.get('none')).at(-1), made, fault(() => scope.get('self'))]).toEqual([
    undefined,
    1,
    'CYCLE self > self',
  ]);
});

it('builds classes of any number of parameters with just their arguments', () => {
  const Traced = defineAspect('Traced');
  @Injectable({ deps: ['k0'] })
  class Busy {
    @Inject('k1') field: unknown;
    args: unknown[];
    constructor(...args: unknown[]) {
      this.args = args;
    }
    @Traced() run() {}
  }
  const app = new Container([...repeat((at) => bind(`k${at}`).toValue(at)), intercept(Traced, [], () => 0)]);
  const numbers = repeat((at) => at);
  repeat((count) => {
    const wanted = numbers.slice(0, count);
    expect(
      app.get(
        service(
          'Top',
          'transient',
          wanted.map((at) => `k${at}`),
        ),
      ).args,
    ).toEqual(wanted);
  });
  expect(app.get(Busy).args).toEqual([0]);
});

it('passes each call of a factory its own arguments', () => {
  const make = new Container().get(
    factory(service('Walk', 'transient', [assisted(), service('Dog'), assisted()])),
  ) as any;
  expect(repeat((at) => make(at, -at).args.filter((each: unknown) => typeof each === 'number'))).toEqual(
    repeat((at) => [at, -at]),
  );
});

it('tells Consumer the class behind a key, and a wrap’s own dependencies the key', () => {
  const Log = service('Log', 'transient', [Consumer]);
  const Key = token<any>('Key');
  const app = new Container([
    bind(Key).toClass(service('Impl', 'transient', [Log]), { lifetime: 'transient' }),
    wrap(Key, [Log], (inner, log) => [inner.args[0].args[0], log.args[0]]),
  ]);
  expect(app.get(Key)).toEqual(['Impl', 'Key']);
});

it('lets a lazyProxy claim the class that will be built, or the class that is its key, without building', () => {
  abstract class Store {}
  class Disk extends Store {}
  const Key = token<object>('Key');
  const app = new Container([
    bind(Key).toClass(Disk),
    bind(Store).toFactory([], () => raise(new Error('built'))),
    bind(Disk).toSelf({ init: () => raise(new Error('built')) }),
  ]);
  expect([app.get(lazyProxy(Key)) instanceof Disk, app.get(lazyProxy(Store)) instanceof Store]).toEqual([true, true]);
});

it('shows the aliases and handles on the way to a failure, and each position', () => {
  const app = new Container([bind('alias').toAlias('bad'), bind('bad').toFactory([], () => raise(new Error('down')))]);
  const Side = service('Side', 'transient', ['bad']);
  const error = failure(() => app.get(service('Top', 'transient', [provider('bad'), provider(Side), 'alias'])));
  expect([error.path, error.message]).toEqual([['Top', 'alias', 'bad'], expect.stringContaining('parameter 3: alias')]);
});

it.each(['Maximum call stack size exceeded', 'too much recursion'])(
  'tells "%s" on a long path from the same in user code',
  (message) => {
    const app = new Container([
      bind('bad').toFactory([], () => raise(new RangeError(message))),
      bind('other').toFactory([], () => raise(new RangeError('other'))),
    ]);
    const above = (length: number, last: string) =>
      Array.from({ length }).reduce<any>((next) => service('Link', 'transient', [next]), last);
    const codes = [above(49, 'bad'), above(50, 'bad'), above(50, 'other')].map(
      (key) => failure(() => app.get(key)).code,
    );
    expect(codes).toEqual(['CREATION_FAILED', 'TOO_DEEP', 'CREATION_FAILED']);
  },
);

it('wraps a thrown value that cannot be looked at', () => {
  const { proxy, revoke } = Proxy.revocable({}, {});
  revoke();
  const error = failure(() => new Container([bind('bad').toFactory([], () => raise(proxy))]).get('bad'));
  expect([error.code, error.cause === proxy]).toEqual(['CREATION_FAILED', true]);
});
