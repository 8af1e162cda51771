import { describe, expect, it } from 'vitest';
import {
  all,
  bind,
  bindDefault,
  bindEach,
  byName,
  Container,
  contribute,
  defineModule,
  defineScope,
  factory,
  Inject,
  Injectable,
  lazy,
  named,
  optional,
  provider,
  wrap,
} from 'tenon-di';
import { asyncFault, fault, gate, journal, problems, rejection, service } from './support.js';

const singleton = { lifetime: 'singleton' } as const;
const scoped = { lifetime: 'scoped' } as const;
const is = (key: any, constant: unknown) => bind(key).toValue(constant);
const make = (key: any, name: string, options?: object) => bind(key).toFactory([], () => ({ name }), options);
const boxed = (key: any) => wrap<unknown, []>(key, [], (inner) => ({ inner }));

/** Asks often enough for the key to get a route and generated code. */
const hot = (container: Container, dep: any): any => Array.from({ length: 8 }, () => container.get(dep)).at(-1);

describe('add', () => {
  it('acts as if the parts had been listed last', () => {
    const module = defineModule('numbers', [contribute('n').toValue(1)]);
    const Job = defineScope('job', { id: 'id' });
    const app = new Container([module, bindDefault('size').toValue(1), is('name', 'a')]);
    app.add([module, contribute('n').toValue(2), is('size', 2), bindDefault('name').toValue('b'), Job]);
    expect([app.get(all('n')), app.get('size'), app.get('name')]).toEqual([[1, 2], 2, 'a']);
    expect(app.createScope(Job, { id: 7 }).get('id')).toBe(7);
  });

  it('refuses a duplicate or a wrap of nothing, and then keeps none of the parts', async () => {
    const closed: string[] = [];
    const module = defineModule('late', [
      bind('file').toValue('f', { dispose: (name) => closed.push(name as string) }),
    ]);
    const app = new Container([is('name', 'a')]);
    const before = app.graph();
    expect(fault(() => app.add([module, is('name', 'b')]))).toBe('DUPLICATE_BINDING name');
    expect(fault(() => app.add([module, boxed('nothing')]))).toBe('MISSING_BINDING nothing');
    expect([app.graph(), app.fork().has('file')]).toEqual([before, false]);
    app.add([module]);
    await app.dispose();
    expect(closed).toEqual(['f']);
  });

  it('keeps the instance of an @Injectable singleton that it lists', () => {
    const Db = service('Db', 'singleton');
    const app = new Container();
    const [db] = app.get(service('Holder', 'singleton', [Db])).args;
    app.add([Db, bind('db').toClass(Db)]);
    expect(app.get('db')).toBe(db);
  });

  it('is refused by a scope, a disposed container and for what is no list of parts', async () => {
    const app = new Container();
    expect(fault(() => app.createScope().add([]))).toBe('INVALID_ARGUMENT');
    expect(fault(() => app.add(is('a', 1) as never))).toBe('INVALID_ARGUMENT');
    await app.dispose();
    expect(fault(() => app.replace([]))).toBe('DISPOSED');
  });

  it('shows in verify(), graph() and later forks, but not in earlier ones', () => {
    const app = new Container([service('Top', 'transient', ['late'])]);
    const earlier = app.fork();
    expect(problems(app)).toEqual(['MISSING_BINDING Top > late']);
    app.add([is('late', 1)]);
    app.verify();
    expect(app.graph().nodes.map(({ lifetime }) => lifetime)).toEqual(['transient', 'value']);
    expect([earlier.has('late'), app.fork().get('late')]).toEqual([false, 1]);
    app.replace([bind('late').toAlias('gone')]);
    expect(problems(app)).toEqual(['MISSING_BINDING late > gone']);
  });
});

