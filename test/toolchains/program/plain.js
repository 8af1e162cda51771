// The services in plain JavaScript, with no decorator syntax and no compiler.
import { assisted, bind, factory, Injectable, intercept, lazy } from 'tenon-di';
import { Http, Log, Url, User } from './keys.js';

export class Db {
  constructor(url, log) {
    Object.assign(this, { url, log });
  }

  async open() {
    await Promise.resolve();
    this.log.push('opened');
  }

  dispose() {
    this.log.push('closed');
  }
}

export class Receipt {
  #text;

  constructor(item, user) {
    this.#text = `${item} for ${user}`;
  }

  print() {
    return this.#text;
  }
}

export class Orders {
  constructor(db, receipt, billing, user) {
    Object.assign(this, { db, receipt, billing, user });
  }
}
Injectable({ lifetime: Http, deps: [Db, factory(Receipt, [assisted(), User]), lazy(() => Billing), User] })(Orders);

export class Billing {
  constructor(orders) {
    this.orders = orders;
  }
}

export class RushOrders extends Orders {}

export class Typed {
  constructor(db) {
    this.db = db;
  }
}
Injectable()(Typed);

export const parts = [
  bind(Db).toSelf({ lifetime: 'singleton', deps: [Url, Log], init: (db) => db.open() }),
  bind(Billing).toSelf({ lifetime: Http, deps: [Orders] }),
  intercept({ of: Receipt, methods: ['print'] }, [], (call) => call.proceed().toUpperCase()),
];

export const observeClasses = () => 'no decorator syntax';
