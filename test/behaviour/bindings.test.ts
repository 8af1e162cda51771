import { describe, expect, it, vi } from 'vitest';
import { bind, bindDefault, Container, contribute, defineModule, lazy, optional, token, value } from 'tenon-di';
import { failure, fault, raise, service } from './support.js';

const Store = token<any>('Store');

describe('what counts as bound', () => {
  it('needs no binding for an @Injectable class, and one for any other key', () => {
    const Db = service('Db');
    const app = new Container();
    expect(app.get(Db)).toBeInstanceOf(Db);
    for (const key of [class Plain {}, Store, 'text', Symbol('symbol')]) {
      expect([app.has(key), failure(() => app.get(key)).code]).toEqual([false, 'MISSING_BINDING']);
    }
  });

  it('answers has() without building or checking anything', () => {
    const make = vi.fn();
    const app = new Container([bind(Store).toFactory(['missing'], make)]);
    expect([app.has(Store), app.has(service('Broken', 'scoped', ['missing']))]).toEqual([true, true]);
    expect(make).not.toHaveBeenCalled();
  });

  it("sees a parent's keys from below, and a child's not from above", () => {
    const app = new Container([bind('outer').toValue(undefined)]);
    const child = app.createChild([bind('inner').toValue(1)]);
    expect([child.has('outer'), child.createScope().has('inner'), app.has('inner')]).toEqual([true, true, false]);
  });

  it('does not count a contribution as a binding of its key', () => {
    expect(new Container([contribute(Store).toValue(1)]).has(Store)).toBe(false);
  });

  it('counts an @Injectable singleton as bound in the root, whichever child asks first', () => {
    const Db = service('Db', 'singleton');
    const app = new Container();
    expect(app.createChild([]).get(Db)).toBe(app.get(Db));
  });

  it('lets a binding take the place of an @Injectable class', () => {
    const Db = service('Db');
    const fake = { args: [] };
    const app = new Container([bind(Db).toValue(fake)]);
    expect(app.get(service('Orders', 'transient', [Db])).args[0]).toBe(fake);
  });

  it('does not change when the list of parts is edited afterwards', () => {
    const parts = [bind('a').toValue(1)];
    const app = new Container(parts);
    parts.push(bind('b').toValue(2));
    expect([app.has('b'), app.fork().has('b')]).toEqual([false, false]);
  });

  it('lets one binding serve two containers, each with its own instance', () => {
    const binding = bind(Store).toFactory([], () => ({}), { lifetime: 'singleton' });
    expect(new Container([binding]).get(Store)).not.toBe(new Container([binding]).get(Store));
  });
});

describe('the Container key', () => {
  it('is the container that was asked', () => {
    const app = new Container();
    for (const asked of [app, app.createScope(), app.createChild([])]) {
      expect(asked.get(Container)).toBe(asked);
      expect(asked.has(Container)).toBe(true);
    }
  });

  it('is the container that owns the consumer', () => {
    const [Single, Scoped, Fresh] = (['singleton', 'scoped', 'transient'] as const).map((lifetime) =>
      service(lifetime, lifetime, [Container]),
    );
    const app = new Container();
    const scope = app.createScope();
    expect(scope.get(Single).args[0]).toBe(app);
    expect(scope.get(Scoped).args[0]).toBe(scope);
    expect(scope.get(Fresh).args[0]).toBe(scope);
    expect(scope.get(service('Holder', 'singleton', [Fresh])).args[0].args[0]).toBe(app);
  });
});