describe('what is built after a change', () => {
  it('sees it through hot code, open scopes, children and their scopes', () => {
    const Job = defineScope('job');
    const Top = service('Top', 'transient', [service('Middle', 'transient', ['n', optional('late'), all('list')])]);
    const app = new Container([Job, is('n', 1)]);
    const child = app.createChild([is('other', 0)]);
    const containers = [app, app.createScope(), app.createScope(Job), child, child.createScope(Job).createChild([])];
    const seen = () => containers.map((each) => hot(each, Top).args[0].args);
    expect(seen()).toEqual(Array(5).fill([1, undefined, []]));
    app.add([is('late', 2), contribute('list').toValue(3)]);
    expect(seen()).toEqual(Array(5).fill([1, 2, [3]]));
    app.replace([is('n', 4)]);
    expect(seen()).toEqual(Array(5).fill([4, 2, [3]]));
  });

  it('sees it in scopes and children that are opened later, where earlier ones have made the key hot', () => {
    const [Job, Step] = [defineScope('job'), defineScope('step')];
    const app = new Container([Job, Step, is('n', 1)]);
    const openers = [
      () => app.createScope(Job),
      () => app.createScope(Job).createScope(Step),
      () => app.createChild([is('other', 0)]),
      () => app.createChild([]).createScope(Job),
    ];
    for (const n of [2, 3]) {
      for (const open of openers) hot(open(), 'n');
      app.replace([is('n', n)]);
      expect(openers.map((open) => open().get('n'))).toEqual([n, n, n, n]);
    }
  });

  it("lets a later child's default yield to it", async () => {
    const closed: unknown[] = [];
    const app = new Container();
    const open = (n: number) =>
      app.createChild([bindDefault('n').toValue(n, { dispose: (each) => closed.push(each) })]);
    open(1);
    app.add([is('n', 2)]);
    expect(open(3).get('n')).toBe(2);
    await app.dispose();
    expect(closed).toEqual([1]);
  });

  it('finds a composite in its list once the loop that kept it out is gone', () => {
    const app = new Container([
      bind('log').toAlias('choice'),
      bind('choice').toAlias('tee'),
      bind('tee').toFactory([all('log')], (logs) => logs),
      contribute('log').toValue(1),
    ]);
    expect(hot(app, 'log')).toEqual([1]);
    app.replace([is('choice', 0)]);
    expect(hot(app, 'tee')).toEqual([0, 1]);
  });

  it('sees it through the providers, factories, maps and unforced lazies of a singleton', () => {
    const Product = service('Product', 'transient', ['n']);
    const app = new Container([is('n', 1), is(named('n', 'a'), 1)]);
    const { args } = app.get(service('Holder', 'singleton', [provider('n'), factory(Product), byName('n'), lazy('n')]));
    const seen = () => [args[0].get(), args[1]().args[0], args[2].get('a').get()];
    expect([seen(), seen(), seen()].flat()).toEqual(Array(9).fill(1));
    app.replace([is('n', 2), is(named('n', 'a'), 2)]);
    expect([...seen(), args[3].get()]).toEqual([2, 2, 2, 2]);
  });

  it("sees a child's change below that child, and not in a sibling of the same shape", () => {
    const Job = defineScope('job');
    const Top = service('Top', 'transient', ['n']);
    const app = new Container([Job]);
    const open = (n: number) => app.createChild([is('n', n)]);
    const [one, two] = [open(1), open(2)];
    const containers = [one, one.createScope(Job), two, two.createScope(Job)];
    const seen = () => containers.map((each) => hot(each, Top).args[0]);
    expect(seen()).toEqual([1, 1, 2, 2]);
    one.replace([is('n', 3)]);
    expect([...seen(), hot(open(4), Top).args[0]]).toEqual([3, 3, 2, 2, 4]);
  });

  it("sees a child's second change to a key that led to a parent's singleton", () => {
    const Top = service('Top', 'transient', ['db']);
    const child = new Container([make('db', 'root', singleton)]).createChild([]);
    child.add([]);
    expect(hot(child, Top).args).toEqual([{ name: 'root' }]);
    child.add([make('db', 'child')]);
    expect(hot(child, Top).args).toEqual([{ name: 'child' }]);
  });

  it('sees a family that is added, replaced, and overruled for one name', () => {
    const Top = service('Top', 'transient', [optional(named('log', 'a'))]);
    const app = new Container();
    const steps = [
      () => app.add([bindEach('log').toValue(1)]),
      () => app.replace([bindEach('log').toValue(2)]),
      () => app.add([is(named('log', 'a'), 3)]),
    ];
    expect([() => {}, ...steps].map((step) => (step(), hot(app, Top).args[0]))).toEqual([undefined, 1, 2, 3]);
  });

  it('sees a replacement inside a private module, and the last of many', () => {
    const Top = service('Top', 'transient', ['secret']);
    const app = new Container([defineModule('vault', [Top, is('secret', 0)], { exports: [Top] })]);
    for (let n = 1; n <= 5; n++) {
      app.replace([is('secret', n)]);
      expect([hot(app, Top).args, app.fork().get(Top).args, app.has('secret')]).toEqual([[n], [n], false]);
    }
  });
});

