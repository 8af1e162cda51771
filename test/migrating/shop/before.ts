// A small shop on tsyringe.
import 'reflect-metadata';
import { container, inject, injectable, injectAll, Lifecycle } from 'tsyringe';
import type { Discount, Shop } from './shop.js';

@injectable()
class Stock {
  isClosed = false;
  private left = 3;
  take(count: number) {
    if (count > this.left) throw new Error('Sold out');
    this.left -= count;
  }
  dispose() {
    this.isClosed = true;
  }
}

@injectable()
class Prices {
  constructor(
    @inject('price') private readonly price: number,
    @injectAll('discount', { isOptional: true }) private readonly discounts: Discount[],
  ) {}
  of(count: number) {
    return this.discounts.reduce((total, discount) => discount(total), count * this.price);
  }
}

@injectable()
class Checkout {
  constructor(
    private readonly stock: Stock,
    private readonly prices: Prices,
    @inject('user') private readonly user: string,
  ) {}
  buy(count: number) {
    this.stock.take(count);
    return `${this.user} pays ${this.prices.of(count)}`;
  }
}

export function openShop(): Shop {
  const old = container.createChildContainer();
  old.register('price', { useValue: 10 });
  old.register(Stock, Stock, { lifecycle: Lifecycle.Singleton });
  return {
    stock: old.resolve(Stock),
    buy: (user, count) => old.createChildContainer().register('user', { useValue: user }).resolve(Checkout).buy(count),
    install: (discount) => void old.register('discount', { useValue: discount }),
    setPrice: (price) => void old.register('price', { useValue: price }),
    close: async () => old.dispose(),
  };
}
