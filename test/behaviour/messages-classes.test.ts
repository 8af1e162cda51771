// Applies each fix that a message about a class advises.
import { describe, expect, it } from 'vitest';
import { bind, Container, Inject, Injectable, optional, value, type Part } from 'tenon-di';
import { failure } from './support.js';

@Injectable()
class Db {}

const get = (key: any, ...parts: Part[]): any => new Container(parts).get(key);
const advice = (key: any, ...parts: Part[]) => failure(() => get(key, ...parts)).message;

/** A fresh class that takes one argument, and for which no compiler has emitted anything. */
const undescribed = () =>
  class Mailer {
    constructor(readonly db?: unknown) {}
    use(db?: unknown) {
      return Object.assign(this, { db });
    }
  };

describe('an unbound class', () => {
  it('is mended by each of the four fixes', () => {
    class Store {}
    class FileStore extends Store {}
    expect(advice(Store)).toMatch(/@Injectable\(\), or list it.*bind\(Store\)\.toClass.*optional\(Store\)/);
    expect(get(Store, Store)).toBeInstanceOf(Store);
    expect(get(Store, bind(Store).toClass(FileStore))).toBeInstanceOf(FileStore);
    expect(get(optional(Store))).toBeUndefined();
    Injectable()(Store);
    expect(get(Store)).toBeInstanceOf(Store);
  });

  it('is not advised to be decorated if it is abstract', () => {
    @Injectable({ abstract: true })
    abstract class Store {}
    class FileStore extends Store {}
    expect(advice(Store)).toMatch(
      /\n\nStore is abstract. Use bind\(Store\)\.toClass\(...\), or ask for optional\(Store\).$/,
    );
    expect(get(Store, bind(Store).toClass(FileStore))).toBeInstanceOf(FileStore);
    expect(get(optional(Store))).toBeUndefined();
  });
});

describe('a missing type', () => {
  it('of a parameter is mended by @Inject or by deps', () => {
    const [One, Other] = [undescribed(), undescribed()];
    expect(advice(One, One)).toContain('with @Inject(key), or in a list, as in @Injectable({ deps: [...] })');
    Inject(Db)(One, undefined, 0);
    Injectable({ deps: [Db] })(Other);
    expect([get(One, One).db, get(Other).db]).toEqual([new Db(), new Db()]);
  });

  it("of a method's parameter is mended by @Inject or by the method's deps", () => {
    const declare = (decorate: (prototype: any, method: PropertyDescriptor) => void) => {
      const Mailer = undescribed();
      Injectable({ deps: [value(undefined)] })(Mailer);
      decorate(Mailer.prototype, Object.getOwnPropertyDescriptor(Mailer.prototype, 'use')!);
      return Mailer;
    };
    expect(advice(declare((it, method) => Inject()(it, 'use', method)))).toContain('as in @Inject({ deps: [...] })');
    expect(get(declare((it) => Inject(Db)(it, 'use', 0))).db).toBeInstanceOf(Db);
    expect(get(declare((it, method) => Inject({ deps: [Db] })(it, 'use', method))).db).toBeInstanceOf(Db);
  });

  it('of a field is mended by its key', () => {
    class Page {}
    Inject()(Page.prototype, 'db');
    expect(advice(Page, Page)).toMatch(/Name the key: with @Inject\(key\).$/);
    Inject(Db)(Page.prototype, 'db');
    expect(get(Page, Page).db).toBeInstanceOf(Db);
  });
});

it('mends an erased type by a key, by a forward reference or by passing nothing', () => {
  @Injectable()
  class Broken {
    constructor(_db: object) {}
  }
  @Injectable()
  class Mended {
    constructor(
      @Inject(value(undefined)) readonly retries = 3,
      @Inject(Db) readonly byKey: object,
      @Inject(() => Db) readonly byArrow: object,
    ) {}
  }
  expect(advice(Broken)).toMatch(/@Inject\(key\).*@Inject\(\(\) => TheClass\).*@Inject\(value\(undefined\)\)/);
  expect({ ...get(Mended) }).toEqual({ retries: 3, byKey: new Db(), byArrow: new Db() });
});

it('mends a short list by the dependency or by value(undefined)', () => {
  const Mailer = undescribed();
  const listing = (...deps: any) => bind(Mailer).toSelf({ deps });
  expect(advice(Mailer, listing())).toContain('Add the dependency, or value(undefined)');
  expect([get(Mailer, listing(Db)).db, get(Mailer, listing(value(undefined))).db]).toEqual([new Db(), undefined]);
});

describe('an undescribed base', () => {
  it('is mended by abstract: true, which binds nothing', () => {
    @Injectable({ abstract: true })
    class Typed {
      constructor(readonly db: Db) {}
    }
    const Listed = undescribed();
    class One extends Typed {}
    class Other extends Listed {}
    expect(advice(Other, Other)).toContain('Decorate Mailer with @Injectable({ abstract: true }), and add deps');
    Injectable({ abstract: true, deps: [Db] })(Listed);
    expect([get(One, One).db, get(Other, Other).db]).toEqual([new Db(), new Db()]);
    expect(new Container().has(Listed)).toBe(false);
  });

  it("is mended by the subclass's deps", () => {
    class Special extends undescribed() {}
    expect(advice(Special, Special)).toContain('list the deps of Special: deps: [] passes nothing');
    expect(get(Special, bind(Special).toSelf({ deps: [Db] })).db).toBeInstanceOf(Db);
    expect(get(Special, bind(Special).toSelf({ deps: [] })).db).toBeUndefined();
  });
});

it('mends a down-levelled subclass by its deps', () => {
  const Base = undescribed();
  Injectable({ deps: [Db] })(Base);
  const Fake: any = function Fake(this: any) {
    // eslint-disable-next-line prefer-rest-params
    this.size = arguments.length > 0 && arguments[0] !== undefined ? arguments[0] : 3;
  };
  Object.setPrototypeOf(Fake, Base);
  expect(advice(Fake, Fake)).toContain('List the deps of Fake: deps: [] passes nothing');
  expect(get(Fake, bind(Fake).toSelf({ deps: [] })).size).toBe(3);
});
