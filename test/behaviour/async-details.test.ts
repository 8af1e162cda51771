import { describe, expect, it } from 'vitest';
import {
  all,
  bind,
  Container,
  contribute,
  defineAspect,
  defineScope,
  Inject,
  Injectable,
  intercept,
  lazy,
  owned,
  PostConstruct,
  provider,
  wrap,
  type Dep,
} from 'tenon-di';
import { asyncFault, failure, fault, gate, journal, raise, rejection, service, settle } from './support.js';

const singleton = { lifetime: 'singleton' } as const;
const scoped = { lifetime: 'scoped' } as const;

describe('get builds nothing when it can know that it would have to wait', () => {
  const setUp = (dep: Dep, lifetime: 'scoped' | 'singleton' | 'transient') => {
    const { built, resource } = journal();
    const app = new Container([bind('slow').toAsyncFactory([], async () => undefined, { lifetime })]);
    return { built, app, Top: service('Top', 'transient', [resource('Early'), dep]) };
  };

  it('in a new scope, though the same graph was ready in another', async () => {
    const { built, app, Top } = setUp('slow', 'scoped');
    const first = app.createScope();
    await first.getAsync('slow');
    expect(first.get(Top).args[1]).toBe(undefined);
    expect([fault(() => app.createScope().get(Top)), built]).toEqual(['ASYNC_REQUIRED Top > slow', ['Early']]);
  });

  it('behind owned(), though the service is ready in the scope that asks', async () => {
    const { built, app, Top } = setUp(
      service('Both', 'transient', ['slow', owned(service('Mid', 'transient', ['slow']))]),
      'scoped',
    );
    const scope = app.createScope();
    await scope.getAsync('slow');
    expect([fault(() => scope.get(Top)), built]).toEqual(['ASYNC_REQUIRED Top > Both > Mid > slow', []]);
  });

  it('and works behind owned() once a singleton is ready', async () => {
    const { app, Top } = setUp(owned('slow'), 'singleton');
    await app.getAsync('slow');
    expect(app.get(Top).args[1].value).toBe(undefined);
  });

  it('while the creation is under way', async () => {
    const { built, app, Top } = setUp('slow', 'singleton');
    const creation = app.getAsync('slow');
    expect([fault(() => app.get(Top)), built]).toEqual(['ASYNC_REQUIRED Top > slow', []]);
    await creation;
  });

  it('after a creation that it met from inside another has failed', async () => {
    const { built, resource } = journal();
    const Top = service('Top', 'transient', [resource('Early'), 'slow']);
    const app = new Container([
      bind('slow').toAsyncFactory([], async () => raise(new Error('down')), singleton),
      bind('inside').toFactory([provider(Top)], (top) => top.get()),
    ]);
    const creation = rejection(app.getAsync('slow'));
    expect(failure(() => app.get('inside')).code).toBe('ASYNC_REQUIRED');
    await creation;
    built.length = 0;
    expect([fault(() => app.get(Top)), built]).toEqual(['ASYNC_REQUIRED Top > slow', []]);
  });

  it('and looks at each service of many diamonds once', () => {
    const top = Array.from({ length: 60 }).reduce<Dep>((next) => service('Layer', 'transient', [next, next]), 'slow');
    expect(failure(() => setUp(top, 'transient').app.get(top)).code).toBe('ASYNC_REQUIRED');
  });
});

it('refuses a lazy’s get while its getAsync is under way, and then gives that result', async () => {
  let made = 0;
  const app = new Container([bind('job').toFactory([], () => ++made, { init: () => Promise.resolve() })]);
  const job = app.get(lazy('job'));
  const pending = job.getAsync();
  expect([fault(() => job.get()), made]).toEqual(['ASYNC_REQUIRED job', 1]);
  expect([await pending, job.get()]).toEqual([1, 1]);
});

it('shares a creation whose hook turns out to be async, though get began it', async () => {
  let built = 0;
  @Injectable(scoped)
  class Hooked {
    id = ++built;
    @PostConstruct() open() {
      return Promise.resolve();
    }
  }
  const optioned = bind('optioned').toFactory([], () => ++built, { ...scoped, init: () => Promise.resolve() });
  const scope = new Container([optioned]).createScope();
  for (const key of [Hooked, 'optioned']) {
    expect(failure(() => scope.get(service('Top', 'transient', [key]))).code).toBe('ASYNC_REQUIRED');
    await scope.getAsync(key);
  }
  expect(built).toBe(2);
});

it('reports a forced cycle as one after a cached undefined was cleared, or a creation failed', async () => {
  let tries = 0;
  const app = new Container([
    bind('a').toAsyncFactory(
      [provider('a')],
      async (self) => (tries++ ? self.getAsync() : raise(new Error('down'))),
      singleton,
    ),
  ]);
  expect([await asyncFault(app.getAsync('a')), await asyncFault(app.getAsync('a'))]).toEqual([
    'CREATION_FAILED a',
    'CYCLE a > a',
  ]);
});

