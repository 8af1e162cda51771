import { randomUUID } from 'node:crypto';
import { factory, Inject, Injectable, runner, type Factory, type Runner } from 'tenon-di';
import { PaymentGateway } from '../payments.js';
import { Customer, RequestScope, Transaction } from '../scopes.js';
import { Store, type Order } from '../storage/store.js';
import { UnitOfWork } from '../storage/unit-of-work.js';
import { Timed } from '../timing.js';
import { Pricing } from './pricing.js';
import { Receipt } from './receipt.js';
import { Visit } from './visit.js';

@Injectable({ lifetime: RequestScope })
export class Orders {
  constructor(
    @Inject(Customer) private readonly customer: string,
    // pricing.ts imports this file too. The arrow and the Pick keep the class from being read while the two load.
    @Inject(() => Pricing) private readonly pricing: Pick<Pricing, 'totalOf'>,
    private readonly gateway: PaymentGateway,
    private readonly store: Store,
    @Inject(runner(Transaction, UnitOfWork)) private readonly transact: Runner<typeof Transaction, UnitOfWork>,
    private readonly visit: Visit,
    @Inject(factory(Receipt)) private readonly newReceipt: Factory<typeof Receipt>,
  ) {}

  count(): number {
    return this.store.ordersOf(this.customer).length;
  }

  history(): Promise<Order[]> {
    return this.transact({}, (work) => work.ordersOf(this.customer));
  }

  @Timed('place order')
  async place(items: string[]): Promise<Receipt> {
    const order = { id: randomUUID(), customer: this.customer, items, cents: this.pricing.totalOf(items) };
    // A declined card throws, which rolls the order back.
    const payment = await this.transact({}, (work) => {
      work.add(order);
      return this.gateway.charge(this.customer, order.cents);
    });
    this.visit.centsSpent += order.cents;
    return this.newReceipt(order, payment);
  }
}
