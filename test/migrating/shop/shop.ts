export type Discount = (total: number) => number;

/** What the shop offers, whichever container is behind it. */
export interface Shop {
  stock: { isClosed: boolean };
  buy(user: string, count: number): string;
  install(discount: Discount): void;
  setPrice(price: number): void;
  close(): Promise<void>;
}
