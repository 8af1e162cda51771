// Which bindings count after a change, and which of them go on with the instances that were built.
import { describe, expect, it } from 'vitest';
import {
  all,
  bind,
  bindDefault,
  bindEach,
  Container,
  contribute,
  defineModule,
  factory,
  fallback,
  Inject,
  named,
  value,
  wrap,
  type Part,
} from 'tenon-di';
import { noted } from './hooked.js';
import { fault, service } from './support.js';

const singleton = { lifetime: 'singleton' } as const;

/** A class that nothing binds by itself. */
const plain = (): new () => object => class Plain {};

describe('the class that toClass() binds along with its key', () => {
  it('is bound by a contribution, and by an added binding', () => {
    const [Listed, Added] = [plain(), plain()];
    const app = new Container([contribute('steps').toClass(Listed)]);
    app.add([bind('store').toClass(Added)]);
    expect([app.get(Listed), app.get(Added)]).toStrictEqual([new Listed(), new Added()]);
  });

  it('goes when its alias is replaced', () => {
    const Disk = plain();
    const app = new Container([bind('store').toClass(Disk)]);
    app.replace([bind('store').toValue('memory')]);
    expect(app.has(Disk)).toBe(false);
  });

  it('stays if another alias leads to it', () => {
    const Disk = plain();
    const app = new Container([bind('store').toClass(Disk), bind('backup').toClass(Disk)]);
    app.replace([bind('store').toValue('memory')]);
    expect(app.get('backup')).toBeInstanceOf(Disk);
  });

  it('stays in a private module when the class is bound outside it later', () => {
    const Disk = plain();
    const app = new Container([defineModule('files', [bind('store').toClass(Disk)], { exports: ['store'] })]);
    app.add([bind(Disk).toValue({ outside: true })]);
    expect(app.get('store')).toBeInstanceOf(Disk);
  });

  it('sees the parts of the first module that exports it', () => {
    const Disk = service('Disk', 'transient', ['path']);
    const files = (key: string) =>
      defineModule(key, [bind(key).toClass(Disk), bind('path').toValue(key)], { exports: [key, Disk] });
    const app = new Container([wrap('second', [], (disk) => disk), files('first'), files('second')]);
    expect(app.get(Disk).args).toEqual(['first']);
  });

  it('keeps its singleton when its alias is replaced, if it is @Injectable', () => {
    const Disk = service('Disk', 'singleton');
    const app = new Container([bind('store').toClass(Disk)]);
    const disk = app.get('store');
    app.replace([bind('store').toValue('memory')]);
    expect(app.get(Disk)).toBe(disk);
  });

  it("does not hand a private module's singleton to everyone, when its alias is replaced", () => {
    const Disk = service('Disk', 'singleton');
    const app = new Container([defineModule('files', [bind('store').toClass(Disk)], { exports: ['store'] })]);
    const disk = app.get('store');
    app.replace([bind('store').toValue('memory')]);
    expect(app.get(Disk)).not.toBe(disk);
  });

  it("is the root's again, when a child's alias is replaced", () => {
    const Disk = service('Disk', 'singleton');
    const app = new Container();
    const child = app.createChild([bind('store').toClass(Disk)]);
    const own = child.get('store');
    child.replace([bind('store').toValue('memory')]);
    expect(child.get(Disk)).toBe(app.get(Disk));
    expect(child.get(Disk)).not.toBe(own);
  });

  it("keeps a child's singleton when the class is listed there later", () => {
    const Disk = service('Disk', 'singleton');
    const child = new Container().createChild([bind('store').toClass(Disk)]);
    const disk = child.get('store');
    child.add([Disk]);
    expect(child.get(Disk)).toBe(disk);
  });
});

describe('binding an @Injectable singleton that another singleton holds', () => {
  const Db = service('Db', 'singleton');
  function holding(...parts: Part[]) {
    const app = new Container(parts);
    return { app, db: app.get(service('Repo', 'singleton', [Db])).args[0] };
  }

  it('changes nothing if the binding says no more than the class does, even inside a wrap', () => {
    const { app, db } = holding(wrap(Db, [], (inner) => ({ args: [inner] })));
    app.add([bind(Db).toSelf(singleton)]);
    expect(app.get(Db)).toBe(db);
  });

  it.each([
    ['deps', bind(Db).toSelf({ deps: [] })],
    ['init', bind(Db).toSelf({ init: noted })],
    ['dispose', bind(Db).toSelf({ dispose: noted })],
    ['a hook', bind(Db).toSelf({ onStop: noted })],
    ['another lifetime', bind(Db).toSelf({ lifetime: 'transient' })],
    ['another class', bind(Db).toClass(service('Replica'), singleton)],
    ['a factory', bind(Db).toFactory([], () => new Db(), singleton)],
  ])('is refused with %s', (_, binding) => {
    expect(fault(() => holding().app.add([binding]))).toBe('STALE_SINGLETON Repo > Db');
  });

  it.each([
    ['said more', bindDefault(Db).toSelf({ init: noted })],
    ['saw into a private module', defineModule('data', [bindDefault(Db).toSelf()], { exports: [Db] })],
  ])('is refused if it overrules a default that %s', (_, part) => {
    expect(fault(() => holding(part).app.add([Db]))).toBe('STALE_SINGLETON Repo > Db');
  });
});

