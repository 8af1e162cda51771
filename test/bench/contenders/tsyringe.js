import * as services from '../.tmp/tsyringe.js';
import { singletons } from '../graphs.js';

const { Single1, Link0, Trunk, User, Handler, Printer, Parrot, Dog, Walk, Job } = services;

export function setUp(options) {
  const root = services.wire(options);
  root.register('makeWalk', {
    useFactory(container) {
      const single1 = container.resolve(Single1);
      return (distance) => new Walk(container.resolve(Dog), single1, distance);
    },
  });
  const keys = singletons.map(({ name }) => services[name]);
  const makeWalk = root.resolve('makeWalk');
  const openScope = (user) => root.createChildContainer().register(User, { useValue: user });

  return {
    singleton: (index) => root.resolve(keys[index]),
    chain: () => root.resolve(Link0),
    tree: () => root.resolve(Trunk),
    request(user, out) {
      const scope = openScope(user);
      out.handler = scope.resolve(Handler);
      return scope.dispose();
    },
    child: (printer) => root.createChildContainer().register(Printer, { useValue: printer }).resolve(Parrot),
    assisted: (distance) => makeWalk(distance),
    provider: () => root.resolve(Job),
    open(user) {
      const scope = openScope(user);
      return { scope, handler: scope.resolve(Handler) };
    },
  };
}