describe('toClass', () => {
  it('binds an undecorated class under its own key too', () => {
    class Memory {}
    const app = new Container([bind(Store).toClass(Memory)]);
    expect(app.get(Store)).toBeInstanceOf(Memory);
    expect(app.get(Memory)).toBeInstanceOf(Memory);
  });

  it('gives one singleton whichever key leads to it', () => {
    const Sql = service('Sql', 'singleton');
    const app = new Container([bind(Store).toClass(Sql), bind('other').toClass(Sql)]);
    expect(app.get(Store)).toBe(app.get(Sql));
    expect(app.get('other')).toBe(app.get(Sql));
  });

  it.each(['before', 'after'])('follows a binding of the class that is listed %s it', (order) => {
    const Sql = service('Sql');
    const parts = [bind(Sql).toValue({ args: ['bound'] }), bind(Store).toClass(Sql)];
    expect(new Container(order === 'before' ? parts : parts.reverse()).get(Store).args).toEqual(['bound']);
  });

  it('follows a default binding of the class', () => {
    const Sql = service('Sql');
    const app = new Container([bind(Store).toClass(Sql), bindDefault(Sql).toValue({ args: ['default'] })]);
    expect(app.get(Store).args).toEqual(['default']);
  });

  it('drops the implied binding when the alias is replaced', () => {
    class Memory {}
    const replacement = bind(Store).toValue('other');
    expect(new Container([bind(Store).toClass(Memory)]).fork([replacement]).has(Memory)).toBe(false);
    expect(new Container([bindDefault(Store).toClass(Memory), replacement]).has(Memory)).toBe(false);
  });

  it('keeps the implied binding while another alias needs it', () => {
    class Memory {}
    const app = new Container([bind(Store).toClass(Memory), bind('other').toClass(Memory)]);
    expect(app.fork([bind(Store).toValue(1)]).get('other')).toBeInstanceOf(Memory);
  });

  it("gives a child its own singleton, and the parent's with toAlias", () => {
    const Sql = service('Sql', 'singleton');
    const app = new Container();
    const own = app.createChild([bind(Store).toClass(Sql)]);
    expect(own.get(Store)).not.toBe(app.get(Sql));
    expect(own.get(Store)).toBe(own.get(Sql));
    expect(app.createChild([bind(Store).toAlias(Sql)]).get(Store)).toBe(app.get(Sql));
  });

  it.each([{ lifetime: 'singleton' }, { deps: [value(1)] }, { init: () => {} }, { dispose: false }] as any[])(
    "stands alone with %o, and takes the rest from the class's decorator",
    (options) => {
      const Sql = service('Sql', 'singleton', [value(1)]);
      const app = new Container([bind(Store).toClass(Sql, options)]);
      expect(app.get(Store)).not.toBe(app.get(Sql));
      expect(app.get(Store)).toBe(app.get(Store));
      expect(app.get(Store).args).toEqual([1]);
    },
  );

  it.each([{}, { eager: true }, { eager: false }, { lifetime: undefined }])('stays an alias with %o', (options) => {
    const Sql = service('Sql', 'singleton');
    const app = new Container([bind(Store).toClass(Sql, options)]);
    expect(app.get(Store)).toBe(app.get(Sql));
  });

  it('does not bind the class when it stands alone', () => {
    class Memory {}
    expect(new Container([bind(Store).toClass(Memory, { lifetime: 'singleton' })]).has(Memory)).toBe(false);
  });

  it("overrides the decorator's lifetime for its own key only", () => {
    const Sql = service('Sql', 'singleton');
    const app = new Container([bind(Store).toClass(Sql, { lifetime: 'transient' })]);
    expect(app.get(Store)).not.toBe(app.get(Store));
    expect(app.get(Sql)).toBe(app.get(Sql));
  });

  it('is toSelf when the class is its own key', () => {
    class Memory {}
    expect(new Container([bind(Memory).toClass(Memory)]).get(Memory)).toBeInstanceOf(Memory);
  });
});

describe('toFactory and toAlias', () => {
  it('calls a factory on each use, with its dependencies and no receiver', () => {
    const make = vi.fn((a, b) => [a, b]);
    const app = new Container([bind('a').toValue(1), bind(Store).toFactory(['a', value(2)], make)]);
    expect(make).not.toHaveBeenCalled();
    expect(app.get(Store)).toEqual([1, 2]);
    expect(app.get(Store)).not.toBe(app.get(Store));
    expect(make.mock.contexts).toEqual([undefined, undefined, undefined]);
  });

  it("does not lend a class key's lifetime to a factory", () => {
    const Db = service('Db', 'singleton');
    const app = new Container([bind(Db).toFactory([], () => new Db())]);
    expect(app.get(Db)).not.toBe(app.get(Db));
  });

  it('refuses a factory with more parameters than dependencies', () => {
    const make: any = (_a: unknown, _b: unknown) => 0;
    expect(fault(() => bind(Store).toFactory(['a'], make))).toBe('INVALID_ARGUMENT');
    expect(fault(() => bind(Store).toAsyncFactory(['a'], make))).toBe('INVALID_ARGUMENT');
  });

  it("has its target's lifetime through a chain of aliases", () => {
    const [Single, Fresh] = [service('Single', 'singleton'), service('Fresh')];
    const app = new Container([bind('a').toAlias('b'), bind('b').toAlias(Single), bind('c').toAlias(Fresh)]);
    expect(app.get('a')).toBe(app.get(Single));
    expect(app.get('c')).not.toBe(app.get('c'));
  });

  it('does not bind the target of an alias', () => {
    class Memory {}
    expect(fault(() => new Container([bind(Store).toAlias(Memory)]).get(Store))).toBe('MISSING_BINDING Store > Memory');
  });

  it('puts a handle or a constant behind a key', () => {
    const app = new Container([bind(Store).toAlias(lazy('a')), bind('a').toAlias(value(5))]);
    expect(app.get(Store).get()).toBe(5);
  });
});

