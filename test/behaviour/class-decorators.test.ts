import { describe, expect, it } from 'vitest';
import { Assisted, bind, Container, defineAspect, factory, Inject, Injectable, intercept, named } from 'tenon-di';
import { PostConstruct, PreDestroy } from 'tenon-di';
import { wrappers } from './class-wrappers.js';
import { failure, fault, problems } from './support.js';

@Injectable({ lifetime: 'singleton' })
class Db {
  name = 'primary';
}
const Replica = named(Db, 'replica');
const Requires = defineAspect<string>('Requires');
const parts = [bind(Replica).toValue({ name: 'replica' }), intercept(Requires, [], (call) => `needs ${call.options}`)];
const nothing = (): any => {};

/** A class with one of everything, between two decorators of other libraries. */
function declare(Above: any, Below: any) {
  @Requires('user')
  @Above
  @Injectable({ lifetime: 'singleton' })
  @Below
  class Accounts {
    @Inject() field!: Db;
    log: string[] = [];
    constructor(
      readonly db: Db,
      @Inject(Replica) readonly replica: Db,
      readonly retries = 3,
    ) {}
    @Requires('admin') close() {}
    list() {}
  }
  return Accounts;
}
const seenOf = (it: any) => [it.db.name, it.replica.name, it.retries, it.field.name, it.close(), it.list()];
const whole = ['primary', 'replica', 3, 'primary', 'needs admin', 'needs user'];

describe.each(Object.entries(wrappers))('a class decorator that returns %s', (_, Wrapped) => {
  it.each([
    ['above', Wrapped, nothing],
    ['below', nothing, Wrapped],
  ])('keeps lifetime, parameters, fields and marks %s @Injectable', (_, Above, Below) => {
    const Accounts = declare(Above, Below);
    const app = new Container(parts);
    app.verify(Accounts);
    expect(seenOf(app.get(Accounts))).toEqual(whole);
    expect(app.get(Accounts)).toBe(app.get(Accounts));
    expect(problems(new Container([parts[1]]), Accounts)).toEqual(['MISSING_BINDING Accounts > Db[replica]']);
    expect(fault(() => new Container([parts[0]]).get(Accounts))).toContain('MISSING_INTERCEPTOR');
  });

  it('can be stacked with any other', () => {
    for (const Other of Object.values(wrappers)) {
      const app = new Container(parts);
      const Accounts = declare(Other, Wrapped);
      expect([...seenOf(app.get(Accounts)), app.get(Accounts) === app.get(Accounts)]).toEqual([...whole, true]);
    }
  });

  it('runs each hook once, also on what a factory makes', async () => {
    const log: string[] = [];
    @Wrapped
    @Injectable({ lifetime: 'singleton' })
    @Wrapped
    class Pool {
      @PostConstruct() open() {
        log.push('open');
      }
      @PreDestroy() close() {
        log.push('close');
      }
    }
    const app = new Container([bind('made').toFactory([], () => new Pool(), { lifetime: 'singleton' })]);
    app.get(Pool);
    app.get('made');
    await app.dispose();
    expect(log).toEqual(['open', 'close', 'close']);
  });

  it('guards an instance that is supplied, and injects into one', () => {
    const Accounts = declare(Wrapped, nothing);
    const made = () => new Accounts(new Db(), new Db());
    const app = new Container([...parts, bind('given').toValue(made())]);
    expect([app.get<any>('given').close(), app.injectInto(made()).field.name]).toEqual(['needs admin', 'primary']);
  });

  it('passes all but its lifetime and binding on to a subclass', () => {
    class Savings extends declare(Wrapped, Wrapped) {}
    const app = new Container([...parts, Savings]);
    expect(seenOf(app.get(Savings))).toEqual(whole);
    expect(app.get(Savings)).not.toBe(app.get(Savings));
    expect(new Container().has(Savings)).toBe(false);
  });

  it('keeps assisted parameters, eagerness and the check of a short list', () => {
    @Wrapped
    @Injectable({ lifetime: 'singleton' })
    class Query {
      constructor(
        readonly db: Db,
        @Assisted() readonly text: Assisted<string>,
      ) {}
    }
    expect(new Container([Query]).get(factory(Query))('select').text).toBe('select');
    const short = bind(Query).toSelf({ eager: true, deps: [Db] as never });
    expect(fault(() => new Container([short]).get(Query))).toBe('MISSING_METADATA Query');
  });

  it('works without @Injectable, on a class that is listed', () => {
    @Wrapped
    class Report {
      constructor(@Inject(Replica) readonly db: Db) {}
    }
    expect(new Container([...parts, Report]).get(Report).db.name).toBe('replica');
  });
});

it('keeps the guards of a class whose wrapper shares nothing with it', () => {
  const Bare = (Original: any): any =>
    function (...args: unknown[]) {
      return new Original(...args);
    };
  expect(seenOf(new Container(parts).get(declare(Bare, nothing)))).toEqual(whole);
});

it("runs the hooks of a decorator's own subclass, after the class's", () => {
  const log: string[] = [];
  function Audited(Base: any): any {
    class Audit extends Base {
      @PostConstruct() audit() {
        log.push('audit');
      }
    }
    return Audit;
  }
  @Audited
  @Injectable()
  class Pool {
    @PostConstruct() open() {
      log.push('open');
    }
  }
  new Container().get(Pool);
  expect(log).toEqual(['open', 'audit']);
});

describe('a subclass that the user wrote', () => {
  const mixin = wrappers['a subclass'];

  it.each([
    ['named', class Named extends Db {}],
    ['an inline fake', [class extends Db {}][0]],
    ["a mixin's result", mixin(Db)],
  ])('is not bound and has no lifetime when it is %s', (_, Subclass) => {
    const app = new Container([Subclass]);
    expect([new Container().has(Subclass), app.get(Subclass) === app.get(Subclass)]).toEqual([false, false]);
  });

  it('cannot be told from a replacement where the compiler shows neither, and the advised order mends that', () => {
    // What esbuild and Babel make of legacy decorators.
    const Above = mixin(Db);
    expect(failure(() => new Container().get(Above)).message).toContain('put @Injectable() on top');

    Injectable({ lifetime: 'singleton' })(Above);
    const app = new Container();
    expect(app.get(Above)).toBe(app.get(Above));
  });
});