describe('an open scope', () => {
  it.each([['transient'], ['scoped'], ['singleton']])(
    'keeps its instance when the key becomes a new %s',
    (lifetime) => {
      const Top = service('Top', 'transient', ['db']);
      const app = new Container([make('db', 'old', scoped)]);
      const [using, idle] = [app.createScope(), app.createScope()];
      const db = hot(using, 'db');
      app.replace([make('db', 'new', { lifetime })]);
      expect([hot(idle, 'db'), hot(idle, Top).args[0]]).toEqual([{ name: 'new' }, { name: 'new' }]);
      expect(hot(using, 'db')).toBe(db);
      expect(hot(using, Top).args[0]).toBe(db);
    },
  );

  it('keeps it for the scopes inside it, but not for another of its kind or for a child that binds the key', () => {
    const Job = defineScope('job');
    const app = new Container([Job, make('db', 'old', { lifetime: Job })]);
    const job = app.createScope(Job);
    job.get('db');
    app.replace([make('db', 'new', { lifetime: Job })]);
    const inside = [
      job.createScope(),
      job.createScope(Job),
      job.createChild([make('db', 'own')]),
      job.createChild([boxed('db')]),
    ];
    expect(inside.map((each) => each.get('db'))).toEqual([
      { name: 'old' },
      { name: 'new' },
      { name: 'own' },
      { inner: { name: 'old' } },
    ]);
  });

  it("keeps a family's instance, an alias's, and one that a child has wrapped", () => {
    const family = (name: string) => bindEach('repo').toFactory([], () => ({ name }), scoped);
    const app = new Container([
      family('old'),
      bind('alias').toClass(service('Old', 'scoped')),
      make('db', 'old', scoped),
    ]);
    const child = app.createChild([boxed('db')]);
    const keys = [named('repo', 'a'), 'alias', 'db'];
    const before = keys.map((key) => child.get(key));
    app.replace([family('new'), make('alias', 'new'), make('db', 'new', scoped)]);
    keys.forEach((key, i) => expect(child.get(key)).toBe(before[i]));
    expect(child.get(named('repo', 'b'))).toEqual({ name: 'new' });
  });

  it("never blocks a change, and neither does a child's singleton", () => {
    const Own = service('Own', 'singleton', ['n']);
    const app = new Container([is('n', 1)]);
    const child = app.createChild([Own, make('db', 'old', scoped)]);
    const own = child.get(Own);
    child.get('db');
    app.replace([is('n', 2)]);
    child.add([bindEach('unrelated').toValue(0), boxed('db')]);
    expect([child.get(Own) === own, own.args, child.get('n')]).toEqual([true, [1], 2]);
    expect(child.get('db')).toEqual({ inner: { name: 'old' } });
  });
});

