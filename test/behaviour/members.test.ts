import { describe, expect, it } from 'vitest';
import { bind, Container, Inject, Injectable, optional, PostConstruct, PreDestroy, token, value } from 'tenon-di';
import { failure, fault, raise, service } from './support.js';

@Injectable({ lifetime: 'singleton' })
class Db {}
const Name = token<any>('Name');
const name = bind(Name).toValue('shop');

describe('fields', () => {
  it('are injected by emitted type or by key, after the constructor', () => {
    const hidden = Symbol('hidden');
    @Injectable()
    class Page {
      @Inject() db!: Db;
      @Inject(Name) title = 'initial';
      @Inject(Name) [hidden]?: string;
      early = [this.db, this.title];
    }
    const app = new Container([name]);
    const page = app.get(Page);
    expect(page.db).toBe(app.get(Db));
    expect([page.title, page[hidden], page.early]).toEqual(['shop', 'shop', [undefined, 'initial']]);
  });

  it('keep their initial value when an optional key is unbound, but not when it is bound to undefined', () => {
    @Injectable()
    class Page {
      @Inject(optional(Name)) title = 'initial';
    }
    const titles = [[], [name], [bind(Name).toValue(undefined)]].map((parts) => new Container(parts).get(Page).title);
    expect(titles).toEqual(['initial', 'shop', undefined]);
  });

  it('may be setters', () => {
    const seen: string[] = [];
    @Injectable()
    class Page {
      @Inject(Name) set title(title: string) {
        seen.push(title);
      }
    }
    new Container([name]).get(Page);
    expect(seen).toEqual(['shop']);
  });

  it('are injected once, with the key of the subclass that declares them again', () => {
    class Base {
      @Inject(token('Missing')) title: unknown;
    }
    @Injectable()
    class Page extends Base {
      @Inject(Name) override title: unknown;
    }
    expect(new Container([name]).get(Page).title).toBe('shop');
    expect(fault(() => new Container([Base]).get(Base))).toBe('MISSING_BINDING Base > Missing');
  });

  it('are missing metadata when their type was erased', () => {
    @Injectable()
    class Page {
      @Inject() title!: string;
    }
    expect(fault(() => new Container().get(Page))).toBe('MISSING_METADATA Page');
  });

  it('are not injected into what a factory returns or a value supplies', () => {
    class Page {
      @Inject(Name) title = 'initial';
      @PostConstruct() ready() {
        this.title = 'ready';
      }
    }
    const app = new Container([name, bind(Page).toFactory([], () => new Page()), bind('given').toValue(new Page())]);
    expect([app.get(Page).title, app.get<Page>('given').title]).toEqual(['initial', 'initial']);
  });

  it('cannot be static', () => {
    const define = () => {
      class Page {
        @Inject(Name) static title: string;
      }
      return Page;
    };
    expect(fault(define)).toBe('INVALID_ARGUMENT');
  });
});

describe('methods', () => {
  it('get their parameters from deps, else @Inject, else emitted types', () => {
    const calls: unknown[][] = [];
    @Injectable()
    class Page {
      @Inject() emitted(db: Db, @Inject(Name) title: string) {
        calls.push([this, db, title]);
      }
      @Inject({ deps: [value(1)] }) listed(@Inject(Name) got: unknown) {
        calls.push([got]);
      }
      implied(db: Db, @Inject(Name) title: string) {
        calls.push([db, title]);
      }
      @Inject() none(): void {
        calls.push([]);
      }
    }
    const app = new Container([name]);
    const page = app.get(Page);
    expect(calls).toEqual([[page, app.get(Db), 'shop'], [1], [app.get(Db), 'shop'], []]);
  });

  it('are missing metadata when a parameter is erased or left out of deps', () => {
    @Injectable()
    class Erased {
      @Inject() set(_title: string) {}
    }
    @Injectable()
    class Short {
      @Inject({ deps: [Db] }) set(_db: Db, _other: Db) {}
    }
    expect(fault(() => new Container().get(Erased))).toBe('MISSING_METADATA Erased');
    expect(fault(() => new Container().get(Short))).toBe('MISSING_METADATA Short');
  });
});

