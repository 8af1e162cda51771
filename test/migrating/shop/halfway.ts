// The shop with Stock, Checkout and the price moved. Prices and the discounts are still on tsyringe.
import { bind, Container, defineScope, fallback, Inject, Injectable } from 'tenon-di';
import { container, inject, injectable, injectAll } from 'tsyringe';
import type { Discount, Shop } from './shop.js';

@Injectable({ lifetime: 'singleton' })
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

@Injectable()
class Checkout {
  constructor(
    private readonly stock: Stock,
    private readonly prices: Prices,
    @Inject('user') private readonly user: string,
  ) {}
  buy(count: number) {
    this.stock.take(count);
    return `${this.user} pays ${this.prices.of(count)}`;
  }
}

const Visit = defineScope('visit', { user: 'user' });

export function openShop(): Shop & { app: Container } {
  const old = container.createChildContainer();
  old.register(Prices, Prices);
  const bridge = fallback({ has: (key) => old.isRegistered(key, true), get: (key) => old.resolve(key) });
  const app = new Container([bridge, Visit, Stock, Checkout, bind('price').toValue(10)]);
  old.register('price', { useFactory: () => app.get('price') });
  app.verify();
  return {
    app,
    stock: app.get(Stock),
    buy: (user, count) => app.createScope(Visit, { user }).get(Checkout).buy(count),
    install: (discount) => void old.register('discount', { useValue: discount }),
    setPrice: (price) => app.replace([bind('price').toValue(price)]),
    close: () => app.dispose().then(() => old.dispose()),
  };
}
