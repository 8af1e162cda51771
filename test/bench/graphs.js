// The services that every contender builds, as data. dialects.js turns them into source; check.js holds results to them.
//
// A service's `kind` is a lifetime ('singleton', 'scoped', 'transient'), or one that a contender wires itself:
// 'input' is given to a scope, 'async' is scoped and comes from an async factory, 'assisted' takes a caller's argument.
// Every list has dependencies before their consumers.

const service = (name, kind, deps = [], more = {}) => ({ name, kind, deps, ...more });
const times = (count, make) => Array.from({ length: count }, (_, i) => make(i));

/** The name of the field that holds a service, and its key in containers that use strings. */
export const keyOf = (name) => name[0].toLowerCase() + name.slice(1);

export const singletons = times(16, (i) => service(`Single${i}`, 'singleton'));

/** Passing through property names interns the strings, so that they compare as fast as the literals users write. */
export const singletonKeys = Object.keys(Object.fromEntries(singletons.map(({ name }) => [keyOf(name), true])));

const chain = times(10, (i) => service(`Link${i}`, 'transient', i < 9 ? [`Link${i + 1}`] : [])).reverse();

const tree = [
  ...times(20, (i) => service(`Leaf${i}`, 'transient', [`Single${i % 16}`])),
  ...times(5, (i) =>
    service(
      `Branch${i}`,
      'transient',
      times(4, (j) => `Leaf${4 * i + j}`),
    ),
  ),
  service(
    'Trunk',
    'transient',
    times(5, (i) => `Branch${i}`),
  ),
];

const request = [
  service('User', 'input'),
  service('Session', 'scoped', ['User']),
  service('UnitOfWork', 'scoped', ['Single0'], { body: 'disposals = 0; dispose() { this.disposals++; }' }),
  service('Orders', 'scoped', ['UnitOfWork', 'Session']),
  service('Customers', 'scoped', ['UnitOfWork', 'Single1']),
  service('Audit', 'scoped', ['Session', 'Single2']),
  service('Pricing', 'transient', ['Customers', 'Single3']),
  service('Checkout', 'transient', ['Orders', 'Pricing']),
  service('Handler', 'transient', ['Checkout', 'Audit', 'UnitOfWork']),
].map((each) => ({ ...each, perRequest: true }));

const extras = [
  service('Connection', 'async', ['User']),
  service('AsyncHandler', 'transient', ['Connection', 'Handler'], { awaits: true }),
  service('Printer', 'singleton'),
  service('Parrot', 'transient', ['Printer', 'Single0']),
  service('Dog', 'transient', ['Single0']),
  service('Walk', 'assisted', ['Dog', 'Single1']),
  service('Job', 'transient', ['Dog', 'Single1']),
  service('Calculator', 'singleton', [], { body: 'add(a: number, b: number) { return a + b; }', intercepted: true }),
];

/** One container holds all of these, so that it has seen many classes before anything is timed. */
export const application = [...singletons, ...chain, ...tree, ...request, ...extras];

/** Singletons that each need up to two earlier ones, so that edges grow in step with `count` and paths stay short. */
export function manySingletons(count) {
  return times(count, (i) => {
    const earlier = i === 0 ? [] : [...new Set([Math.floor(i / 2), Math.floor(i / 3)])];
    return service(
      `Service${i}`,
      'singleton',
      earlier.map((j) => `Service${j}`),
    );
  });
}

export const coldStart = manySingletons(1000);