describe('order', () => {
  it('is constructor, then fields and methods class by class from the base, then the hooks', () => {
    const log: string[] = [];
    class Base {
      constructor() {
        log.push('constructor');
      }
      @PostConstruct() baseReady() {
        log.push('base hook');
      }
      @Inject() baseMethod() {
        log.push(`base method sees ${Object.keys(this)}`);
      }
      @Inject(Name) baseField: unknown;
    }
    @Injectable()
    class Page extends Base {
      @PostConstruct() ready() {
        log.push('hook');
      }
      @Inject() method() {
        log.push(`method sees ${Object.keys(this)}`);
      }
      @Inject(Name) field: unknown;
      @PostConstruct() alsoReady() {
        log.push('second hook');
      }
    }
    new Container([name, bind(Page).toSelf({ init: () => log.push('init') })]).get(Page);
    expect(log).toEqual([
      'constructor',
      'base method sees baseField',
      'method sees baseField,field',
      'base hook',
      'hook',
      'second hook',
      'init',
    ]);
  });

  it("runs an overridden method once: at the base's turn, or at its own if it is decorated again", () => {
    const log: string[] = [];
    class Base {
      @Inject() again(@Inject(value('base')) from: string) {
        log.push(`base again ${from}`);
      }
      @Inject() plain() {
        log.push('base plain');
      }
      @PostConstruct() hookAgain() {
        log.push('base hookAgain');
      }
      @PostConstruct() hookPlain() {
        log.push('base hookPlain');
      }
    }
    @Injectable()
    class Page extends Base {
      @Inject() override again(@Inject(value('page')) from: string) {
        log.push(`again ${from}`);
      }
      override plain() {
        log.push('plain');
      }
      @PostConstruct() override hookAgain() {
        log.push('hookAgain');
      }
      override hookPlain() {
        log.push('hookPlain');
      }
    }
    new Container().get(Page);
    expect(log).toEqual(['plain', 'again page', 'hookPlain', 'hookAgain']);
  });

  it('readies a dependency before its consumer is constructed, and a singleton once', () => {
    const log: string[] = [];
    const app = new Container([
      bind(Db).toSelf({ init: (db) => log.push(`init ${db.constructor.name}`) }),
      bind(Name).toFactory([Db], () => (log.push('make'), 'made'), { init: (made) => log.push(`init ${made}`) }),
    ]);
    expect([app.get(Name), app.get(Name)]).toEqual(['made', 'made']);
    expect(log).toEqual(['init Db', 'make', 'init made', 'make', 'init made']);
  });

  it('runs @PreDestroy from the subclass up, an overridden one once', async () => {
    const log: string[] = [];
    class Base {
      @PreDestroy() closeBase() {
        log.push('base');
      }
      @PreDestroy() shared() {
        log.push('base shared');
      }
    }
    @Injectable({ lifetime: 'singleton' })
    class Page extends Base {
      @PreDestroy() override shared() {
        log.push('shared');
      }
    }
    const app = new Container();
    app.get(Page);
    await app.dispose();
    expect(log).toEqual(['shared', 'base']);
  });
});

describe('injectInto', () => {
  const log: string[] = [];
  class Base {
    @Inject(Name) title: unknown;
    @PostConstruct() ready() {
      log.push('ready');
    }
    @PreDestroy() close() {
      log.push('close');
    }
  }
  class Page extends Base {
    constructor(readonly own: string) {
      super();
    }
    @Inject() set(db: Db) {
      log.push(`${this.title} ${db.constructor.name}`);
    }
  }

  it('does the fields and methods, runs no hooks, and does not come to own the object', async () => {
    const page = new Page('own');
    const child = new Container().createChild([name]);
    expect(child.injectInto(page)).toBe(page);
    await child.dispose();
    expect(log.splice(0)).toEqual(['shop Db']);
  });

  it('returns an object with nothing to inject as it is', () => {
    for (const plain of [{}, Object.create(null)]) expect(new Container().injectInto(plain)).toBe(plain);
  });

  it('checks the whole graph before it touches the object', () => {
    class Broken extends Base {
      @Inject(service('Work', 'scoped')) work: unknown;
    }
    const broken = new Broken();
    expect(fault(() => new Container([name]).injectInto(broken))).toBe('NO_SCOPE Broken > Work');
    expect(fault(() => new Container().injectInto(new Base()))).toBe('MISSING_BINDING Base > Name');
    expect(broken.title).toBeUndefined();
  });

  it('cannot wait', () => {
    const app = new Container([bind(Name).toAsyncFactory([], async () => 'late')]);
    expect(fault(() => app.injectInto(new Base()))).toBe('ASYNC_REQUIRED Base > Name');
  });

  it('wraps what a method throws', () => {
    class Faulty {
      @Inject() set() {
        raise('no');
      }
    }
    const error = failure(() => new Container().injectInto(new Faulty()));
    expect([error.code, error.path, error.cause]).toEqual(['CREATION_FAILED', ['Faulty'], 'no']);
  });
});
