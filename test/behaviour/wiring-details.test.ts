import { describe, expect, it } from 'vitest';
import {
  all,
  assisted,
  bind,
  bindDefault,
  Consumer,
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
  optional,
  owned,
  token,
  value,
  wrap,
  type Dep,
  type Part,
} from 'tenon-di';
import { failure, fault, journal, problems, raise, service } from './support.js';

const singleton = { lifetime: 'singleton' } as const;
const needs = (key: string, ...deps: Dep[]) => bind(key).toFactory(deps, (...args) => args);
const adding = (item: string) => contribute('list').toValue(item);
const messageOf = (dep: Dep, ...parts: Part[]) => failure(() => new Container(parts).get(dep)).message;

describe('a module that is reached twice', () => {
  const counter = () =>
    defineModule('counter', [bind('count').toFactory([], () => ({}), singleton), adding('counter')]);
  const hiding = (name: string, inner: Part) =>
    defineModule(name, [inner, bind(name).toAlias('count')], { exports: [name] });

  it('is shared with a private module if the parts around it load it, however deep and late', () => {
    const shared = counter();
    const app = new Container([hiding('a', shared), defineModule('outer', [defineModule('inner', [shared])])]);
    expect(app.get('a')).toBe(app.get('count'));
  });

  it('is shared with a private module inside a private module', () => {
    const shared = counter();
    const app = new Container([defineModule('outer', [hiding('a', shared)], { exports: ['a'] }), shared]);
    expect(app.get('a')).toBe(app.get('count'));
  });

  it("loads once in a fork, unless the original's was private", () => {
    const shared = counter();
    const after = (...parts: Part[]) => new Container(parts).fork([shared]).get(all('list'));
    expect(after(defineModule('outer', [shared]))).toEqual(['counter']);
    expect(after(hiding('a', counter()), shared)).toEqual(['counter']);
    expect(after(hiding('a', shared))).toEqual(['counter']);
    expect(after(hiding('a', defineModule('middle', [defineModule('empty', []), shared])))).toEqual(['counter']);
  });
});

describe('contributions', () => {
  it("are in the order listed, inside a private module too, and a parent's come first", () => {
    const module = defineModule('vault', [adding('b'), bind('seen').toAlias(all('list')), adding('c')], {
      exports: ['seen'],
    });
    const child = new Container([bind('x').toValue(0), bind('y').toValue(0), adding('root')]).createChild([
      adding('a'),
      module,
      adding('d'),
    ]);
    expect(child.get('seen')).toEqual(['root', 'a', 'b', 'c', 'd']);
  });
});

it("keeps an outer wrap off a private module's own key", () => {
  const vault = defineModule('vault', [bind('word').toValue('in'), bind('seen').toAlias('word')], {
    exports: ['seen'],
  });
  const app = new Container([vault, bind('word').toValue('out'), wrap('word', [], (word) => `(${word})`)]);
  expect([app.get('seen'), app.get('word')]).toEqual(['in', '(out)']);
});

it("lets a child's default replace a class that the parent only implies", () => {
  const Impl = service('Impl');
  const other = new Impl();
  expect(new Container([bind('key').toClass(Impl)]).createChild([bindDefault(Impl).toValue(other)]).get(Impl)).toBe(
    other,
  );
});

it("forks a child with the child's bindings over its parent's, outside private modules alone", () => {
  const vault = defineModule('vault', [bind('word').toValue('private'), bind('seen').toAlias('word')], {
    exports: ['seen'],
  });
  const fork = new Container([vault, bind('word').toValue('parent')])
    .createChild([bind('word').toValue('child')])
    .fork();
  expect([fork.get('word'), fork.get('seen')]).toEqual(['child', 'private']);
});

it('lets a fork put a transient behind an eager alias', () => {
  const Db = service('Db', 'singleton');
  const fork = new Container([bind('db').toClass(Db, { eager: true })]).fork([
    bind(Db).toSelf({ lifetime: 'transient' }),
  ]);
  expect(fork.get('db')).not.toBe(fork.get('db'));
});

