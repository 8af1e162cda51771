import { describe, expect, test } from 'vitest';
import * as after from './after.js';
import * as before from './before.js';
import * as halfway from './halfway.js';

describe.each(Object.entries({ before, halfway, after }))('the shop, %s', (_stage, { openShop }) => {
  test('charges each visitor for their own order, from one stock', () => {
    const shop = openShop();
    expect([shop.buy('ada', 2), shop.buy('bo', 1)]).toEqual(['ada pays 20', 'bo pays 10']);
    expect(() => shop.buy('cy', 1)).toThrow('Sold out');
  });

  test('applies discounts that are installed after the first sale, in order', () => {
    const shop = openShop();
    expect(shop.buy('ada', 1)).toBe('ada pays 10');
    shop.install((total) => total - 2);
    shop.install((total) => total / 2);
    expect(shop.buy('ada', 1)).toBe('ada pays 4');
  });

  test('takes a new price without losing its stock', () => {
    const shop = openShop();
    shop.buy('ada', 2);
    shop.setPrice(7);
    expect(shop.buy('ada', 1)).toBe('ada pays 7');
    expect(() => shop.buy('ada', 1)).toThrow('Sold out');
  });

  test('closes its stock', async () => {
    const shop = openShop();
    expect(shop.stock.isClosed).toBe(false);
    await shop.close();
    expect(shop.stock.isClosed).toBe(true);
  });
});

test('the graph shows what is left to move', () => {
  const external = ({ openShop }: typeof after) =>
    openShop()
      .app.graph()
      .nodes.filter(({ lifetime }) => lifetime === 'external');
  expect(external(halfway)).toMatchObject([{ name: 'Prices' }]);
  expect(external(after)).toEqual([]);
});
