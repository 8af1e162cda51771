import { bind, defineScope, factory, intercept, provider } from '../../../dist/index.js';
import * as services from '../.tmp/tenon.js';
import { singletons } from '../graphs.js';
import { Purchase, Transaction } from '../purchase.js';

const { Link0, Trunk, User, Handler, Connection, AsyncHandler, Printer, Parrot, Walk, Job, Calculator, Counted } =
  services;

export function setUp(options, counter) {
  const Request = defineScope('request', { user: User });
  const parts = [
    Request,
    bind(Connection).toAsyncFactory([User], async (user) => new Connection(user), { lifetime: 'scoped' }),
    bind(Transaction).toSelf({ lifetime: 'scoped', commit: (tx) => tx.commit(), rollback: (tx) => tx.rollback() }),
    bind(Purchase).toSelf({ deps: [Transaction, Handler] }),
    intercept(Counted, [], (call) => {
      counter.calls++;
      return call.proceed();
    }),
  ];
  const root = services.wire({ ...options, parts });
  const keys = singletons.map(({ name }) => services[name]);
  const makeWalk = root.get(factory(Walk));
  const jobs = root.get(provider(Job));
  const calculator = root.get(Calculator);

  return {
    singleton: (index) => root.get(keys[index]),
    chain: () => root.get(Link0),
    tree: () => root.get(Trunk),
    request(user, out) {
      const scope = root.createScope(Request, { user });
      out.handler = scope.get(Handler);
      return scope.dispose();
    },
    commit: (user) => root.createScope(Request, { user }).run((scope) => scope.get(Purchase)),
    child: (printer) => root.createChild([bind(Printer).toValue(printer)]).get(Parrot),
    assisted: (distance) => makeWalk(distance),
    provider: () => jobs.get(),
    async async(user) {
      const scope = root.createScope(Request, { user });
      const result = await scope.getAsync(AsyncHandler);
      await scope.dispose();
      return result;
    },
    intercepted: (number) => calculator.add(number, 1),
    open(user) {
      const scope = root.createScope(Request, { user });
      return { scope, handler: scope.get(Handler) };
    },
  };
}
