import { Store, type Order } from './store.js';

export class MemoryStore extends Store {
  constructor(private readonly orders: Order[] = []) {
    super();
  }

  async save(orders: readonly Order[]): Promise<void> {
    this.orders.push(...orders);
  }

  ordersOf(customer: string): Order[] {
    return this.orders.filter((order) => order.customer === customer);
  }
}
