import * as services from '../.tmp/deepkit.js';
import { singletons } from '../graphs.js';

const { Single1, Link0, Trunk, User, Handler, Dog, Walk, Job } = services;

export function setUp(options) {
  const root = services.wire(options);
  const keys = singletons.map(({ name }) => services[name]);
  const single1 = root.get(Single1);

  // Resolvers and setters fetched once are what Deepkit recommends for hot paths.
  const injector = root.getRootInjector();
  const [chain, tree, dog, job, handle] = [Link0, Trunk, Dog, Job, Handler].map((key) => injector.getResolver(key));
  const setUser = injector.getSetter(User);

  return {
    singleton: (index) => injector.get(keys[index]),
    chain: () => chain(),
    tree: () => tree(),
    request(user, out) {
      const { scope } = root.createChildScope('request');
      setUser(user, scope);
      out.handler = handle(scope);
      return out.handler.unitOfWork.dispose();
    },
    assisted: (distance) => new Walk(dog(), single1, distance),
    provider: () => job(),
    open(user) {
      const context = root.createChildScope('request');
      setUser(user, context.scope);
      return { scope: context, handler: handle(context.scope) };
    },
  };
}
