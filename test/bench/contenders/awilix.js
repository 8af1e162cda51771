import { asClass, asFunction, asValue } from 'awilix';
import * as services from '../.tmp/awilix.js';
import { singletonKeys } from '../graphs.js';

const { UnitOfWork, Walk } = services;

export function setUp(options) {
  const root = services.wire(options);
  root.register({
    unitOfWork: asClass(UnitOfWork)
      .scoped()
      .disposer((unitOfWork) => unitOfWork.dispose()),
    makeWalk: asFunction((single1) => (distance) => new Walk(root.resolve('dog'), single1, distance)),
  });
  const makeWalk = root.resolve('makeWalk');
  const openScope = (user) => root.createScope().register('user', asValue(user));

  return {
    singleton: (index) => root.resolve(singletonKeys[index]),
    chain: () => root.resolve('link0'),
    tree: () => root.resolve('trunk'),
    request(user, out) {
      const scope = openScope(user);
      out.handler = scope.resolve('handler');
      return scope.dispose();
    },
    child: (printer) => root.createScope().register('printer', asValue(printer)).resolve('parrot'),
    assisted: (distance) => makeWalk(distance),
    provider: () => root.resolve('job'),
    open(user) {
      const scope = openScope(user);
      return { scope, handler: scope.resolve('handler') };
    },
  };
}
