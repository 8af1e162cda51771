// How tenon-di's costs grow with the number of services. Each figure is a large case divided by a small one.
import assert from 'node:assert/strict';
import { bind, Container, defineScope, token } from '../../../dist/index.js';
import { manySingletons } from '../graphs.js';
import { median, sampleInTurn, sampler } from '../timing.js';

const { options, effort } = JSON.parse(process.argv[2]);

/** New classes on every call, so that nothing remembered about an earlier graph helps. */
function declare(count, lifetimeOf = () => 'singleton') {
  const classes = new Map();
  const bindings = manySingletons(count).map(({ name, deps }, index) => {
    class Service {
      constructor(...args) {
        this.args = args;
      }
    }
    classes.set(name, Service);
    return bind(Service).toSelf({ lifetime: lifetimeOf(index), deps: deps.map((dep) => classes.get(dep)) });
  });
  return { bindings, keys: [...classes.values()] };
}

/** Milliseconds per graph. Both sizes build 10,000 services in all, so that both meet the garbage collector. */
function timeBuilding(count) {
  const graphs = Array.from({ length: 10_000 / count }, () => declare(count));
  globalThis.gc();
  const start = performance.now();
  const built = graphs.map(({ bindings, keys }) => {
    const container = new Container(bindings, options);
    container.verify();
    return keys.map((key) => container.get(key));
  });
  const elapsed = performance.now() - start;
  for (const instances of built) assert.equal(instances.at(-1).args[0], instances[(count - 1) >> 1]);
  return elapsed / graphs.length;
}

/** Milliseconds to add `count` services to a running container and ask for each in turn, 10,000 in all. */
function timeAdding(count) {
  const graphs = Array.from({ length: 10_000 / count }, () => declare(count));
  globalThis.gc();
  const start = performance.now();
  const built = graphs.map(({ bindings, keys }) => {
    const container = new Container([], options);
    return keys.map((key, index) => {
      container.add([bindings[index]]);
      return container.get(key);
    });
  });
  const elapsed = performance.now() - start;
  for (const instances of built) assert.equal(instances.at(-1).args[0], instances[(count - 1) >> 1]);
  return elapsed / graphs.length;
}

/** Half of the bindings are scoped and all have been used, so a scope that makes room for each of them shows. */
async function scopeSamplers(count) {
  const Request = defineScope('request', { user: token('User') });
  const { bindings, keys } = declare(count, (index) => (index < count / 2 ? 'singleton' : 'scoped'));
  const root = new Container([Request, ...bindings], options);
  const first = root.createScope(Request, { user: 0 });
  for (const key of keys) first.get(key);

  const last = keys.at(-1);
  const open = (user) => root.createScope(Request, { user });
  const use = (user) => open(user).get(last);
  assert.ok(use(0) instanceof last && use(0) !== use(0));
  return { open: await sampler(open, Number), use: await sampler(use, Number) };
}

const [few, many] = [await scopeSamplers(10), await scopeSamplers(10_000)];
const samplers = { openFew: few.open, openMany: many.open, useFew: few.use, useMany: many.use };
await sampleInTurn(samplers, effort.warmPasses, effort.sampleMs);
const scopes = await sampleInTurn(samplers, effort.timedPasses, effort.sampleMs);

timeBuilding(1000);
const growth = Array.from({ length: effort.repeats }, () => timeBuilding(10_000) / timeBuilding(1000));
timeAdding(1000);
const adding = Array.from({ length: effort.repeats }, () => timeAdding(10_000) / timeAdding(1000));

console.log(
  JSON.stringify({
    buildGrowth: median(growth),
    addGrowth: median(adding),
    openGrowth: scopes.openMany / scopes.openFew,
    useGrowth: scopes.useMany / scopes.useFew,
  }),
);
