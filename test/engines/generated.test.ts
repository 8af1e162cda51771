// What the generated-code engine does beyond behaving as the closures do, which test/behaviour shows.
import { afterEach, beforeEach, describe, expect, it, vi } from 'vitest';
import {
  all,
  bind,
  Container,
  contribute,
  defineScope,
  factory,
  assisted,
  Inject,
  intercept,
  PreDestroy,
  Injectable,
  token,
  value,
  wrap,
  type Dep,
  type Part,
} from 'tenon-di';
import { tuning } from '../../src/run/tuning.js';
import { hooked } from '../behaviour/hooked.js';
import { failure, fault, service, summary } from '../behaviour/support.js';

const RealFunction = Function;
const defaults = { ...tuning };
const range = (count: number) => Array.from({ length: count }, (_, at) => at);
const constructions = (source: string) => source.split('new ').length - 1;

let sources: string[];
let runs: number;

beforeEach(() => {
  sources = [];
  runs = 0;
  tuning.hotAfter = 0;
  const construct = (_: unknown, args: string[]) => {
    sources.push(args.at(-1)!);
    const outer = RealFunction(...args);
    return (constants: unknown) => {
      const inner = outer(constants);
      return (...given: unknown[]) => (runs++, inner(...given));
    };
  };
  vi.stubGlobal('Function', new Proxy(RealFunction, { construct }));
});

afterEach(() => {
  vi.unstubAllGlobals();
  Object.assign(tuning, defaults);
});

describe('code is generated', () => {
  it('once, when a path gets hot, and then runs', () => {
    tuning.hotAfter = 3;
    const Top = service('Top', 'transient', [service('Leaf')]);
    const app = new Container();
    const counts = range(6).map(() => (app.get(Top), [sources.length, runs].join()));
    expect(counts).toEqual(['0,0', '0,0', '0,0', '1,1', '1,2', '1,3']);
  });

  it('once for all scopes of a kind, and for all children of a shape', () => {
    const Request = defineScope('request', { user: 'user' });
    const Top = service('Top', 'scoped', ['user']);
    const app = new Container([Request]);
    for (const user of range(20)) {
      expect(app.createScope(Request, { user }).get(Top).args).toEqual([user]);
      expect(app.createChild([bind('user').toValue(user)]).get(Top).args).toEqual([user]);
    }
    expect([sources.length, runs]).toEqual([2, 40]);
  });

  it('for the branches of an async graph that never wait', async () => {
    const Top = service('Top', 'transient', ['slow', service('Branch', 'transient', [service('Leaf')])]);
    await new Container([bind('slow').toAsyncFactory([], async () => 1)]).getAsync(Top);
    expect([sources.map(constructions), runs]).toEqual([[2], 1]);
  });

  it('with scoped services inlined once each, and with built singletons as constants', () => {
    const Db = service('Db', 'singleton');
    const Work = service('Work', 'scoped', [Db]);
    const Top = service('Top', 'transient', [Work, Work, all('many')]);
    const app = new Container([contribute('many').toClass(service('Part'))]);
    const db = app.get(Db);
    const [first, second] = app.createScope().get(Top).args;
    expect([first === second, first.args[0] === db, sources.map(constructions)]).toEqual([true, true, [3]]);
  });

  it.each<[string, Part[], Dep]>([
    ['a factory', [bind('key').toFactory([], () => 1)], 'key'],
    ['a wrap', [bind('key').toFactory([], () => 1), wrap('key', [], (inner) => inner)], 'key'],
    ['a transient with an init hook', [bind('key').toFactory([], () => 1, { init() {} })], 'key'],
    ['an alias', [bind('key').toAlias('other'), bind('other').toFactory([], () => 1)], 'key'],
    ['a collection', [contribute('key').toFactory([], () => 1)], all('key')],
  ])('for %s', (_, parts, dep) => {
    expect([[new Container(parts).get(dep)].flat(), runs]).toEqual([[1], 1]);
  });

  it('for injectInto', () => {
    class Page {
      @Inject(value(1)) field: unknown;
    }
    expect([new Container().injectInto(new Page()).field, runs]).toEqual([1, 1]);
  });

  it('with the constructors of products, and of classes that have only disposal hooks', () => {
    @Injectable()
    class File {
      @PreDestroy() close() {}
    }
    const Product = service('Product', 'transient', [assisted(), File]);
    const make = new Container().get(factory(Product)) as any;
    expect([make('given').args, sources.map(constructions)]).toEqual([['given', new File()], [2]]);
  });

  it('again after an attempt for which the stack had no room', () => {
    const Watching = Function;
    vi.stubGlobal('Function', new Proxy(RealFunction, { construct: () => Array(-1) }));
    expect(new Container().get(service('First')).args).toEqual([]);
    vi.stubGlobal('Function', Watching);
    expect([new Container().get(service('Second')).args, runs]).toEqual([[], 1]);
  });

  it('with constants as they are', () => {
    const constants = [0, -0, NaN, undefined, null, '', false, 1n];
    expect(new Container().get(service('Top', 'transient', constants.map(value))).args).toEqual(constants);
    expect(runs).toBe(1);
  });
});

