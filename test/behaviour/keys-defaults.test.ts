import { EventEmitter } from 'node:events';
import { Duplex, PassThrough, Readable, Stream, Transform, Writable } from 'node:stream';
import { describe, expect, it } from 'vitest';
import { all, bind, Container, contribute, Inject, Injectable, token, value } from 'tenon-di';
import { fault, problems } from './support.js';

@Injectable({ lifetime: 'singleton' })
class Db {
  name = 'primary';
}
class Cache {
  constructor(readonly name = 'default') {}
}

describe('a trailing parameter with a default', () => {
  @Injectable()
  class Client {
    constructor(
      readonly db: Db,
      readonly retries = 3,
      readonly options: { verbose?: boolean } = {},
      readonly cache: Cache = new Cache(),
    ) {}
  }
  const seenOf = ({ db, retries, options, cache }: Client) => [db.name, retries, options, cache.name];

  it('keeps it if its type says nothing or is unbound', () => {
    const app = new Container([Client]);
    app.verify();
    expect(seenOf(app.get(Client))).toEqual(['primary', 3, {}, 'default']);
  });

  it('gets a service that is bound, also by a child', () => {
    const bound = bind(Cache).toValue(new Cache('bound'));
    const app = new Container();
    const clients = [new Container([bound]), app, app.createChild([bound])].map((each) => each.get(Client));
    expect(clients.map(({ cache }) => cache.name)).toEqual(['bound', 'default', 'bound']);
  });

  it('does not hide a bound service that cannot be built', () => {
    const app = new Container([bind(Cache).toSelf({ deps: ['missing'] })]);
    expect(fault(() => app.get(Client))).toBe('MISSING_BINDING Client > Cache > missing');
  });

  it('is inherited with the constructor', () => {
    class Special extends Client {}
    expect(seenOf(new Container([Special]).get(Special))).toEqual(['primary', 3, {}, 'default']);
  });

  it('stays required if @Inject or deps names its key', () => {
    @Injectable()
    class Named {
      constructor(@Inject(Cache) readonly cache: Cache = new Cache()) {}
    }
    const listed = bind(Client).toSelf({ deps: [Db, token<number>('Retries')] });
    expect(problems(new Container([Named, listed]))).toEqual([
      'MISSING_BINDING Named > Cache',
      'MISSING_BINDING Client > Retries',
    ]);
  });

  it('keeps it in an injected method too', () => {
    @Injectable()
    class Page {
      seen: unknown;
      @Inject() setUp(db: Db, size = 20, cache: Cache = new Cache()) {
        this.seen = [db.name, size, cache.name];
      }
    }
    expect(new Container().get(Page).seen).toEqual(['primary', 20, 'default']);
  });
});

describe('a required parameter after a default', () => {
  it('never gets undefined', () => {
    @Injectable()
    class Erased {
      constructor(_db: Db = new Db(), _name: string) {}
    }
    @Injectable()
    class Unbound {
      constructor(_db: Db = new Db(), _cache: Cache) {}
    }
    class Undescribed {
      constructor(_retries = 3, _db: Db) {}
    }
    const app = new Container([Undescribed]);
    expect([Erased, Unbound, Undescribed].map((each) => fault(() => app.get(each)))).toEqual([
      'MISSING_METADATA Erased',
      'MISSING_BINDING Unbound > Cache',
      'MISSING_METADATA Undescribed',
    ]);
  });
});

describe('a decorated constructor that passes its arguments on', () => {
  @Injectable()
  class Repository {
    constructor(
      readonly db: Db,
      @Inject(value('table')) readonly table: string,
    ) {}
  }

  it('inherits, in a generic mixin too', () => {
    function Stamped<C extends new (...args: any[]) => object>(Base: C) {
      @Injectable()
      class Mixed extends Base {
        constructor(...args: any[]) {
          super(...args);
        }
      }
      return Mixed;
    }
    @Injectable()
    class Users extends Stamped(Stamped(Repository)) {}
    expect({ ...new Container().get(Users) }).toEqual({ db: new Db(), table: 'table' });
  });

  it('inherits through arguments', () => {
    @Injectable()
    class Users extends Repository {
      constructor() {
        // eslint-disable-next-line prefer-rest-params
        super(...(arguments as unknown as [Db, string]));
      }
    }
    expect(new Container().get(Users).table).toBe('table');
  });

  it('is refused if it keeps them for itself', () => {
    @Injectable()
    class Users extends Repository {
      constructor(..._plugins: object[]) {
        super(new Db(), 'users');
      }
    }
    expect(fault(() => new Container().get(Users))).toBe('MISSING_METADATA Users');
  });
});

describe('a base of the platform', () => {
  const streams = [Stream, Readable, Writable, Duplex, Transform, PassThrough];
  const errors = [Error, EvalError, RangeError, ReferenceError, SyntaxError, TypeError, URIError];

  it.each<any>([EventEmitter, ...streams, ...errors].map((Base) => [Base.name, Base]))(
    'needs no constructor in between: %s',
    (_, Base) => {
      class Middle extends Base {}
      @Injectable()
      class Service extends Middle {}
      expect(new Container().get(Service)).toBeInstanceOf(Base);
    },
  );

  it('is not mistaken for a class of the same name, or for a subclass with a parameter', () => {
    const bases: any[] = [
      class EventEmitter {
        constructor(_name: string) {}
      },
      class Transform extends Readable {
        constructor(_name: string) {
          super();
        }
      },
      class HttpError extends Error {
        constructor(_status: number) {
          super();
        }
      },
      Promise,
    ];
    for (const Base of bases) {
      @Injectable()
      class Service extends Base {}
      expect(fault(() => new Container().get(Service))).toBe('MISSING_METADATA Service');
    }
  });
});

describe('an abstract base', () => {
  @Injectable({ abstract: true })
  abstract class Handler {
    constructor(readonly db: Db) {}
  }
  @Injectable()
  class Email extends Handler {}

  it('describes the constructor of its subclasses, and binds nothing', () => {
    const app = new Container([contribute(Handler).toClass(Email)]);
    app.verify();
    expect(app.get(all(Handler)).map((each) => [each.constructor, each.db.name])).toEqual([[Email, 'primary']]);
    expect([app.has(Handler), fault(() => app.get(Handler))]).toEqual([false, 'MISSING_BINDING Handler']);
  });

  it('is bound after all with abstract: false', () => {
    @Injectable({ abstract: false })
    class Plain {}
    expect(new Container().has(Plain)).toBe(true);
  });

  it('refuses a flag that is no boolean', () => {
    expect(fault(() => Injectable({ abstract: 'yes' as never }))).toBe('INVALID_ARGUMENT');
  });
});
