import { describe, expect, it } from 'vitest';
import { bind, Container, forward, Inject, Injectable, optional, token, value } from 'tenon-di';
import { failure, fault, raise, service } from './support.js';

describe('keys', () => {
  it('tells apart two tokens of the same name', () => {
    const [first, second] = [token<number>('Port'), token<number>('Port')];
    const app = new Container([bind(first).toValue(1), bind(second).toValue(2)]);
    expect([app.get(first), app.get(second), first.name]).toEqual([1, 2, 'Port']);
  });

  it('tells apart two classes of the same name', () => {
    const [First, Second] = [service('Db', 'singleton'), service('Db', 'singleton')];
    const app = new Container();
    expect(app.get(First)).toBeInstanceOf(First);
    expect(app.get(Second)).toBeInstanceOf(Second);
  });

  it('keeps a string, a symbol, a token and a class of one name apart', () => {
    const keys = ['Db', Symbol('Db'), Symbol.for('Db'), token('Db'), class Db {}];
    const app = new Container(keys.map((key, index) => bind<unknown>(key).toValue(index)));
    expect(keys.map((key) => app.get(key))).toEqual([0, 1, 2, 3, 4]);
  });

  it('accepts an abstract class as a key', () => {
    abstract class Clock {
      abstract now(): number;
    }
    @Injectable()
    class Timer {
      constructor(readonly clock: Clock) {}
    }
    const app = new Container([bind(Clock).toValue({ now: () => 7 })]);
    expect(app.get(Timer).clock.now()).toBe(7);
  });

  it("never reads a function's source text", () => {
    const Db = service('Db');
    const reference = () => Db;
    const make = (db: unknown) => db;
    for (const target of [Db, reference, make]) target.toString = () => raise(new Error('source text was read'));
    const app = new Container([bind('db').toFactory([reference], make)]);
    expect(app.get('db')).toBeInstanceOf(Db);
  });

  it('shares nothing between two containers', () => {
    const Db = service('Db', 'singleton');
    expect(new Container().get(Db)).not.toBe(new Container().get(Db));
  });

  it('registers a decorated class nowhere', () => {
    service('Broken', 'singleton', [token('Missing')]);
    expect(new Container().graph()).toEqual({ nodes: [], edges: [], problems: [] });
  });

  it('loads the metadata polyfill itself', () => {
    @Injectable()
    class Needy {
      constructor(readonly date: Date) {}
    }
    expect((Reflect as any).getMetadata('design:paramtypes', Needy)).toEqual([Date]);
  });
});

describe("where a constructor's dependencies come from", () => {
  @Injectable()
  class Emitted {}
  const sources = [bind('binding').toValue('b'), bind('decorator').toValue('d'), bind('parameter').toValue('p')];

  it('uses the emitted type when nothing else is said', () => {
    @Injectable()
    class Subject {
      constructor(readonly got: Emitted) {}
    }
    expect(new Container().get(Subject).got).toBeInstanceOf(Emitted);
  });

  it('prefers @Inject to the emitted type, parameter by parameter', () => {
    @Injectable()
    class Subject {
      constructor(
        readonly first: Emitted,
        @Inject('parameter') readonly second: Emitted,
        readonly third: Emitted,
      ) {}
    }
    const { first, second, third } = new Container(sources).get(Subject);
    expect([first.constructor, second, third.constructor]).toEqual([Emitted, 'p', Emitted]);
  });

  @Injectable({ deps: ['decorator'] })
  class Described {
    constructor(@Inject('parameter') readonly got: Emitted) {}
  }

  it("prefers the decorator's deps to @Inject", () => {
    expect(new Container(sources).get(Described).got).toBe('d');
  });

  it("prefers the binding's deps to the decorator's", () => {
    const app = new Container([sources, bind(Described).toSelf({ deps: ['binding'] })].flat());
    expect(app.get(Described).got).toBe('b');
  });

  it('builds a bound class that has @Inject parameters but no @Injectable', () => {
    class Subject {
      constructor(
        @Inject('parameter') readonly first: string,
        readonly second: Emitted,
      ) {}
    }
    const subject = new Container([...sources, Subject]).get(Subject);
    expect([subject.first, subject.second.constructor]).toEqual(['p', Emitted]);
    expect(fault(() => new Container(sources).get(Subject))).toBe('MISSING_BINDING Subject');
  });

  it('passes a value() as it is, even one that looks like a key', () => {
    const Subject = service('Subject', 'transient', [value(Emitted), value('binding'), value(undefined)]);
    expect(new Container(sources).get(Subject).args).toEqual([Emitted, 'binding', undefined]);
    expect(new Container().get(value(3))).toBe(3);
  });

  it.each([0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 40])('passes exactly %i arguments, in order', (count) => {
    const numbers = Array.from({ length: count }, (_, index) => index);
    const deps = numbers.map((n) => `n${n}`);
    const Subject = service('Subject', 'transient', deps);
    const app = new Container([
      ...numbers.map((n) => bind(`n${n}`).toFactory([], () => n)),
      bind('made').toFactory(deps, (...args) => args),
    ]);
    expect(app.get(Subject).args).toEqual(numbers);
    expect(app.get('made')).toEqual(numbers);
  });

  it('is not changed by later edits to a deps list', () => {
    const deps = ['binding'];
    const Subject = service('Subject', 'transient', deps);
    const made = bind('made').toFactory(deps, (...args) => args);
    deps[0] = 'decorator';
    const app = new Container([...sources, made]);
    expect([app.get(Subject).args, app.get('made')]).toEqual([['b'], ['b']]);
  });
});