describe('a change that leaves a binding in force', () => {
  const fresh = (key: string) => bind(key).toFactory([], () => ({}), singleton);

  it('keeps the singletons of a replacement, inside and outside a private module', () => {
    const inside = defineModule('feature', [fresh('db'), bind('inner').toAlias('db')], { exports: ['inner'] });
    const app = new Container([fresh('db'), inside]);
    app.replace([fresh('db')]);
    const [outer, inner] = [app.get('db'), app.get('inner')];
    app.add([bindDefault('db').toValue('unused')]);
    expect([app.get('db') === outer, app.get('inner') === inner, outer === inner]).toEqual([true, true, false]);
  });

  it('does not take its value for disposal again', async () => {
    const closed: unknown[] = [];
    const app = new Container([bind('socket').toValue('first', { dispose: (name) => closed.push(name) })]);
    app.add([contribute('socket').toValue('second')]);
    await app.dispose();
    expect(closed).toEqual(['first']);
  });
});

describe("a private module's default", () => {
  const feature = defineModule('feature', [bindDefault('log').toValue('default'), bind('seen').toAlias('log')], {
    exports: ['seen'],
  });
  const log = bind('log').toValue('added');

  it('yields to a bind that is added, in a later fork too', () => {
    const app = new Container([feature]);
    app.add([log]);
    expect([app.get('seen'), app.fork().get('seen')]).toEqual(['added', 'added']);
  });

  it.each([
    ['another default', bindDefault('log').toValue('added')],
    ['a bind in another private module', defineModule('other', [log], { exports: [] })],
  ])('does not yield to %s', (_, part) => {
    const app = new Container([feature]);
    app.add([part]);
    expect(app.get('seen')).toBe('default');
  });

  it('does not yield to a bind that is added to a child', () => {
    const child = new Container([feature]).createChild([bind('own').toValue(1)]);
    child.add([log]);
    expect(child.get('seen')).toBe('default');
  });

  it('yields to a bind that is added to a fork of a child, and stays so through later changes', () => {
    const fork = new Container([bind('own').toValue(1)]).createChild([feature]).fork();
    fork.add([log]);
    fork.add([bindDefault('log').toValue('unused')]);
    expect(fork.get('seen')).toBe('added');
  });
});

describe('a fork of a child that has changed', () => {
  const url = (value: string) => bind('url').toValue(value);
  const feature = defineModule('Feature', [bindDefault('log').toValue('default'), bind('seen').toAlias('log')], {
    exports: ['seen'],
  });

  it("has the child's added binding in place of the parent's, and so has a fork of that", () => {
    const child = new Container([url('parent')]).createChild([]);
    child.add([url('child')]);
    expect([child, child.fork(), child.fork().fork()].map((each) => each.get('url'))).toEqual(Array(3).fill('child'));
  });

  it("leaves the default of a parent's private module in force, as the child does", () => {
    const child = new Container([feature]).createChild([]);
    child.add([bind('log').toValue('added')]);
    expect([child.get('seen'), child.fork().get('seen')]).toEqual(['default', 'default']);
  });

  it('is one container, so a bind that is added to it overrules that default for good', () => {
    const fork = new Container([feature]).createChild([url('child')]).fork();
    fork.add([bind('log').toValue('added')]);
    fork.add([bindDefault('log').toValue('unused')]);
    expect([fork.get('seen'), fork.fork().get('seen')]).toEqual(['added', 'added']);
  });
});

describe('a fork of a child', () => {
  const url = (text: string) => bind('url').toValue(text);

  it('is one container, in which a key of the parent cannot be added again', () => {
    const fork = new Container([url('parent')]).createChild([bind('own').toValue(1)]).fork();
    expect(fault(() => fork.add([url('again')]))).toBe('DUPLICATE_BINDING url');
  });
});

it.each([
  ['default', bindDefault(named('log', 'a')).toValue('child')],
  ['family', bindEach('log').toValue('child')],
  ['fallback', fallback({ has: (key) => typeof key === 'object', get: () => 'child' })],
])("lets a child's %s give way when its parent binds the key", (_, part) => {
  const Page = service('Page', 'transient', [named('log', 'a')]);
  const app = new Container();
  const child = app.createChild([part]);
  expect(child.get(Page).args).toEqual(['child']);
  app.add([bind(named('log', 'a')).toValue('parent')]);
  expect(child.get(Page).args).toEqual(['parent']);
});

it('loads an added module that had been loaded only deep inside a private one', () => {
  const inner = defineModule('inner', [bind('key').toValue(1)]);
  const hidden = defineModule('hidden', [defineModule('group', [inner])], { exports: [] });
  const app = new Container([defineModule('outer', [hidden])]);
  app.add([inner]);
  expect(app.get('key')).toBe(1);
});

it("gives a factory's products the deps of a binding that is added for their class", () => {
  class Report {
    args: unknown[];
    constructor(...args: unknown[]) {
      this.args = args;
    }
  }
  const app = new Container();
  const make = app.get(factory(Report)) as any;
  expect(make().args).toEqual([]);
  app.add([bind(Report).toSelf({ deps: [value('added')] })]);
  expect(make().args).toEqual(['added']);
});

it('injects the later fields of an existing object from a change that an earlier one has made', () => {
  class Page {
    @Inject('changer') changer: unknown;
    @Inject(all('steps')) steps: unknown;
    constructor(readonly request: object) {}
  }
  const app: Container = new Container([
    bind('changer').toFactory([], () => app.add([contribute('steps').toValue(1)])),
  ]);
  expect(app.injectInto(new Page({})).steps).toEqual([1]);
});
