import { describe, expect, it } from 'vitest';
import { all, bind, byName, Consumer, Container, contribute, defineScope, factory, Inject, Injectable } from 'tenon-di';
import { lazy, named, optional, provider, token, wrap } from 'tenon-di';
import { failure, fault, journal, problems, service } from './support.js';

const Plugin = token<any>('Plugin');

describe('all', () => {
  it('is empty when nothing is bound or contributed', () => {
    expect(new Container().get(all(Plugin))).toEqual([]);
  });

  it('is the plain binding and then the contributions in order', () => {
    const app = new Container([
      contribute(Plugin).toValue('first'),
      bind(Plugin).toValue('plain'),
      contribute(Plugin).toFactory([], () => 'second'),
      contribute(Plugin).toAlias(Plugin),
      bind(named(Plugin, 'other')).toValue('named'),
    ]);
    expect([app.get(all(Plugin)), app.get(Plugin)]).toEqual([['plain', 'first', 'second', 'plain'], 'plain']);
  });

  it('counts an @Injectable class as its own plain binding', () => {
    const Db = service('Db', 'singleton');
    const app = new Container([contribute(Db).toValue({ args: [1] })]);
    expect(app.get(all(Db))).toEqual([app.get(Db), { args: [1] }]);
  });

  it("has a parent's contributions before a child's, and only the nearest plain binding", () => {
    const level = (name: string) => [contribute(Plugin).toValue(name), bind(Plugin).toValue(`plain ${name}`)];
    const app = new Container(level('a'));
    const grandchild = app
      .createChild(level('b'))
      .createScope()
      .createChild([contribute(Plugin).toValue('c')]);
    expect(grandchild.get(all(Plugin))).toEqual(['plain b', 'a', 'b', 'c']);
    expect(app.get(all(Plugin))).toEqual(['plain a', 'a']);
  });

  it("keeps a child's contributions from a parent's singleton", () => {
    const child = new Container([contribute(Plugin).toValue('a')]).createChild([contribute(Plugin).toValue('b')]);
    expect(child.get(service('Host', 'singleton', [all(Plugin)])).args).toEqual([['a']]);
    expect(child.get(service('Visitor', 'transient', [all(Plugin)])).args).toEqual([['a', 'b']]);
  });

  it('gives each contribution its own lifetime', () => {
    const lifetimes = ['singleton', 'singleton', 'scoped', 'transient'] as const;
    const app = new Container(lifetimes.map((lifetime) => contribute(Plugin).toFactory([], () => ({}), { lifetime })));
    const scope = app.createScope();
    const first = scope.get(all(Plugin));
    const same = (asked: Container) => asked.get(all(Plugin)).map((each, index) => each === first[index]);
    expect(new Set(first).size).toBe(4);
    expect(same(scope)).toEqual([true, true, true, false]);
    expect(same(app.createScope())).toEqual([true, true, false, false]);
  });

  it('shares a singleton class between a contribution and its own key', () => {
    const Audit = service('Audit', 'singleton');
    const app = new Container([contribute(Plugin).toClass(Audit)]);
    expect(app.get(all(Plugin))[0]).toBe(app.get(Audit));
  });

  it("is not spoilt by one consumer's edits", () => {
    const app = new Container([contribute(Plugin).toValue(1)]);
    const dep = all(Plugin);
    Reflect.set(app.get(dep), 0, 'edited');
    expect(app.get(dep)).toEqual([1]);
  });

  it('keeps an array as one element', () => {
    expect(new Container([contribute(Plugin).toValue([1, 2])]).get(all(Plugin))).toEqual([[1, 2]]);
  });

  it('fails as a whole if one contribution is broken', () => {
    const app = new Container([contribute(Plugin).toValue(1), contribute(Plugin).toFactory([token('Ink')], () => 2)]);
    expect(fault(() => app.get(all(Plugin)))).toBe('MISSING_BINDING Plugin > Ink');
    expect(problems(app)).toEqual(['MISSING_BINDING Plugin > Ink']);
  });

  it('is needed for a key that has only contributions, and the error says so', () => {
    const app = new Container([contribute(Plugin).toValue(1)]);
    const error = failure(() => app.get(Plugin));
    expect([error.code, app.get(optional(Plugin))]).toEqual(['MISSING_BINDING', undefined]);
    expect(error.message).toContain('all(Plugin)');
  });
});

