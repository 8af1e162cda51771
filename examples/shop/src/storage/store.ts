export interface Order {
  id: string;
  customer: string;
  items: string[];
  cents: number;
}

export abstract class Store {
  abstract save(orders: readonly Order[]): Promise<void>;
  abstract ordersOf(customer: string): Order[];
}
