// The smallest failing case of each fault that the random graphs, faults and races have found.
import { describe, expect, test } from 'vitest';
import {
  all,
  bind,
  bindDefault,
  byName,
  Container,
  contribute,
  defineAspect,
  defineModule,
  defineScope,
  factory,
  Inject,
  Injectable,
  intercept,
  lazy,
  lazyProxy,
  named,
  owned,
  provider,
  token,
  wrap,
  type Part,
} from 'tenon-di';
import { asyncFault, failure, fault, gate, problems, rejection, service, settle } from './support.js';

const singleton = { lifetime: 'singleton' } as const;
const scoped = { lifetime: 'scoped' } as const;

describe('endless recursion', () => {
  test("through an interceptor that needs the async factory's result which it intercepts is CYCLE", async () => {
    const Traced = defineAspect('Traced');
    class Log {
      @Traced() write() {}
    }
    let calls = 0;
    const app = new Container([
      bind('log').toAsyncFactory([], async () => (calls++ < 20_000 ? new Log() : 'never stopped')),
      intercept(Traced, ['log', 'log'], (call) => call.proceed()),
    ]);
    expect((await rejection(app.getAsync('log'))).code).toBe('CYCLE');
  });

  test('through an alias of a lazy proxy of itself is CYCLE, not a stack overflow', () => {
    const Mailer = token<{ send(): void }>('Mailer');
    const app = new Container([bind(Mailer).toAlias(lazyProxy(Mailer))]);
    expect(fault(() => app.get(Mailer).send())).toBe('CYCLE Mailer > Mailer');
    expect(problems(app)).toEqual(['CYCLE Mailer > Mailer']);
  });
});

describe('disposal during an async creation', () => {
  test.each<[string, (slow: Part) => Container]>([
    ['root', (slow) => new Container([slow, bind('user').toFactory(['slow'], () => 0)])],
    ['child', (slow) => new Container([slow]).createChild([bind('user').toFactory(['slow'], () => 0)])],
  ])('of a %s gives DISPOSED or the service, at whichever microtask it begins', async (_name, open) => {
    const outcomes = new Set<unknown>();
    for (let ticks = 0; ticks < 30; ticks++) {
      const container = open(bind('slow').toAsyncFactory([], async () => 1, { lifetime: 'singleton' }));
      const outcome = container.getAsync('user').catch((error) => error.code);
      for (let tick = 0; tick < ticks; tick++) await null;
      await container.dispose();
      outcomes.add(await outcome);
    }
    expect([...outcomes]).toEqual(['DISPOSED', 0]);
  });

  test('never lets a consumer be built on a disposed dependency, at whichever microtask it begins', async () => {
    const sawClosed: boolean[] = [];
    for (let ticks = 0; ticks < 30; ticks++) {
      const open = async () => ({ closed: false });
      const scope = new Container([
        bind('db').toAsyncFactory([], open, { ...scoped, dispose: (db: any) => (db.closed = true) }),
        bind('repo').toFactory(['db'], (db: any) => sawClosed.push(db.closed), scoped),
      ]).createScope();
      const outcome = scope.getAsync('repo').catch(() => {});
      for (let tick = 0; tick < ticks; tick++) await null;
      await Promise.all([scope.dispose(), outcome]);
    }
    expect(new Set(sawClosed)).toEqual(new Set([false]));
  });

  test("disposes a transient of the root, since its caller gets DISPOSED and can't", async () => {
    let closed = 0;
    const opening = gate();
    const connect = () => opening.promise.then(() => ({ dispose: () => closed++ }));
    const app = new Container([bind('connection').toAsyncFactory([], connect)]);
    const caller = asyncFault(app.getAsync('connection'));
    const disposal = app.dispose();
    opening.open();
    await disposal;
    expect([await caller, closed]).toEqual(['DISPOSED connection', 1]);
  });
});

describe('a factory that passes along an object which is not among its arguments', () => {
  test('does not come to own the result of a wrap, and so close the inner service twice', async () => {
    let closed = 0;
    const Store = token<{ dispose(): void }>('Store');
    const app = new Container([
      bind(named(Store, 'disk')).toFactory([], () => ({ dispose: () => void closed++ }), singleton),
      wrap(named(Store, 'disk'), [], (inner) => ({ dispose: () => inner.dispose() })),
      bind(Store).toFactory([byName(Store)], (stores) => stores.get('disk')!.get(), singleton),
    ]);
    app.get(Store);
    await app.dispose();
    expect(closed).toBe(1);
  });

  test('hands out an intercepted service as it is, with the interceptors of its own module', () => {
    const Traced = defineAspect('Traced');
    @Injectable({ lifetime: 'singleton' })
    class Store {
      @Traced() read() {
        return 'read';
      }
    }
    const tracing = intercept(Traced, [], (call) => `traced ${call.proceed()}`);
    const chosen = bind('chosen').toFactory([all(Store)], ([store]) => store);
    for (const parts of [[tracing], [defineModule('Storage', [Store, tracing], { exports: [Store] })]]) {
      const app = new Container([...parts, chosen]);
      expect(app.get<Store>('chosen').read()).toBe('traced read');
      expect(app.get('chosen') === app.get(Store)).toBe(true);
    }
  });
});

