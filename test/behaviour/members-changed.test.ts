// Members that another library has changed.
import 'reflect-metadata';
import autoBindAll from 'auto-bind';
import autobind from 'autobind-decorator';
import { bind as bindMethod } from 'bind-decorator';
import { autobind as coreAutobind } from 'core-decorators';
import { Bind, Memoize } from 'lodash-decorators';
import { autorun, isObservable, makeAutoObservable } from 'mobx';
import { describe, expect, it } from 'vitest';
import { bind, Container, defineAspect, Inject, Injectable, intercept, PostConstruct, PreDestroy } from 'tenon-di';
import { failure, fault } from './support.js';

@Injectable()
class Db {
  name = 'primary';
}
const Loud = defineAspect('Loud');
const loud = intercept(Loud, [], (call) => `${call.proceed()}!`);

describe.each<[string, any]>([
  ['autobind-decorator', autobind],
  ['bind-decorator', bindMethod],
  ['core-decorators', coreAutobind],
  ['lodash-decorators', Bind()],
])('a method that is bound by %s', (_, Bound) => {
  it('takes a mark in either order, and stays bound to its own instance', () => {
    @Injectable()
    class Bell {
      sound = 'ding';
      @Loud() @Bound above() {
        return this.sound;
      }
      @Bound @Loud() below() {
        return this.sound;
      }
    }
    const app = new Container([loud]);
    const { above, below } = app.get(Bell);
    const other = Object.assign(app.get(Bell), { sound: 'dong' });
    expect([above(), below(), other.above()]).toEqual(['ding!', 'ding!', 'dong!']);
  });

  it('takes hooks and injection in either order', async () => {
    @Injectable({ lifetime: 'scoped' })
    class Feed {
      log: unknown[] = [];
      @Inject() @Bound use(db: Db, size = 3) {
        this.log.push(db.name, size);
      }
      @PostConstruct() @Bound above() {
        this.log.push('above');
      }
      @Bound @PostConstruct() async below() {
        this.log.push('below');
      }
      @PreDestroy() @Bound close() {
        this.log.push('close');
      }
    }
    const app = new Container();
    expect(fault(() => app.createScope().get(Feed))).toBe('ASYNC_REQUIRED Feed');
    const feeds = [await app.createScope().getAsync(Feed), await app.createScope().getAsync(Feed)];
    await app.dispose();
    for (const { log } of feeds) expect(log).toEqual(['primary', 3, 'above', 'below', 'close']);
  });

  it('is covered by a mark on its class, and can be listed by name', () => {
    const chime = Symbol('chime');
    class Base {
      @Bound ring() {
        return 'ding';
      }
      @Bound [chime]() {
        return 'dong';
      }
    }
    @Injectable()
    @Loud()
    class Bell extends Base {}
    const bell = new Container([loud]).get(Bell);
    const listed = new Container([Base, intercept({ of: Base, methods: ['ring'] }, [], () => 'listed')]).get(Base);
    expect([bell.ring(), bell[chime](), listed.ring()]).toEqual(['ding!', 'dong!', 'listed']);
  });
});

it.each<any>([autobind, coreAutobind])('covers the methods of a class that is bound as a whole', (Bound) => {
  @Loud()
  @Bound
  class Bell {
    ring() {
      return 'ding';
    }
  }
  const { ring } = new Container([loud, Bell]).get(Bell);
  expect(ring()).toBe('ding!');
});

it('covers the methods that auto-bind binds in the constructor, and one that lodash-decorators memoizes', () => {
  @Loud()
  class Bell {
    rung = 0;
    constructor() {
      autoBindAll(this);
    }
    ring() {
      return ++this.rung;
    }
    @Memoize() once() {
      return ++this.rung;
    }
  }
  const bell = new Container([loud, Bell]).get(Bell);
  const { ring } = bell;
  expect([ring(), ring(), bell.once(), bell.once()]).toEqual(['1!', '2!', '3!', '3!']);
});

describe('a real getter', () => {
  const Cached = (_: object, __: string, { get }: PropertyDescriptor): any => ({ get: () => get!() });

  it('is skipped by a mark on the class and never run, as is a function in a field', () => {
    let reads = 0;
    @Injectable()
    @Loud()
    class Bell {
      field = () => 'field';
      get plain() {
        reads++;
        return () => 'plain';
      }
      @Cached get cached(): () => string {
        reads++;
        return () => 'cached';
      }
    }
    const bell = new Container([loud]).get(Bell);
    expect([reads, bell.field(), bell.plain(), bell.cached()]).toEqual([0, 'field', 'plain', 'cached']);
  });

  it('takes no mark of its own', () => {
    const declare = () => {
      class Bell {
        @Loud() @Cached get ring(): () => void {
          return () => {};
        }
      }
      return Bell;
    };
    expect(fault(declare)).toBe('INVALID_ARGUMENT');
  });
});

describe('a MobX store with bound actions', () => {
  @Injectable({ lifetime: 'singleton' })
  class Cart {
    @Inject() db!: Db;
    count = 0;
    constructor() {
      makeAutoObservable(this, {}, { autoBind: true });
    }
    get doubled() {
      return this.count * 2;
    }
    @PostConstruct() open() {
      this.count = 1;
    }
    @Loud() add() {
      return ++this.count;
    }
    @PreDestroy() close() {
      this.count = 0;
    }
  }

  it('is intercepted, injected, observed and disposed', async () => {
    const app = new Container([loud]);
    const cart = app.get(Cart);
    const seen: number[] = [];
    const stop = autorun(() => seen.push(cart.doubled));
    const { add } = cart;
    expect([cart.add(), add(), cart.db.name]).toEqual(['2!', '3!', 'primary']);
    expect([cart instanceof Cart, isObservable(cart), cart === app.get(Cart)]).toEqual([true, true, true]);
    await app.dispose();
    stop();
    expect(seen).toEqual([2, 4, 6, 0]);
  });

  it('is intercepted when a factory makes it', () => {
    expect(new Container([loud, bind(Cart).toFactory([], () => new Cart())]).get(Cart).add()).toBe('1!');
  });

  it('is refused by injectInto, and the advised binding mends that', () => {
    expect(failure(() => new Container([loud]).injectInto(new Cart())).message).toContain('toValue()');
    expect(new Container([loud, bind(Cart).toValue(new Cart())]).get(Cart).add()).toBe('1!');
  });
});

it("sets a field that a subclass narrows before its base's injected methods run", () => {
  @Injectable()
  class FastDb extends Db {
    override name = 'fast';
  }
  class Screen {
    @Inject() db!: Db;
    seen: unknown[] = [];
    @Inject() setUp() {
      this.seen.push(this.db.name, 'own' in this);
    }
  }
  class Middle extends Screen {
    @Inject('unbound') declare db: Db;
  }
  @Injectable()
  class FastScreen extends Middle {
    @Inject() own!: Db;
    @Inject() declare db: FastDb;
  }
  expect(new Container().get(FastScreen).seen).toEqual(['fast', false]);
});
