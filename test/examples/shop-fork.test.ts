import { bind } from 'tenon-di';
import { expect, test, vi } from 'vitest';
import { app } from '../../examples/shop/src/app.js';
import { Config, Log, readConfig } from '../../examples/shop/src/config.js';
import { Orders } from '../../examples/shop/src/orders/orders.js';
import { PaymentGateway } from '../../examples/shop/src/payments.js';
import { RequestScope, SessionScope } from '../../examples/shop/src/scopes.js';
import { Store } from '../../examples/shop/src/storage/store.js';
import { Server } from '../../examples/shop/src/web/server.js';

async function shopWith(charge: PaymentGateway['charge']) {
  const shop = app.fork([
    bind(PaymentGateway).toValue({ charge }),
    bind(Config).toValue(readConfig({})),
    bind(Log).toValue(() => {}),
  ]);
  await shop.start();
  return shop;
}

test('a fork swaps the payment gateway and keeps the rest of the shop', async () => {
  const charge = vi.fn(async () => 'test-payment');
  await using shop = await shopWith(charge);
  const request = shop.createScope(SessionScope, { customer: 'ada' }).createScope(RequestScope, { id: 'r1' });

  // The real gateway declines this much.
  const receipt = await request.get(Orders).place(['workbench']);

  expect(charge.mock.calls).toEqual([['ada', 89_000]]);
  expect(receipt.toJSON()).toMatchObject({ customer: 'ada', request: 'r1', payment: 'test-payment' });
  expect(shop.get(Store).ordersOf('ada')).toMatchObject([{ items: ['workbench'] }]);
  await expect(app.get(PaymentGateway).charge('ada', 89_000)).rejects.toThrow('declined');
});

test('a gateway that fails is answered with a 500, and nothing is saved', async () => {
  await using shop = await shopWith(() => Promise.reject(new Error('offline')));
  const response = await order(await shop.get(Server).listen());
  await shop.get(Server).close();

  expect(response.status).toBe(500);
  expect(shop.get(Store).ordersOf('ada')).toEqual([]);
});

test('closing the server lets an order that is being paid finish', async () => {
  let pay: ((reference: string) => void) | undefined;
  await using shop = await shopWith(() => new Promise((resolve) => (pay = resolve)));
  const response = order(await shop.get(Server).listen());
  await vi.waitUntil(() => pay, { timeout: 60_000 });

  const closed = shop.get(Server).close();
  setImmediate(pay!, 'late-payment');
  await closed;

  expect(shop.get(Store).ordersOf('ada')).toHaveLength(1);
  expect((await response).status).toBe(201);
});

function order(address: string) {
  return fetch(`${address}/orders`, { method: 'POST', headers: { 'x-customer': 'ada' }, body: '["saw"]' });
}
