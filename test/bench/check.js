// Holds a contender's results to graphs.js: the right classes in the right fields, shared exactly as their kinds say.
import assert from 'node:assert/strict';
import { application, coldStart, keyOf, singletons } from './graphs.js';

/** Returns `visit(instance, name, given)`, which checks one result against all that it has seen before. */
function inspector(services) {
  const byName = new Map(services.map((service) => [service.name, service]));
  const seen = new Set();
  const shared = new Map();

  function visit(instance, name, given, scoped) {
    if (name in given) return assert.equal(instance, given[name], `${name} is not the one supplied`);
    const { kind, deps } = byName.get(name);
    const cache = { singleton: shared, scoped, async: scoped }[kind];
    if (cache?.has(name)) return assert.equal(instance, cache.get(name), `${name} should be shared`);

    assert.equal(instance?.constructor.name, name, `expected a ${name}`);
    assert.ok(!seen.has(instance), `${name} should be a new object`);
    seen.add(instance);
    cache?.set(name, instance);
    for (const dep of deps) visit(instance[keyOf(dep)], dep, given, scoped);
  }
  return (instance, name, given = {}) => visit(instance, name, given, new Map());
}

/** Throws unless every operation does its workload. Each runs twice, since sharing shows only between two results. */
export async function checkOperations(operations, { User, Printer }, counter) {
  const visit = inspector(application);
  let walks = 0;
  const checks = {
    singleton: (get) => singletons.forEach(({ name }, index) => visit(get(index), name)),
    chain: (get) => visit(get(), 'Link0'),
    tree: (get) => visit(get(), 'Trunk'),
    async request(serve, user = new User()) {
      const out = {};
      await serve(user, out);
      visit(out.handler, 'Handler', { User: user });
      assert.equal(out.handler.unitOfWork.disposals, 1, 'UnitOfWork should be disposed once');
    },
    async commit(serve, user = new User()) {
      const { transaction, handler } = await serve(user);
      visit(handler, 'Handler', { User: user });
      assert.equal(transaction.steps, 'commit dispose');
      assert.equal(handler.unitOfWork.disposals, 1, 'UnitOfWork should be disposed once');
    },
    child: async (get, printer = new Printer()) => visit(await get(printer), 'Parrot', { Printer: printer }),
    assisted(make, distance = ++walks) {
      const walk = make(distance);
      visit(walk, 'Walk');
      assert.equal(walk.distance, distance);
    },
    provider: (get) => visit(get(), 'Job'),
    async async(serve, user = new User()) {
      const result = await serve(user);
      visit(result, 'AsyncHandler', { User: user });
      assert.equal(result.handler.unitOfWork.disposals, 1, 'UnitOfWork should be disposed once');
    },
    intercepted(increment) {
      counter.calls = 0;
      assert.equal(increment(41), 42);
      assert.equal(counter.calls, 1, 'the interceptor should run once');
    },
    open(open, user = new User()) {
      const { handler } = open(user);
      visit(handler, 'Handler', { User: user });
      assert.equal(handler.unitOfWork.disposals, 0, 'an open scope should dispose nothing');
    },
  };

  for (const [name, operation] of Object.entries(operations)) {
    try {
      await checks[name](operation);
      await checks[name](operation);
    } catch (cause) {
      throw new Error(`The "${name}" operation gives a wrong result.`, { cause });
    }
  }
}

/** Throws unless `instances` are the cold start's singletons, in order. */
export function checkColdStart(instances) {
  const visit = inspector(coldStart);
  coldStart.forEach(({ name }, index) => visit(instances[index], name));
}