it('rejects with the first failure of several branches, and builds no consumer', async () => {
  const [first, second] = [gate(), gate()];
  const { built, resource } = journal();
  const app = new Container([first, second].map((each, at) => bind(`k${at}`).toAsyncFactory([], () => each.promise)));
  const caller = asyncFault(app.getAsync(resource('Top', 'transient', ['k0', 'k1'])));
  second.fail(new Error('down'));
  expect(await caller).toBe('CREATION_FAILED Top > k1');
  first.open();
  await settle();
  expect(built).toEqual([]);
});

it('refuses a scoped async service at the root', async () => {
  const app = new Container([bind('slow').toAsyncFactory([], async () => 1, scoped)]);
  for (let i = 0; i < 6; i++) await app.createScope().getAsync('slow');
  expect(await asyncFault(app.getAsync('slow'))).toBe('NO_SCOPE slow');
});

describe('a cycle through fields', () => {
  it('waits for what it needs from outside, and may pass through a collection', async () => {
    class Hub {
      @Inject(all('spokes')) spokes!: any[];
      @Inject('slow') slow: unknown;
    }
    const Spoke = service('Spoke', 'singleton', [Hub]);
    const app = new Container([
      bind(Hub).toSelf(singleton),
      contribute('spokes').toAlias(Spoke),
      contribute('spokes').toValue(7),
      bind('slow').toAsyncFactory([], async () => 'ready'),
    ]);
    const hub = await app.getAsync(Hub);
    expect([hub.slow, hub.spokes.length, hub.spokes[0].args[0] === hub, hub.spokes[1]]).toEqual(['ready', 2, true, 7]);
  });

  it('is built once in each scope, and whole again after a failure', () => {
    let tries = 0;
    class Hen {
      @Inject(() => Egg) egg: any;
      @PostConstruct() hatch() {
        if (!tries++) throw new Error('cold');
      }
    }
    const Egg = service('Egg', 'scoped', [Hen]);
    const app = new Container([bind(Hen).toSelf(scoped)]);
    const [one, two] = [app.createScope(), app.createScope()];
    expect(failure(() => one.get(Egg)).code).toBe('CREATION_FAILED');
    const hens = [one.get(Hen), two.get(Hen)];
    expect([hens[0] === hens[1], hens[0].egg === one.get(Egg), hens[1].egg === two.get(Egg), tries]).toEqual([
      false,
      true,
      true,
      3,
    ]);
  });
});

describe('interception that is decided when the object exists', () => {
  const Traced = defineAspect('Traced');
  class Greeter {
    @Traced() greet() {
      return 'hi';
    }
    viaSelf() {
      return this.greet();
    }
  }
  const saying = (...deps: Dep[]) => intercept(Traced, deps, (_call, ...words) => words.join());
  const made = bind('made').toFactory([], () => new Greeter());

  it('waits for an async dependency of the interceptor, before the init hook', async () => {
    const heard: string[] = [];
    const app = new Container([
      saying('slow'),
      bind('slow').toAsyncFactory([], async () => 'ready'),
      bind(Greeter).toFactory([], () => new Greeter(), { init: (it) => heard.push(it.greet()) }),
    ]);
    expect([(await app.getAsync(Greeter)).greet(), heard]).toEqual(['ready', ['ready']]);
  });

  it('leaves an input unaltered, and gives the same proxy each time', () => {
    const Request = defineScope('request', { greeter: Greeter });
    const greeter = new Greeter();
    const scope = new Container([Request, saying()]).createScope(Request, { greeter });
    const [one, two] = scope.get(service('Top', 'transient', [Greeter, Greeter])).args;
    expect([one.greet(), one === two, Reflect.ownKeys(greeter)]).toEqual(['', true, []]);
  });

  it('works in place at the root, and in a scope if every interceptor is the same everywhere', () => {
    const parts = [made, bind('fixed').toValue('fixed'), bind('fresh').toFactory([], () => 'fresh')];
    const viaSelf = (container: Container) => container.get<Greeter>('made').viaSelf();
    expect(viaSelf(new Container([...parts, saying('fresh')]))).toBe('fresh');
    expect(viaSelf(new Container([...parts, saying('fixed')]).createScope())).toBe('fixed');
    expect(viaSelf(new Container([...parts, saying('fixed', 'fresh')]).createScope())).toBe('hi');
    expect(viaSelf(new Container([...parts, saying('fixed'), saying('fresh')]).createScope())).toBe('hi');
    expect(viaSelf(new Container(parts).createChild([saying()]))).toBe('hi');
  });

  it('needs a scope if the interceptor does', () => {
    const app = new Container([made, saying('word'), bind('word').toFactory([], () => 'scoped', scoped)]);
    expect(app.createScope().get<Greeter>('made').greet()).toBe('scoped');
    expect(failure(() => app.get('made')).code).toBe('NO_SCOPE');
  });

  it('follows the class of each result', () => {
    const results = [new Greeter(), { greet: () => 'plain' }, new Greeter()];
    const app = new Container([
      saying(),
      bind('next').toFactory([], () => results.pop()),
      wrap('next', [], (it) => it),
    ]);
    expect([0, 1, 2].map(() => app.get<Greeter>('next').greet())).toEqual(['', 'plain', '']);
  });
});