it('starts eager singletons in the order listed, in private modules too', async () => {
  const { built, resource } = journal();
  const eager = (name: string) => bind(resource(name, 'singleton')).toSelf({ eager: true });
  await new Container([eager('A'), defineModule('vault', [eager('B')], { exports: [] }), eager('C')]).start();
  expect(built).toEqual(['A', 'B', 'C']);
});

it("applies a parent's interceptor of a class to what a scope builds", () => {
  @Injectable()
  class Bell {
    ring() {
      return 'ding';
    }
  }
  const Request = defineScope('request');
  const app = new Container([Request, intercept({ of: Bell, methods: ['ring'] }, [], () => 'dong')]);
  expect(app.createScope(Request).get(Bell).ring()).toBe('dong');
});

it('opens the kind that is asked for, whichever came before', () => {
  const kinds = ['a', 'b'].map((name) => defineScope(name, { input: name }));
  const app = new Container(kinds);
  expect([0, 0, 1, 1, 0].map((at) => app.createScope(kinds[at], { input: 0 }).has('a'))).toEqual([
    true,
    true,
    false,
    false,
    true,
  ]);
});

describe('verify', () => {
  it("leaves out a parent's binding that the child hides, but not its contributions", () => {
    const app = new Container([needs('hidden', 'a'), contribute('hidden').toAlias('b'), needs('kept', 'c')]);
    expect(problems(app.createChild([bind('hidden').toValue(0)]))).toEqual([
      'MISSING_BINDING hidden > b',
      'MISSING_BINDING kept > c',
    ]);
  });

  it('takes a listed assisted class as a product', () => {
    const Walk = service('Walk');
    expect(problems(new Container([bind(Walk).toSelf({ deps: [assisted(), 'dog'] as never })]))).toEqual([
      'MISSING_BINDING Walk > dog',
    ]);
  });

  it('passes a wrap of contributions alone', () => {
    expect(() => new Container([adding('a'), wrap('list', [], (item) => item)]).verify()).not.toThrow();
  });

  it('lists two problems of one sort apart, and one that is reached twice once', () => {
    const Work = service('Work', 'scoped');
    const [one, two] = ['one', 'two'].map((name) => defineScope(name));
    const broken = [() => undefined, () => null] as never[];
    const roots = [
      service('A', 'singleton', [Work]),
      service('B', 'singleton', [Work]),
      service('C', one),
      service('D', two),
      service('E', two),
      service('F', 'transient', broken),
      service('G', 'transient', broken),
    ];
    expect(problems(new Container(), ...roots)).toEqual([
      'CAPTIVE_DEPENDENCY A > Work',
      'CAPTIVE_DEPENDENCY B > Work',
      'NO_SCOPE C',
      'NO_SCOPE D',
      'MISSING_METADATA F',
      'MISSING_METADATA F',
    ]);
  });

  it('gives hints for the problems that its message spells out, and spares the rest', () => {
    const keys = Array.from({ length: 22 }, (_, at) => `key ${at}`);
    const { errors } = failure(() => new Container(keys.map((key) => contribute(key).toValue(0))).verify(...keys));
    expect(errors.map((error: any) => error.message.includes('contributions'))).toEqual(keys.map((_, at) => at < 20));
    expect((errors[21] as Error).message).toBe(
      "Nothing is bound to key 21.\n\nAdd bind('key 21') to the container's parts, or ask for optional('key 21').",
    );
  });
});

it('links a broken service afresh, so a forward reference that comes good is used', () => {
  let target: any = undefined;
  const Top = service('Top', 'transient', [lazy(() => target)]);
  class Page {
    @Inject(() => target) field: unknown;
  }
  const app = new Container();
  expect([fault(() => app.get(Top)), fault(() => app.injectInto(new Page()))]).toEqual([
    'MISSING_METADATA Top',
    'MISSING_METADATA Page',
  ]);
  target = service('Late');
  expect([app.get(Top).args[0].get(), app.injectInto(new Page()).field]).toEqual([
    expect.any(target),
    expect.any(target),
  ]);
});

it('reports a forward reference that throws, with its cause, in a factory and under optional too', () => {
  const cause = new Error('not yet');
  const throwing = () => raise(cause);
  for (const dep of [throwing, factory(throwing), optional(throwing)]) {
    expect(failure(() => new Container().get(dep))).toMatchObject({ code: 'MISSING_METADATA', cause });
  }
});

