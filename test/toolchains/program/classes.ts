// Ordinary classes, which each compiler turns into something else: wrapped ones, auto-bound methods and defaults.
// This file compiles in both dialects and down to ES5.
import { bind, Container, ContainerError, defineAspect, Inject, Injectable, intercept, PostConstruct } from 'tenon-di';

const Guarded = defineAspect('Guarded');
const guard = intercept(Guarded, [], () => 'refused');

@Injectable({ lifetime: 'singleton' })
class Db {
  name = 'primary';
}

function attempt(action: () => unknown): unknown {
  try {
    return action();
  } catch (error) {
    if (!(error instanceof ContainerError)) throw error;
    return error.code + (/on top/.test(error.message) ? ', advising the order' : '');
  }
}

const Unchanged = (_target: any, _context?: any): any => {};
const Subclassed = (Base: any, _context?: any): any => class extends Base {};
const Proxied = (Original: any, _context?: any): any => new Proxy(Original, {});
function Wrapped(Original: any, _context?: any): any {
  function Wrapper(...args: unknown[]) {
    return new Original(...args);
  }
  Wrapper.prototype = Original.prototype;
  return Wrapper;
}

function between(Above: any, Below: any) {
  @Above
  @Injectable({ lifetime: 'singleton', deps: [Db] })
  @Below
  class Accounts {
    @Inject(Db) field: Db = { name: 'none' };
    opened = 0;
    constructor(readonly db: Db) {}
    @PostConstruct() open() {
      this.opened++;
    }
    @Guarded() close() {
      return 'closed';
    }
  }
  return attempt(() => {
    const app = new Container([guard]);
    const it = app.get(Accounts);
    return [it.db.name, it.field.name, it.opened, it.close(), it === app.get(Accounts)].join();
  });
}

/** A legacy auto-bind decorator makes a getter of the method, and a standard one binds it on each instance. */
function Bound(method: any, key: any, descriptor?: any): any {
  if (descriptor) {
    return {
      configurable: true,
      get() {
        return descriptor.value.bind(this);
      },
    };
  }
  key.addInitializer(function (this: any) {
    this[key.name] = method.bind(this);
  });
}

function autoBound() {
  @Injectable()
  class Feed {
    started = false;
    @PostConstruct() @Bound start() {
      this.started = true;
    }
    @Guarded() @Bound above() {}
    @Bound @Guarded() below() {}
  }
  @Injectable()
  @Guarded()
  class Vault {
    @Bound open() {
      return 'opened';
    }
    get opener() {
      return () => 'a getter';
    }
    @Unchanged get decorated(): () => string {
      return () => 'a getter';
    }
    kept = { name: 'none' };
    @Inject(Db) set db(db: Db) {
      this.kept = db;
    }
    get db(): Db {
      return this.kept;
    }
  }
  const app = new Container([guard]);
  const [feed, vault] = [app.get(Feed), app.get(Vault)];
  return {
    ownMarks: [feed.started, feed.above(), feed.below()].join(),
    classMark: vault.open(),
    getters: [vault.opener(), vault.decorated(), vault.db.name].join(),
  };
}

function parameters() {
  class Cache {
    name = 'default';
  }
  @Injectable()
  class Client {
    constructor(
      readonly cache: Cache = new Cache(),
      readonly retries: number = 3,
    ) {}
  }
  @Injectable()
  class Late {
    constructor(
      readonly retries: number = 3,
      readonly name: string,
    ) {}
  }
  @Injectable({ abstract: true, deps: [Db] })
  class Mailer {
    constructor(readonly db: Db) {}
  }
  class Fake extends Mailer {
    constructor(readonly sent: string[] = []) {
      super({ name: 'fake' });
    }
  }
  class Fallback extends Mailer {
    constructor(db: Db | null = null) {
      super(db ?? { name: 'fallback' });
    }
  }
  class WithField extends Mailer {
    send = (times = 1) => times;
  }
  @Injectable()
  class Passing extends Mailer {
    constructor(...args: any[]) {
      super(...(args as [Db]));
    }
  }
  @Injectable()
  class Failure extends Error {}

  const listed = (key: any): any => new Container([key]).get<any>(key);
  const bound = bind(Cache).toValue({ name: 'bound' });
  return {
    defaults: attempt(() => `${listed(Client).cache.name},${listed(Client).retries}`),
    boundWins: attempt(() => new Container([bound]).get(Client).cache.name),
    required: attempt(() => `built with ${listed(Late).name}`),
    ownDefaults: attempt(() => JSON.stringify(listed(Fake).sent)),
    reachingSuper: attempt(() => listed(Fallback).db.name),
    onlyFields: attempt(() => listed(WithField).db.name),
    passedOn: attempt(() => listed(Passing).db.name),
    abstractBound: new Container().has(Mailer),
    platformBases: attempt(() => listed(Failure) instanceof Error && nodeBases().every((each) => listed(each))),
  };
}

/** Subclasses of Node's classes, in the runtimes that can supply those without an import. */
function nodeBases(): unknown[] {
  const load = (globalThis as any).process?.getBuiltinModule;
  if (!load) return [];
  const { Readable, Writable, Duplex, Transform, PassThrough } = load('node:stream');
  return [load('node:events'), Readable, Writable, Duplex, Transform, PassThrough].map((Base) => Subclassed(Base));
}

/** Whether this compiler shows what class decorators return: to `Reflect.decorate`, or to initializers. */
function showsResults(): boolean {
  const reflect = Reflect as any;
  const { decorate } = reflect;
  let shown = false;
  reflect.decorate = (...args: unknown[]) => ((shown = true), decorate(...args));
  const Probe = (_target: any, context?: any): any => void (shown = shown || !!context);
  @Probe
  class Probed {}
  reflect.decorate = decorate;
  return !!Probed && shown;
}

export const observeClasses = () => ({
  showsResults: showsResults(),
  below: [Subclassed, Wrapped, Proxied].map((each) => between(Unchanged, each)),
  above: [Wrapped, Proxied].map((each) => between(each, Unchanged)),
  stacked: between(Proxied, Wrapped),
  subclassAbove: between(Subclassed, Proxied),
  ...autoBound(),
  ...parameters(),
});