describe('optional', () => {
  it('passes undefined for an unbound key, and the service for a bound one', () => {
    const Db = service('Db', 'singleton');
    const Subject = service('Subject', 'transient', [optional(Store), optional(class Plain {}), optional(() => Db)]);
    const app = new Container();
    expect(app.get(Subject).args).toStrictEqual([undefined, undefined, app.get(Db)]);
    expect(app.createChild([bind(Store).toValue(1)]).get(Subject).args[0]).toBe(1);
    expect(app.get(optional(Store))).toBeUndefined();
  });

  it('does not cover a missing key further down, or behind an alias', () => {
    const app = new Container([bind('alias').toAlias(Store)]);
    expect(fault(() => app.get(optional(service('Db', 'transient', [Store]))))).toBe('MISSING_BINDING Db > Store');
    expect(failure(() => app.get(optional('alias'))).code).toBe('MISSING_BINDING');
  });

  it('does not cover a failing factory or a missing scope', () => {
    const app = new Container([bind(Store).toFactory([], () => raise(new Error('down')))]);
    expect(fault(() => app.get(optional(Store)))).toBe('CREATION_FAILED Store');
    expect(fault(() => app.get(optional(service('Work', 'scoped'))))).toBe('NO_SCOPE Work');
  });

  it('nests with a handle either way round', () => {
    const app = new Container([bind('bound').toValue(1)]);
    expect(app.get(lazy(optional(Store))).get()).toBeUndefined();
    expect(app.get(optional(lazy(Store)))).toBeUndefined();
    expect(app.get(optional(lazy('bound')))?.get()).toBe(1);
  });
});

describe('duplicates', () => {
  it('refuses a key bound twice when the container is made, and names both modules', () => {
    const modules = ['sql', 'memory'].map((name) => defineModule(name, [bind(Store).toValue(name)]));
    const error = failure(() => new Container(modules));
    expect([error.code, error.path]).toEqual(['DUPLICATE_BINDING', ['Store']]);
    expect(error.message).toMatch(/sql[^]*memory/);
  });

  it("refuses it in a child, and among a fork's replacements", () => {
    const twice = [bind(Store).toValue(1), bind(Store).toValue(2)];
    expect(fault(() => new Container().createChild(twice))).toBe('DUPLICATE_BINDING Store');
    expect(fault(() => new Container([bind(Store).toValue(0)]).fork(twice))).toBe('DUPLICATE_BINDING Store');
  });

  it('counts a bare class as a binding', () => {
    const Db = service('Db');
    expect(fault(() => new Container([Db, bind(Db).toSelf({ lifetime: 'singleton' })]))).toBe('DUPLICATE_BINDING Db');
  });
});

describe('bindDefault', () => {
  const [fallback, chosen] = [bindDefault(Store).toValue('default'), bind(Store).toValue('chosen')];
  const rival = bindDefault(Store).toValue('rival');

  it('serves when nothing else binds the key', () => {
    expect(new Container([fallback]).get(Store)).toBe('default');
    expect(new Container().createChild([fallback]).get(Store)).toBe('default');
  });

  it('yields to a bind in either order', () => {
    expect(new Container([fallback, chosen]).get(Store)).toBe('chosen');
    expect(new Container([chosen, fallback]).get(Store)).toBe('chosen');
  });

  it("yields to a parent's, a child's and an outer bind", () => {
    expect(new Container([chosen]).createChild([]).createChild([fallback]).get(Store)).toBe('chosen');
    expect(new Container([fallback]).createChild([chosen]).get(Store)).toBe('chosen');
    const hidden = defineModule('hidden', [fallback, bind('seen').toAlias(Store)], { exports: ['seen'] });
    expect(new Container([hidden, chosen]).get('seen')).toBe('chosen');
    expect(new Container([hidden]).get('seen')).toBe('default');
  });

  it('yields to an outer bind when its private module exports it', () => {
    const library = defineModule('library', [fallback], { exports: [Store] });
    expect(new Container([library, chosen]).get(Store)).toBe('chosen');
    expect(new Container([library]).get(Store)).toBe('default');
  });

  it("takes the place of a parent's default", () => {
    expect(new Container([fallback]).createChild([rival]).get(Store)).toBe('rival');
  });

  it('refuses two defaults unless a bind settles the matter', () => {
    expect(fault(() => new Container([fallback, rival]))).toBe('DUPLICATE_BINDING Store');
    expect(new Container([fallback, rival, chosen]).get(Store)).toBe('chosen');
    expect(new Container([chosen]).createChild([fallback, rival]).get(Store)).toBe('chosen');
  });
});
