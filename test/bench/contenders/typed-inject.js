import { Scope } from 'typed-inject';
import * as services from '../.tmp/typed-inject.js';
import { singletonKeys } from '../graphs.js';

const { Session, UnitOfWork, Orders, Customers, Audit, Pricing, Checkout, Handler, Parrot, Walk } = services;

export function setUp(options) {
  const root = services.wire(options);
  const single1 = root.resolve('single1');

  const handle = (scope) =>
    scope
      .provideClass('session', Session)
      .provideClass('unitOfWork', UnitOfWork)
      .provideClass('orders', Orders)
      .provideClass('customers', Customers)
      .provideClass('audit', Audit)
      .provideClass('pricing', Pricing, Scope.Transient)
      .provideClass('checkout', Checkout, Scope.Transient)
      .injectClass(Handler);

  return {
    singleton: (index) => root.resolve(singletonKeys[index]),
    chain: () => root.resolve('link0'),
    tree: () => root.resolve('trunk'),
    request(user, out) {
      const scope = root.provideValue('user', user);
      out.handler = handle(scope);
      return scope.dispose();
    },
    async child(printer) {
      const child = root.provideValue('printer', printer);
      const parrot = child.injectClass(Parrot);
      await child.dispose();
      return parrot;
    },
    assisted: (distance) => new Walk(root.resolve('dog'), single1, distance),
    provider: () => root.resolve('job'),
    open(user) {
      const scope = root.provideValue('user', user);
      return { scope, handler: handle(scope) };
    },
  };
}