describe('add from a constructor or a factory', () => {
  const load = (app: Container) => app.add([is('late', 1)]);
  const Reader = service('Reader', 'singleton', [optional('late')]);

  it('is seen by the later parameters of the service that is being built', () => {
    const app = new Container([bind('loader').toFactory([Container], load, singleton)]);
    const { args } = app.get(service('Top', 'transient', ['loader', optional('late'), Reader]));
    expect([args[1], args[2].args]).toEqual([1, [1]]);
  });

  it('is seen by the later items of a list', () => {
    const app = new Container([
      contribute('plugin').toFactory([Container], load),
      contribute('plugin').toClass(Reader),
    ]);
    expect(app.get<any>(all('plugin'))[1].args).toEqual([1]);
  });

  it('is seen by the later members of a loop through fields', () => {
    @Injectable(scoped)
    class Left {
      @Inject('loader') loader: unknown;
      @Inject(optional('late')) late: unknown;
      @Inject(() => Right) right: unknown;
    }
    @Injectable(scoped)
    class Right {
      @Inject(Left) left: unknown;
    }
    const app = new Container([bind('loader').toFactory([Container], load, singleton)]);
    expect(app.createScope().get(Left).late).toBe(1);
  });

  it('builds nothing twice, and keeps the order of disposal', async () => {
    const { built, closed, resource, handle } = journal();
    const Db = resource('Db', 'singleton');
    const Plugin = resource('Plugin', 'singleton', [Db]);
    const host = (_db: unknown, self: Container) => (
      self.add([bind('plugin').toClass(Plugin)]),
      self.get('plugin'),
      handle('Host')
    );
    const app = new Container([bind('host').toFactory([Db, Container], host, singleton)]);
    expect(app.get(resource('Top', 'singleton', ['host', Db])).args[0]).toBe(hot(app, 'host'));
    await app.dispose();
    expect([built, closed]).toEqual([
      ['Db', 'Plugin', 'Top'],
      ['Top', 'Host', 'Plugin', 'Db'],
    ]);
  });
});

describe('a singleton that is replaced', () => {
  it('gives way to the new one, and is disposed with its container', async () => {
    const { closed, handle } = journal();
    const db = (name: string) => bind('db').toFactory([], () => handle(name), singleton);
    const app = new Container([db('old')]);
    hot(app, 'db');
    app.replace([db('new')]);
    expect([hot(app, 'db').name, closed]).toEqual(['new', []]);
    await app.dispose();
    expect(closed).toEqual(['new', 'old']);
  });

  it('is disposed after a holder whose lazy reached it between two changes', async () => {
    const { closed, resource, handle } = journal();
    const db = (name: string) => bind('db').toFactory([], () => handle(name), singleton);
    const Holder = resource('Holder', 'singleton', [lazy('db'), lazy('file')]);
    const app = new Container([db('first'), is('file', 0)]);
    const { args } = app.get(Holder);
    app.replace([db('second'), bind('file').toValue(1, { dispose: () => closed.push('file') })]);
    args.forEach((each) => each.get());
    app.replace([db('third'), is(Holder, null)]);
    await app.dispose();
    expect(closed).toEqual(['Holder', 'second', 'file']);
  });

  it('while it is being created goes to the callers who were waiting', async () => {
    const opening = gate<string>();
    const app = new Container([bind('db').toAsyncFactory([], () => opening.promise, singleton)]);
    const early = app.getAsync('db');
    app.replace([is('db', 'new')]);
    opening.open('old');
    expect([await early, await app.getAsync('db')]).toEqual(['old', 'new']);
  });

  it('by an async one is refused to get() before anything is built', () => {
    const { built, resource } = journal();
    const app = new Container([make('db', 'old', scoped)]);
    app.replace([bind('db').toAsyncFactory([], async () => 1, scoped)]);
    const Top = service('Top', 'transient', [resource('First'), 'db']);
    expect([fault(() => app.createScope().get(Top)), built]).toEqual(['ASYNC_REQUIRED Top > db', []]);
  });
});

describe('a later start()', () => {
  it('starts only what is new, and if that fails stops only that', async () => {
    const log: string[] = [];
    const part = (name: string, onStart = () => void log.push(`start ${name}`)) =>
      make(name, name, { ...singleton, onStart, onStop: () => log.push(`stop ${name}`) });
    const app = new Container([part('a')]);
    await app.start();
    app.add([
      part('b'),
      part('c', () => {
        throw new Error('busy');
      }),
    ]);
    expect((await rejection(app.start())).code).toBe('START_FAILED');
    expect([log.splice(0), app.disposed]).toEqual([['start a', 'start b', 'stop b'], false]);
    app.replace([part('c')]);
    await app.start();
    expect(log).toEqual(['start b', 'start c']);
  });

  it('verifies what was added', async () => {
    const app = new Container();
    await app.start();
    app.add([bind('a').toAlias('nothing')]);
    expect([await asyncFault(app.start()), app.disposed]).toEqual(['INVALID_GRAPH', false]);
  });
});
