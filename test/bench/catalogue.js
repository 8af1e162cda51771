// Who is measured, and on what.

const peer = (name, library, more) => ({ name, library, peer: true, ...more });

/**
 * `library` names a dialect and a file in contenders/, and `options` go to its container. A contender without
 * `generatesCode` runs with code generation forbidden, so that the label cannot be wrong.
 */
export const contenders = [
  { name: 'hand', library: 'hand' },
  { name: 'tenon', library: 'tenon', generatesCode: true },
  { name: 'tenon-closures', library: 'tenon', options: { codegen: false }, note: '`codegen: false`.' },
  peer('tsyringe', 'tsyringe'),
  peer('inversify', 'inversify', {
    options: { jitless: true },
    note: '`jitless: true`. A scope is a child container, which plans afresh. Interception is a Proxy set on activation.',
  }),
  peer('inversify-jit', 'inversify', {
    options: { jitless: false },
    generatesCode: true,
    note: '`jitless: false` in the root. Children live for one `get`, so they stay jitless.',
  }),
  peer('awilix', 'awilix', { note: '`CLASSIC` injection mode.' }),
  peer('typed-inject', 'typed-inject', {
    note: 'A lookup walks the chain of providers. `child` also awaits `dispose()`, without which the parent keeps the child.',
  }),
  peer('inferdi', 'inferdi', { note: 'In `async`, the consumer is a factory that awaits its dependency.' }),
  peer('inferdi-fast', 'inferdi', {
    options: { strict: false },
    note: '`strict: false`, which turns off its cycle and lifetime checks.',
  }),
  peer('deepkit', 'deepkit', {
    generatesCode: true,
    note:
      'Uses resolvers fetched in advance, except in `singleton`, which measures lookup by key. ' +
      "It disposes nothing, so `request` calls the disposer by hand. A child injector cannot override a parent's dependency.",
  }),
];

/** `probe` names the file in probes/ that takes the figure. */
export const workloads = {
  singleton: { probe: 'warm', unit: 'ns', what: 'one `get`, taking 16 cached singletons in turn' },
  shuffled: { probe: 'warm', unit: 'ns', what: 'the same, in a random order' },
  chain: { probe: 'warm', unit: 'ns', what: '10 transients, each needing the next' },
  tree: { probe: 'warm', unit: 'ns', what: '26 transients in three levels, over singletons' },
  request: {
    probe: 'warm',
    unit: 'ns',
    what: 'open a scope with an input, build 5 scoped services and 3 transients, and await disposal with one disposer',
  },
  commit: {
    probe: 'warm',
    unit: 'ns',
    what: '`request` as a unit of work, with a transaction that commits asynchronously',
  },
  child: { probe: 'warm', unit: 'ns', what: 'a child with one override written inline, then one `get`' },
  cold: {
    probe: 'cold',
    unit: 'ms',
    what: "a new process imports the library, then declares and builds 1,000 singletons; Node's own start is left out",
  },
  assisted: { probe: 'warm', unit: 'ns', what: 'a factory call with one argument, one transient and one singleton' },
  provider: { probe: 'warm', unit: 'ns', what: 'a provider call that builds two transients' },
  async: {
    probe: 'warm',
    unit: 'ns',
    what: '`request` in an async function, through `getAsync`, with an async scoped service and its consumer on top',
  },
  intercepted: { probe: 'warm', unit: 'ns', what: 'a method call through one interceptor that counts it' },
  memory: { probe: 'warm', unit: 'B', what: 'heap held by an open scope and the services of `request`' },
  scaling: { probe: 'scaling', what: 'tenon-di against itself, on a small graph and a large one' },
};
