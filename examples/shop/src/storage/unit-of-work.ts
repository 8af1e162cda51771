import { Commit, Inject, Injectable, Rollback } from 'tenon-di';
import { Log } from '../config.js';
import { RequestId, Transaction } from '../scopes.js';
import { Store, type Order } from './store.js';

/** The changes of one transaction. The container commits them if its work succeeds, and otherwise rolls them back. */
@Injectable({ lifetime: Transaction })
export class UnitOfWork {
  #pending: Order[] = [];
  #saved = 0;
  #dropped = 0;

  constructor(
    private readonly store: Store,
    @Inject(RequestId) private readonly requestId: string,
    @Inject(Log) private readonly log: Log,
  ) {}

  add(order: Order): void {
    this.#pending.push(order);
  }

  /** The saved orders, and those that wait for the commit. */
  ordersOf(customer: string): Order[] {
    return [...this.store.ordersOf(customer), ...this.#pending.filter((order) => order.customer === customer)];
  }

  @Commit()
  async commit(): Promise<void> {
    if (this.#pending.length > 0) await this.store.save(this.#pending);
    this.#saved = this.#pending.splice(0).length;
  }

  @Rollback()
  rollback(): void {
    this.#dropped = this.#pending.splice(0).length;
  }

  dispose(): void {
    this.log(`request ${this.requestId}: unit of work closed, ${this.#saved} saved, ${this.#dropped} dropped`);
  }
}