test("an object that a factory returns in two scopes never runs the other scope's interceptors", () => {
  const User = token<string>('User');
  const Request = defineScope('request', { user: User });
  class Client {
    user() {
      return 'nobody';
    }
    greet() {
      return this.user();
    }
  }
  const pooled = new Client();
  const app = new Container([
    Request,
    bind(Client).toFactory([], () => pooled, scoped),
    intercept({ of: Client, methods: ['user'] }, [User], (_call, user) => user),
  ]);
  const clients = ['ann', 'bob'].map((user) => app.createScope(Request, { user }).get(Client));
  expect(clients.map((client) => client.user())).toEqual(['ann', 'bob']);
  expect(clients.map((client) => client.greet())).toEqual(['nobody', 'nobody']);
});

describe('disposers that dispose', () => {
  test("each other's scopes do not hang", async () => {
    let closed = 0;
    const closesOther = (self: Container) => ({
      dispose: async () => (await scopes.find((scope) => scope !== self)!.dispose(), closed++),
    });
    const app = new Container([bind('a').toFactory([Container], closesOther, scoped)]);
    const scopes: Container[] = [app.createScope(), app.createScope()];
    for (const scope of scopes) scope.get('a');
    void scopes[0]!.dispose();
    await settle();
    expect(closed).toBe(2);
  });
});

test('verify() checks an @Injectable class that only a contribution mentions, since all() builds it', () => {
  const Rule = service('Rule', 'transient', ['unbound']);
  const app = new Container([contribute(Rule).toValue({ args: [] })]);
  expect(fault(() => app.get(all(Rule)))).toBe('MISSING_BINDING Rule > unbound');
  expect(problems(app)).toEqual(['MISSING_BINDING Rule > unbound']);
});

describe("a fork's replacement for a private key", () => {
  class Engine {
    constructor(readonly fuel = 'none') {}
  }
  const spare = new Engine('spare');
  const secret = defineModule('secret', [bind('key').toValue('live'), bind('shown').toAlias('key')], {
    exports: ['shown'],
  });
  const implying = (...exports: (typeof Engine)[]) =>
    defineModule('car', [bind('fuel').toValue('petrol'), bind('engine').toClass(Engine)], {
      exports: ['engine', ...exports],
    });

  test('stays private if the key is bound by toClass() alone', () => {
    const fork = new Container([implying()]).fork([bind(Engine).toValue(spare)]);
    expect(fork.get('engine')).toBe(spare);
    expect(fork.has(Engine)).toBe(false);
  });

  test('sees into the module that exports such a key', () => {
    const fork = new Container([implying(Engine)]).fork([bind(Engine).toFactory(['fuel'], (f: any) => new Engine(f))]);
    expect(fork.get(Engine).fuel).toBe('petrol');
  });

  test('is added to the root if the same fork takes that toClass() away', () => {
    const fork = new Container([implying()]).fork([bind(Engine).toValue(spare), bind('engine').toValue('none')]);
    expect(fork.get(Engine)).toBe(spare);
  });

  test('is added to the root if a later fork does', () => {
    const fork = new Container([implying()]).fork([bind(Engine).toValue(spare)]);
    const open = new Container([bind('engine').toClass(Engine)]).fork([bind(Engine).toValue(spare)]);
    for (const each of [fork, open]) expect(each.fork([bind('engine').toValue('none')]).get(Engine)).toBe(spare);
  });

  test("gives way to a child's binding when that child is forked", () => {
    const own = new Engine('own');
    const fork = new Container([implying()]).fork([bind(Engine).toValue(spare)]);
    const merged = fork.createChild([bind(Engine).toValue(own)]).fork();
    expect(merged.get(Engine)).toBe(own);
    expect(merged.get('engine')).toBe(spare);
  });

  test("leaves the root's own binding of the class alone, whatever else the fork adds", () => {
    const app = new Container([bind('engine').toClass(Engine), bind(Engine).toValue(spare)]);
    expect(app.fork([bind('new').toValue(1)]).get('engine')).toBe(spare);
  });

  test("is the root's too if the class is @Injectable", () => {
    const Part = service('Part');
    const app = new Container([defineModule('inner', [bind('part').toClass(Part)], { exports: ['part'] })]);
    const part = new Part();
    const fork = app.fork([bind(Part).toValue(part)]);
    expect(fork.get('part')).toBe(part);
    expect(fork.get(Part)).toBe(part);
  });

  test('replaces a default, even if it is one', () => {
    const app = new Container([bindDefault('key').toValue('first')]);
    expect(app.fork([bindDefault('key').toValue('second')]).get('key')).toBe('second');
  });

  test('must not be listed twice', () => {
    const app = new Container([secret]);
    expect(failure(() => app.fork([bind('key').toValue(1), bind('key').toValue(2)])).code).toBe('DUPLICATE_BINDING');
  });

  test('yields to a bind if it is a default', () => {
    const app = new Container([secret]);
    expect(app.fork([bindDefault('key').toValue('default')]).get('shown')).toBe('live');
    expect(app.fork([bindDefault('key').toValue('default'), bind('key').toValue('test')]).get('shown')).toBe('test');
  });
});