describe('named', () => {
  it.each([Plugin, class Db {}, 'text', Symbol('symbol'), Symbol.for('shared')])(
    'gives one token for the same key and name (%#)',
    (key) => {
      const app = new Container([bind(named(key, 'a')).toValue(1), bind(named(key, 'b')).toValue(2)]);
      expect([app.get(named(key, 'a')), app.get(named(key, 'b'))]).toEqual([1, 2]);
      expect(named(key, 'a')).toBe(named(key, 'a'));
    },
  );

  it('gives another token for another key of the same name, and for a subclass', () => {
    class Base {}
    class Derived extends Base {}
    expect(named(token('Plugin'), 'a')).not.toBe(named(Plugin, 'a'));
    expect(named(Base, 'a')).not.toBe(named(Derived, 'a'));
  });

  it('never falls back to the plain key', () => {
    const Db = service('Db');
    const app = new Container([bind(Plugin).toValue(1)]);
    for (const key of [named(Plugin, 'a'), named(Db, 'a')]) {
      expect([app.has(key), failure(() => app.get(key)).code]).toEqual([false, 'MISSING_BINDING']);
    }
  });
});

describe('byName', () => {
  it('is empty when no name is bound', () => {
    expect(new Container([bind(Plugin).toValue(1)]).get(byName(Plugin)).size).toBe(0);
  });

  it('maps each bound name to a provider, and builds only what is asked for', async () => {
    const { built, resource } = journal();
    named(Plugin, 'never bound');
    const app = new Container([
      bind(named(Plugin, 'sql')).toClass(resource('Sql')),
      bind(named(Plugin, 'memory')).toClass(resource('Memory')),
      bind(named(token('Other'), 'other')).toValue(0),
    ]);
    const choices = app.get(byName(Plugin));
    expect([[...choices.keys()], built]).toEqual([['sql', 'memory'], []]);
    expect(choices.get('memory')!.get()).not.toBe(await choices.get('memory')!.getAsync());
    expect(built).toEqual(['Memory', 'Memory']);
  });

  it("adds a child's names, which win over the parent's", () => {
    const names = (from: string, ...list: string[]) => list.map((name) => bind(named('db', name)).toValue(from));
    const app = new Container(names('parent', 'a', 'b'));
    const read = (asked: Container) => [...asked.get(byName('db'))].map(([name, it]) => `${name} ${it.get()}`);
    expect(read(app.createChild(names('child', 'b', 'c')))).toEqual(['a parent', 'b child', 'c child']);
    expect(read(app)).toEqual(['a parent', 'b parent']);
  });

  it('includes a name that an open scope supplies', () => {
    const Job = defineScope('job', { plugin: named(Plugin, 'input') });
    const job = new Container([Job]).createScope(Job, { plugin: 1 });
    expect(job.get(byName(Plugin)).get('input')?.get()).toBe(1);
  });

  it('finds a fault behind any name', () => {
    const app = new Container([bind(named(Plugin, 'sql')).toAlias(token('Url'))]);
    const { code, path } = failure(() => app.get(byName(Plugin)));
    expect([code, path]).toEqual(['MISSING_BINDING', [named(Plugin, 'sql').name, 'Url']]);
  });
});

describe('Consumer', () => {
  const Logger = token<string | undefined>('Logger');
  const logger = bind(Logger).toFactory([Consumer], (name) => name);

  it('names the service that a transient is injected into', () => {
    const Orders = service('Orders', 'singleton', [Logger, service('Db', 'transient', [Logger])]);
    const [own, db] = new Container([logger]).get(Orders).args;
    expect([own, db.args[0]]).toEqual(['Orders', 'Db']);
  });

  it('is undefined for a direct get', () => {
    const app = new Container([logger]);
    app.get(service('Orders', 'transient', [Logger]));
    expect([app.get(Logger), app.get(Consumer), app.has(Consumer)]).toEqual([undefined, undefined, true]);
  });

  it.each(['singleton', 'scoped'] as const)('is undefined for a %s service, whoever asks first', (lifetime) => {
    const Orders = service('Orders', 'transient', [service('Shared', lifetime, [Consumer])]);
    expect(new Container().createScope().get(Orders).args[0].args).toEqual([undefined]);
  });

  it('sees through aliases, optional, collections and handles', () => {
    const Product = service('Product', 'transient', [Consumer]);
    const deps = ['alias', optional(Logger), all(Logger), lazy(Logger), provider(Logger), factory(Product)];
    const app = new Container([logger, bind('alias').toAlias(Logger)]);
    const [alias, maybe, list, once, each, make] = app.get(service('Orders', 'transient', deps)).args;
    expect([alias, maybe, list[0], once.get(), each.get(), make().args[0]]).toEqual(Array(6).fill('Orders'));
  });

  it('sees through a wrap', () => {
    const app = new Container([logger, wrap(Logger, [Consumer], (inner, name) => `${inner} ${name}`)]);
    expect(app.get(service('Orders', 'transient', [Logger])).args).toEqual(['Orders Orders']);
  });

  it('names the holder of a field, also for injectInto and in an async graph', async () => {
    @Injectable()
    class Page {
      @Inject(Logger) logger?: string;
    }
    const app = new Container([bind(Logger).toAsyncFactory([Consumer], async (name) => name)]);
    expect((await app.getAsync(Page)).logger).toBe('Page');
    expect(new Container([logger]).injectInto(new Page()).logger).toBe('Page');
  });
});
