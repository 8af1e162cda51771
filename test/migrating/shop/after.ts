// The shop with everything moved, and the bridge gone.
import { all, bind, Container, contribute, defineScope, Inject, Injectable } from 'tenon-di';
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

@Injectable()
class Prices {
  constructor(
    @Inject('price') private readonly price: number,
    @Inject(all('discount')) private readonly discounts: Discount[],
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
  const app = new Container([Visit, Stock, Prices, Checkout, bind('price').toValue(10)]);
  app.verify();
  return {
    app,
    stock: app.get(Stock),
    buy: (user, count) => app.createScope(Visit, { user }).get(Checkout).buy(count),
    install: (discount) => app.add([contribute('discount').toValue(discount)]),
    setPrice: (price) => app.replace([bind('price').toValue(price)]),
    close: () => app.dispose(),
  };
}