test('a path to a kind that is not open leads past a scoped service that has its scope', () => {
  const [Session, Job] = [defineScope('session'), defineScope('job')];
  const app = new Container([
    Session,
    Job,
    bind('user').toFactory([], () => 0, { lifetime: Session }),
    bind('log').toFactory(['user'], () => 0, { lifetime: 'scoped' }),
    bind('report').toFactory(['log'], () => 0, { lifetime: Job }),
  ]);
  const child = app
    .createScope(Job)
    .createChild([bind('cache').toFactory(['report'], () => 0, { lifetime: 'singleton' })]);
  expect(failure(() => child.get('cache')).path).toEqual(['cache', 'report', 'log', 'user']);
});

describe('a composite whose loop holds a service of a kind that is not open', () => {
  const Request = defineScope('request');
  const perRequest = { lifetime: Request };

  test('is verified even if only the list that leaves it out mentions it', () => {
    @Injectable(singleton)
    class Everyone {
      @Inject('helper') helper: unknown;
    }
    const app = new Container([Request, bind('helper').toFactory([all(Everyone)], (each) => each, perRequest)]);
    expect(fault(() => app.createScope(Request).get('helper'))).toMatch(/^CAPTIVE_DEPENDENCY/);
    expect(problems(app)).toEqual(['CAPTIVE_DEPENDENCY Everyone > helper']);
  });

  test("is left out of its helper's list outside that kind of scope too", () => {
    const app = new Container([
      Request,
      contribute('notify').toValue('mail'),
      bind('notify').toFactory(['helper'], (each) => each, perRequest),
      bind('helper').toFactory([all('notify')], (each) => each),
      bind('audit').toFactory(['helper'], (each) => each, singleton),
    ]);
    app.verify();
    expect([app.get('audit'), app.createScope(Request).get('helper')]).toEqual([['mail'], ['mail']]);
  });
});

test('verify finds the fault of an unlisted composite that only the lists in a scope hold', () => {
  const Request = defineScope('request');
  const Everyone = service('Everyone', 'singleton', ['helper', 'missing']);
  const app = new Container([Request, bind('helper').toFactory([all(Everyone)], (each) => each)]);
  expect(app.get('helper')).toEqual([]);
  expect(fault(() => app.createScope(Request).get('helper'))).toMatch(/^MISSING_BINDING/);
  expect(problems(app)).toEqual(['MISSING_BINDING Everyone > missing']);
});

test('a default that has yielded to a bind stays unused when a container in between comes to imply its class', () => {
  const Db = service('Db');
  const child = new Container([bind(Db).toValue({ args: ['root'] })]).createChild([]);
  const grandchild = child.createChild([bindDefault(Db).toValue({ args: ['default'] })]);
  child.add([bind('db').toClass(Db)]);
  expect(grandchild.get(Db)).toBeInstanceOf(Db);
});

test('a replaced alias goes on giving the instance that a scope has, even if it was never asked for', () => {
  const Session = service('Session', 'scoped');
  const app = new Container([bind('session').toAlias(Session)]);
  const scope = app.createScope();
  const session = scope.get(Session);
  app.replace([bind('session').toValue('new')]);
  expect(scope.get('session')).toBe(session);
  expect(app.createScope().get('session')).toBe('new');
});