it('builds the class that a factory names, not the one that its key is bound to', () => {
  const Base = service('Base');
  expect(
    new Container([bind(Base).toClass(service('Other'), { lifetime: 'transient' })]).get(factory(Base))().constructor,
  ).toBe(Base);
});

describe('a cycle', () => {
  it('is one through optional, and among fields of two lifetimes', () => {
    expect(fault(() => new Container([needs('a', optional('a'))]).get('a'))).toBe('CYCLE a > a');
    const Request = defineScope('request');
    class Hen {
      @Inject('egg') egg: unknown;
    }
    const scope = new Container([
      Request,
      bind(Hen).toSelf({ lifetime: Request }),
      bind('egg').toFactory([Hen], () => 0, { lifetime: 'scoped' }),
    ]).createScope(Request);
    expect(fault(() => scope.get(Hen))).toBe('CYCLE Hen > egg > Hen');
  });

  it('of one key through an optional and a wrap gets the hint for that', () => {
    expect(
      messageOf(
        'a',
        needs('a', optional('a')),
        wrap('a', [], (a) => a),
      ),
    ).toContain('use wrap(a, ...)');
  });

  it('that lazies break still passes a need for a scope all the way round', () => {
    const Request = defineScope('request', { user: 'user' });
    for (const needed of [service('Work', 'scoped'), 'user']) {
      const ring = Array.from({ length: 6 }, (_, at) =>
        needs(`r${at}`, lazy(`r${(at + 1) % 6}`), lazy(`r${(at + 5) % 6}`), at === 3 ? needed : value(0)),
      );
      const app = new Container([Request, ...ring]);
      app.verify();
      expect(ring.map((_, at) => failure(() => app.get(`r${at}`)).code)).toEqual(Array(6).fill('NO_SCOPE'));
    }
  });
});

describe('captivity', () => {
  const Session = defineScope('session');
  const Request = defineScope('request', { user: 'user' }, { within: Session });
  const Job = defineScope('job', { user: 'user' });

  it('spares an input that a kind outside could supply', () => {
    expect(() => new Container([Session, Request, Job, service('Cart', Session, ['user'])]).verify()).not.toThrow();
  });

  it('shows the path to the service that is kept, not to one behind owned or one of the same scope', () => {
    const Work = service('Work', 'scoped');
    const deep = (last: Dep) => service('Mid', 'transient', [last]);
    const app = new Container([Session, Request]);
    expect(fault(() => app.get(service('Top', 'singleton', [owned(Work), service('Plain'), deep(deep(Work))])))).toBe(
      'CAPTIVE_DEPENDENCY Top > Mid > Mid > Work',
    );
    expect(
      fault(() =>
        app.get(service('Top', Session, [Work, service('Mid', 'transient', [service('Cart', Session), 'user'])])),
      ),
    ).toBe('CAPTIVE_DEPENDENCY Top > Mid > user');
  });

  it('names the input that an owned scope cannot supply', () => {
    const Top = service('Top', 'singleton', [
      owned(service('Work', 'scoped', [service('Mid', 'transient', ['user'])])),
    ]);
    const error = failure(() => new Container([Session, Request]).get(Top));
    expect([error.path.join(), error.message.split(',')[0]]).toEqual([
      'Top,Work,Mid,user',
      'user needs a scope of kind request',
    ]);
  });
});

it('tells a wrapped transient its consumer, and a cached service none', () => {
  const Log = service('Log', 'transient', [Consumer]);
  const app = new Container([wrap(Log, [], (log) => log)]);
  const [log, cached] = app.get(service('Top', 'transient', [Log, service('Cached', 'singleton', [Consumer])])).args;
  expect([log.args, cached.args]).toEqual([['Top'], [undefined]]);
});

describe('depth counts', () => {
  const chain = (length: number, step: (key: string, next: string) => Part[]) =>
    new Container([
      ...Array.from({ length }, (_, at) => step(`s${at}`, `s${at + 1}`)).flat(),
      bind(`s${length}`).toValue(0),
    ]);
  const halves = (key: string, next: string) => [needs(key, all(next)), wrap(key, [], (inner) => inner)];

  it('a collection and a wrap as half a service each, and an alias as nothing', () => {
    const aliased = (key: string, next: string) => [...halves(`${key}!`, next), bind(key).toAlias(`${key}!`)];
    expect(chain(749, aliased).graph().problems).toEqual([]);
    expect(chain(750, aliased).graph().problems).toMatchObject([{ code: 'TOO_DEEP' }]);
  });
});

