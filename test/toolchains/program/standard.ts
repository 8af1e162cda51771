// The services with standard decorators, for which no compiler emits metadata.
import { assisted, factory, forward, Inject, Injectable, lazy, PostConstruct, PreDestroy } from 'tenon-di';
import type { Assisted, Lazy } from 'tenon-di';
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

@Injectable({ deps: [assisted(), User] })
export class Receipt {
  #text: string;

  constructor(item: Assisted<string>, user: string) {
    this.#text = `${item} for ${user}`;
  }

  @Loud()
  print() {
    return this.#text;
  }
}

@Injectable({ lifetime: Http, deps: [Db, factory(Receipt), lazy(forward(() => Billing))] })
export class Orders {
  @Inject(User) user: string = 'nobody';

  constructor(
    readonly db: Db,
    readonly receipt: (item: string) => Receipt,
    readonly billing: Lazy<object>,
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
