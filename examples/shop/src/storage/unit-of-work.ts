import { Inject, Injectable } from 'tenon-di';
import { Log } from '../config.js';
import { RequestId, RequestScope } from '../scopes.js';
import { Store, type Order } from './store.js';

/** The changes of one request. What is not committed when the request's scope is disposed is dropped. */
@Injectable({ lifetime: RequestScope })
export class UnitOfWork {
  #pending: Order[] = [];
  #saved = 0;

  constructor(
    private readonly store: Store,
    @Inject(RequestId) private readonly requestId: string,
    @Inject(Log) private readonly log: Log,
  ) {}

  add(order: Order): void {
    this.#pending.push(order);
  }

  async commit(): Promise<void> {
    await this.store.save(this.#pending);
    this.#saved += this.#pending.splice(0).length;
  }

  dispose(): void {
    this.log(`request ${this.requestId}: unit of work closed, ${this.#saved} saved, ${this.#pending.length} dropped`);
  }
}
