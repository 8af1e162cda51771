import { Container } from 'inversify';
import * as services from '../.tmp/inversify.js';
import { singletons } from '../graphs.js';

const { Single1, Link0, Trunk, User, Session, UnitOfWork, Orders, Customers, Audit, Handler } = services;
const { Connection, AsyncHandler, Printer, Parrot, Dog, Walk, Job, Calculator } = services;

export function setUp(options, counter) {
  const root = services.wire(options);
  root.bind('makeWalk').toFactory((context) => {
    const single1 = context.get(Single1);
    return (distance) => new Walk(context.get(Dog), single1, distance);
  });
  root
    .bind(Calculator)
    .toSelf()
    .inSingletonScope()
    .onActivation((_context, instance) => {
      instance.add = new Proxy(instance.add, {
        apply(method, self, args) {
          counter.calls++;
          return method.apply(self, args);
        },
      });
      return instance;
    });
  const keys = singletons.map(({ name }) => services[name]);
  const makeWalk = root.get('makeWalk');
  const calculator = root.get(Calculator);

  // `inRequestScope` lasts for one `get`, takes no input and disposes nothing, so a scope has to be a child.
  function openScope(user) {
    const scope = new Container({ parent: root });
    scope.bind(User).toConstantValue(user);
    scope
      .bind(UnitOfWork)
      .toSelf()
      .inSingletonScope()
      .onDeactivation((unitOfWork) => unitOfWork.dispose());
    for (const service of [Session, Orders, Customers, Audit]) scope.bind(service).toSelf().inSingletonScope();
    return scope;
  }

  return {
    singleton: (index) => root.get(keys[index]),
    chain: () => root.get(Link0),
    tree: () => root.get(Trunk),
    request(user, out) {
      const scope = openScope(user);
      out.handler = scope.get(Handler);
      return scope.unbindAsync(UnitOfWork);
    },
    child(printer) {
      const child = new Container({ parent: root });
      child.bind(Printer).toConstantValue(printer);
      return child.get(Parrot);
    },
    assisted: (distance) => makeWalk(distance),
    provider: () => root.get(Job),
    async async(user) {
      const scope = openScope(user);
      scope
        .bind(Connection)
        .toResolvedValue(async (input) => new Connection(input), [User])
        .inSingletonScope();
      const result = await scope.getAsync(AsyncHandler);
      await scope.unbindAsync(UnitOfWork);
      return result;
    },
    intercepted: (number) => calculator.add(number, 1),
    open(user) {
      const scope = openScope(user);
      return { scope, handler: scope.get(Handler) };
    },
  };
}