describe('a message', () => {
  it('offers the name of an input, and no name that is only a little like it', () => {
    const Request = defineScope('request', { user: 'username' });
    expect(messageOf('usernam', Request)).toContain('Did you mean username?');
    for (const [asked, bound] of [
      ['ab', 'abcdefghijkl'],
      ['aaa', 'aaaaaaa'],
      ['abcabcabc', 'abcabc'],
      ['abc', 'abcd'],
    ]) {
      expect(messageOf(asked, bind(bound).toValue(0))).not.toContain('Did you mean');
    }
  });

  it('names the module that has the key, and the consumer behind a handle', () => {
    const modules = ['other', 'vault'].map((name) =>
      defineModule(name, [bind(`${name} key`).toValue(0)], { exports: [] }),
    );
    expect(messageOf(service('Top', 'transient', [lazy('vault key')]), ...modules)).toMatch(
      /module vault\..*list Top in/,
    );
  });

  it('says that only a child binds a key, to those who ask the root or the child', () => {
    const Key = token('Key');
    const app = new Container();
    const child = app.createChild([bind(Key).toValue(0), bind('name').toValue(0)]);
    expect(failure(() => app.get(Key)).message).toContain('Only a child');
    expect(failure(() => child.get(service('Top', 'singleton', ['name']))).message).toContain('Only a child');
  });

  it("counts a method's parameters from its own first", () => {
    @Injectable({ deps: [value(0)] })
    class Page {
      constructor(_first: unknown) {}
      set(@Inject('nothing') _only: unknown) {}
    }
    expect(messageOf(Page)).toContain('set() parameter 1: nothing');
  });

  it('says that no type was emitted for a parameter beyond those that were', () => {
    class Page {
      constructor(_first: unknown) {}
    }
    Reflect.defineMetadata('design:paramtypes', [], Page);
    expect(messageOf(Page, Page)).toContain('No type was emitted');
  });
});

describe('graph', () => {
  const names = (app: Container, ...roots: Dep[]) =>
    app.graph(...roots).nodes.map(({ name, lifetime }) => `${name} ${lifetime}`);

  it('shows the container, an unbound key and the products of a class once each', () => {
    const Walk = service('Walk', 'transient', [assisted()]);
    const app = new Container([
      needs('a', Container, 'nothing', factory(Walk)),
      needs(
        'b',
        Container,
        'nothing',
        factory(() => Walk),
      ),
    ]);
    expect(names(app)).toEqual(['a transient', 'b transient', 'Container value', 'nothing missing', 'Walk transient']);
  });

  it('keeps apart two bindings of one class, and products with lists of their own', () => {
    const Walk = service('Walk');
    const vault = defineModule('vault', [Walk], { exports: [] });
    expect(names(new Container([Walk, vault]), factory(Walk, []), factory(Walk, []))).toHaveLength(4);
  });

  it("lists only named nodes on a problem's path, and keeps the module of what a fork replaces", () => {
    const fork = new Container([defineModule('web', [bind('a').toValue(0)])]).fork([needs('a', lazy('nothing'))]);
    expect(fork.graph()).toMatchObject({ nodes: [{ module: 'web' }, {}], problems: [{ nodes: ['n0', 'n1'] }] });
  });
});

it("intercepts a child's value, and leaves a root's function and primitive alone", () => {
  const Traced = defineAspect('Traced');
  class Bell {
    @Traced() ring() {}
  }
  const app = new Container([
    intercept(Traced, [], () => 'dong'),
    bind('class').toValue(Bell),
    bind('text').toValue('ding'),
  ]);
  expect([
    app
      .createChild([bind(Bell).toValue(new Bell())])
      .get(Bell)
      .ring(),
    app.get('class'),
    app.get('text'),
  ]).toEqual(['dong', Bell, 'ding']);
});