test('a child keeps its instance inside its own wrap when its parent adds another', () => {
  const app = new Container([bind('db').toFactory([], () => 'db', scoped)]);
  const child = app.createChild([wrap('db', [], (inner) => `child(${inner})`)]);
  expect(child.get('db')).toBe('child(db)');
  app.add([wrap('db', [], (inner) => `parent(${inner})`)]);
  expect(child.get('db')).toBe('child(db)');
  expect(child.createScope().get('db')).toBe('child(parent(db))');
});

test("a change that would put a composite back in a built singleton's list is refused", () => {
  const app = new Container([
    bind('notify').toFactory(['step'], () => 'composite'),
    bind('step').toAlias('helper'),
    bind('helper').toFactory([all('notify')], (each) => each, singleton),
  ]);
  expect(app.get('helper')).toEqual([]);
  expect(failure(() => app.replace([bind('step').toValue(0)])).code).toBe('STALE_SINGLETON');
});

test('a kept instance is disposed before a dependency that gathers the names of its key', async () => {
  const disposed: string[] = [];
  const dispose = ({ name }: { name: string }) => void disposed.push(name);
  const app = new Container([
    bind('user').toFactory([provider('part')], (parts) => ({ name: 'user', parts }), { ...scoped, dispose }),
    bind('part').toFactory([byName('user')], () => ({ name: 'part' }), { dispose }),
  ]);
  const scope = app.createScope();
  const user = scope.get('user') as { parts: { get(): unknown } };
  app.replace([bind('user').toValue('new')]);
  user.parts.get();
  await scope.dispose();
  expect(disposed).toEqual(['user', 'part']);
});

test('a replaced class stays replaced where a later change implies it in a private module', () => {
  const Db = service('Db');
  const app = new Container([defineModule('Data', [bind('db').toValue('old')], { exports: ['db'] })]);
  app.replace([bind(Db).toValue({ args: ['fake'] })]);
  app.replace([bind('db').toClass(Db)]);
  expect([app.get('db'), app.fork([]).get('db')]).toEqual([{ args: ['fake'] }, { args: ['fake'] }]);
});

test('a class that is listed twice sees a class that its module only implies, in either order', () => {
  class Pool {}
  const Db = service('Db', 'singleton', [Pool]);
  const data = defineModule('Data', [Db, bind('pool').toClass(Pool)], { exports: [Db, 'pool'] });
  for (const app of [new Container([Db, data]), new Container([data, Db])])
    expect(app.get(Db).args[0]).toBeInstanceOf(Pool);
});

test('an owned scope that leads back to its holder is in the loop as a whole, so the newer of the two goes first', async () => {
  const disposed: string[] = [];
  const app = new Container([
    bind('holder').toFactory([provider(owned('job'))], (jobs) => ({ jobs }), {
      ...singleton,
      dispose: () => void disposed.push('holder'),
    }),
    bind('job').toFactory(['part', lazy('holder')], (part) => part),
    bind('part').toFactory([], () => ({ dispose: () => disposed.push('part') })),
  ]);
  (app.get('holder') as { jobs: { get(): unknown } }).jobs.get();
  await app.dispose();
  expect(disposed).toEqual(['part', 'holder']);
});

test('a broken composite is in the graph once, however often that is asked for', () => {
  const app = new Container([
    bind('notify').toFactory([all('notify')], () => 0),
    wrap('notify', ['missing'], (inner) => inner),
  ]);
  expect(app.graph()).toEqual(app.graph());
});

test('a kept instance is disposed after a later consumer, even if its key now leads to a singleton', async () => {
  const disposed: string[] = [];
  @Injectable({ deps: ['db'] })
  class Query {
    constructor(readonly db: unknown) {}
    dispose = () => void disposed.push('query');
  }
  const Request = defineScope('request');
  const app = new Container([
    Request,
    bind('db').toFactory([], () => ({ dispose: () => disposed.push('db') }), scoped),
    wrap('db', [factory(Query)], (_, query) => ({ query })),
  ]);
  const scope = app.createScope(Request);
  const { query } = scope.get('db') as { query(): Query };
  query();
  app.replace([bind('db').toFactory([], () => ({}), singleton)]);
  query();
  await scope.dispose();
  expect(disposed).toEqual(['query', 'query', 'db']);
});

test('two composites that gather each other have the same graph each time, even if one is broken', () => {
  const app = new Container([
    bind('first').toFactory([all('second')], () => 0),
    bind('second').toFactory([all('first'), 'missing'], () => 0),
  ]);
  expect(app.graph()).toEqual(app.graph());
});
