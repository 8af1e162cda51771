import { Inject, Injectable, lazy, type Lazy } from 'tenon-di';
import { RequestScope } from '../scopes.js';
import { Catalog } from './catalog.js';
import { Orders } from './orders.js';

/** Orders needs prices, and prices depend on past orders. `lazy` makes that cycle legal. */
@Injectable({ lifetime: RequestScope })
export class Pricing {
  constructor(
    private readonly catalog: Catalog,
    @Inject(lazy(() => Orders)) private readonly orders: Lazy<Orders>,
  ) {}

  /** A returning customer gets 10% off. */
  totalOf(items: readonly string[]): number {
    const cents = items.reduce((sum, item) => sum + this.catalog.priceOf(item), 0);
    return this.orders.get().count() > 0 ? Math.round(cents * 0.9) : cents;
  }
}
