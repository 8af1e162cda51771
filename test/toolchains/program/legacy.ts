// The services with legacy decorators. Only `Typed` relies on emitted metadata.
import { Assisted, factory, forward, Inject, Injectable, lazy, PostConstruct, PreDestroy } from 'tenon-di';
import type { Lazy } from 'tenon-di';
import { Http, Log, Loud, Url, User } from './keys.js';

@Injectable({ lifetime: 'singleton', deps: [Url, Log] })
export class Db {
  constructor(
    readonly url: string,
    private log: string[],
  ) {}

  @PostConstruct()
  async open() {
    await Promise.resolve();
    this.log.push('opened');
  }

  @PreDestroy()
  close() {
    this.log.push('closed');
  }
}

@Injectable()
export class Receipt {
  #text: string;

  constructor(@Assisted() item: Assisted<string>, @Inject(User) user: string) {
    this.#text = `${item} for ${user}`;
  }

  @Loud()
  print() {
    return this.#text;
  }
}

@Injectable({ lifetime: Http })
export class Orders {
  @Inject(User) user!: string;

  constructor(
    @Inject(Db) readonly db: Db,
    @Inject(factory(Receipt)) readonly receipt: (item: string) => Receipt,
    @Inject(lazy(forward(() => Billing))) readonly billing: Lazy<object>,
  ) {}
}

@Injectable({ lifetime: Http, deps: [Orders] })
export class Billing {
  constructor(readonly orders: Orders) {}
}

export class RushOrders extends Orders {}

@Injectable()
export class Typed {
  constructor(readonly db: Db) {}
}