describe('code that is generated after some calls', () => {
  beforeEach(() => void (tuning.hotAfter = 2));

  it('goes on intercepting an input of the class that those calls saw', () => {
    class User {
      name() {
        return 'ann';
      }
    }
    const Request = defineScope('request', { user: User });
    const app = new Container([
      Request,
      intercept({ of: User, methods: ['name'] }, [], (call) => `${call.proceed()}!`),
    ]);
    const Page = service('Page', 'transient', [User]);
    const names = range(5).map(() => app.createScope(Request, { user: new User() }).get(Page).args[0].name());
    expect([names, runs > 0]).toEqual([Array(5).fill('ann!'), true]);
  });

  it("goes on refusing a factory's result whose commit hook nothing would call", () => {
    const Tx = hooked().unit('Tx');
    const app = new Container([bind('tx').toFactory([], () => new Tx())]);
    expect([range(5).map(() => fault(() => app.get('tx'))), runs]).toEqual([Array(5).fill('MISPLACED_HOOK tx'), 3]);
  });
});

describe('no code is generated', () => {
  const use = (app: Container) => app.get(service('Top')).args;

  it('with codegen: false, in its children and forks either', () => {
    const app = new Container([], { codegen: false });
    expect([app, app.createChild([]), app.createScope(), app.fork()].map(use)).toEqual([[], [], [], []]);
    expect(sources).toEqual([]);
  });

  it.each(['document', 'WorkerGlobalScope'])('where there is a %s, unless codegen is true', (name) => {
    vi.stubGlobal(name, {});
    use(new Container());
    expect(sources).toHaveLength(0);
    use(new Container([], { codegen: true }));
    expect(sources).toHaveLength(1);
  });

  it('for a singleton of the root, or a value', () => {
    const app = new Container([bind('one').toValue(1)]);
    app.get(service('Db', 'singleton'));
    app.get('one');
    expect(sources).toEqual([]);
  });
});

describe('the source', () => {
  it('holds nothing that a user wrote', () => {
    const text = 'zq"\'`\n*/${zq}';
    const Key = token<string>(text);
    const Kind = defineScope(text, { [text]: Key });
    const Product = service(text, 'transient', [assisted(), value(text), Key, text, service(text, Kind)]);
    const app = new Container([Kind, bind(text).toFactory([], () => text), wrap(text, [], (inner) => inner)]);
    const make = app.createScope(Kind, { [text]: text }).get(factory(Product)) as any;
    expect(make(text).args.slice(0, 4)).toEqual([text, text, text, text]);
    expect(runs).toBe(1);
    expect(sources.join()).not.toContain('zq');
  });

  const chain = range(1000).reduce((next) => service('Link', 'transient', [next]), service('Link'));
  const diamonds = range(14).reduce((next) => service('Layer', 'transient', [next, next]), service('Layer'));
  const wide = service(
    'Wide',
    'transient',
    range(50).map(() => service('Row', 'scoped', Array(50).fill(service('Cell')))),
  );
  const count = ({ args }: any): number => args.reduce((sum: number, each: any) => sum + count(each), 1);

  it.each([
    ['deep', chain, 1001],
    ['doubling', diamonds, 2 ** 15 - 1],
    ['wide', wide, 2551],
  ])('of a %s graph stays within the budget, and closures build the rest', (_, Top, services) => {
    expect(count(new Container().createScope().get(Top))).toBe(services);
    expect(runs).toBe(1);
    expect(constructions(sources[0])).toBeGreaterThan(tuning.budget / 4);
    expect(constructions(sources[0])).toBeLessThanOrEqual(tuning.budget);
    expect(sources[0].length).toBeLessThan(tuning.budget * 250);
  });

  it('leaves a class to the closures if its parameters alone are over the budget', () => {
    tuning.budget = 4;
    const Row = service('Row', 'transient', Array(4).fill(service('Cell')));
    expect(count(new Container().get(Row))).toBe(5);
    expect(sources).toEqual([]);
  });

  it('keeps the whole path of a failure beyond the budget', () => {
    tuning.budget = 4;
    const top = range(5).reduce<any>((next, at) => service(`S${at}`, 'transient', [next]), 'bad');
    const app = new Container([bind('bad').toFactory([], () => JSON.parse('{'))]);
    expect(summary(failure(() => app.get(top)))).toBe('CREATION_FAILED S4 > S3 > S2 > S1 > S0 > bad');
    expect(runs).toBe(1);
  });
});