describe('missing metadata', () => {
  it.each([Object, String, Number, Boolean, Symbol, BigInt, Function, Array, Promise, undefined])(
    'refuses a parameter whose type was erased to %o',
    (erased) => {
      let built = 0;
      class Subject {
        constructor(_db: unknown, _erased: unknown) {
          built++;
        }
      }
      (Reflect as any).defineMetadata('design:paramtypes', [service('Db'), erased], Subject);
      Injectable()(Subject);
      const error = failure(() => new Container().get(Subject));
      expect([error.code, error.path, built]).toEqual(['MISSING_METADATA', ['Subject'], 0]);
      expect(error.message).toMatch(/parameter 2/i);
    },
  );

  it('refuses a parameter typed by an interface, also far down a path', () => {
    interface Logger {
      log(): void;
    }
    @Injectable()
    class Subject {
      constructor(readonly logger: Logger) {}
    }
    expect(fault(() => new Container().get(service('Top', 'transient', [Subject])))).toBe(
      'MISSING_METADATA Top > Subject',
    );
  });

  it('leaves an erased parameter to its default value', () => {
    @Injectable()
    class Subject {
      constructor(readonly retries: number = 3) {}
    }
    expect(new Container().get(Subject).retries).toBe(3);
  });

  it('does not let optional() hide missing metadata', () => {
    @Injectable()
    class Subject {
      constructor(readonly name: string) {}
    }
    expect(fault(() => new Container().get(optional(Subject)))).toBe('MISSING_METADATA Subject');
  });

  it('refuses a deps list shorter than the constructor, and accepts value(undefined) in its place', () => {
    class Pair {
      constructor(
        readonly left: unknown,
        readonly right: unknown,
      ) {}
    }
    const build = (deps: any) => new Container([bind(Pair).toSelf({ deps })]).get(Pair);
    expect(fault(() => build([value(1)]))).toBe('MISSING_METADATA Pair');
    expect({ ...build([value(1), value(undefined)]) }).toEqual({ left: 1, right: undefined });
  });
});

describe('forward references', () => {
  it('reads an arrow function only when the graph is linked', () => {
    @Injectable()
    class Early {
      constructor(@Inject(() => Late) readonly late: unknown) {}
    }
    const app = new Container([Early, bind('late').toAlias(() => Late)]);
    @Injectable()
    class Late {}
    expect(app.get(Early).late).toBeInstanceOf(Late);
    expect(app.get('late')).toBeInstanceOf(Late);
  });

  it('accepts a plain function inside forward()', () => {
    const reference = forward(function () {
      return Late;
    });
    const Early = service('Early', 'transient', [reference]);
    const Late = service('Late');
    expect(new Container().get(Early).args[0]).toBeInstanceOf(Late);
    expect(new Container().get(reference)).toBeInstanceOf(Late);
  });

  it('may lead to any kind of key, in get() too', () => {
    const keys = ['text', Symbol('symbol'), token('token')];
    const app = new Container(keys.map((key, index) => bind<unknown>(key).toValue(index)));
    expect(keys.map((key) => app.get(() => key))).toEqual([0, 1, 2]);
  });

  it.each([
    ['yields undefined', () => undefined],
    ['yields an object that is no key', () => ({})],
    ['throws', () => raise(new ReferenceError('too early'))],
  ])('is missing metadata if it %s', (_, reference) => {
    const Subject = service('Subject', 'transient', [reference as any]);
    expect(fault(() => new Container().get(Subject))).toBe('MISSING_METADATA Subject');
  });

  it('works once the class exists, although it was tried too early', () => {
    const later: { Late?: any } = {};
    const Early = service('Early', 'transient', [() => later.Late]);
    expect(failure(() => new Container().get(Early)).code).toBe('MISSING_METADATA');
    later.Late = service('Late');
    expect(new Container().get(Early).args[0]).toBeInstanceOf(later.Late);
  });
});
