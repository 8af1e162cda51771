// One mock: a proxy that makes a mock function for each member that is read.
import { isClass, nameOf } from '../declare/keys.js';
import { methodsOf } from '../declare/methods.js';
import type { Key } from '../declare/types.js';

type Name = string | symbol;

/** Returns a new mock function of the user's test runner. */
export type MakeFunction = () => (...args: unknown[]) => unknown;

/**
 * Test runners read these to find out what kind of object they are comparing or printing. A mock that had them would
 * pass for a matcher, a DOM node or a React element.
 */
const PROBED = /^(asymmetricMatch|toJSON|nodeType|tagName|hasAttribute|_isMockFunction|\$\$typeof|@@.*)$/;

/** Every function inherits these, but an interface is more likely to mean methods of its own by them. */
const FUNCTION_MEMBERS: readonly Name[] = ['apply', 'bind', 'call', 'name', 'length', 'arguments', 'caller'];

/** An iterable mock is empty until it is stubbed. Test runners iterate it to compare it, and `undefined` would throw. */
const EMPTY_ITERATORS = new Map<Name, () => unknown>([
  [Symbol.iterator, function* () {}],
  [Symbol.asyncIterator, async function* () {}],
]);

/** The mock for a key. That of a class is an instance of it; any other may stand for a function, so it is one. */
export function mockFor(key: Key, makeFunction: MakeFunction): object {
  const label = `[mock ${nameOf(key)}]`;
  if (!isClass(key)) {
    const callable = makeFunction();
    // The runner's own members, such as mockReturnValue, stay in reach. Its Symbol.dispose would reset the mock.
    const isRunners = (name: Name): boolean =>
      typeof name === 'string' && !FUNCTION_MEMBERS.includes(name) && Reflect.get(callable, name) !== undefined;
    return withMockMembers(callable, label, makeFunction, isRunners, () => false).proxy;
  }
  const prototype = key.prototype as object;
  const methods = methodsOf(prototype);
  // A symbol of its own makes two mocks unequal to a deep comparison, and names the mock in a failure's output.
  const instance = { [Symbol('mock')]: nameOf(key) };
  const isKept = (name: Name): boolean => name === 'constructor' || Object.hasOwn(instance, name);
  const mock = withMockMembers(instance, label, makeFunction, isKept, (name) => methods.includes(name));
  Object.setPrototypeOf(instance, shieldFor(prototype, methods, mock.original));
  return mock.proxy;
}

/**
 * Stands between a mock and the prototype of its class. A spy looks for the member along the prototypes, and calls what
 * it finds: here, that is the mock function.
 */
function shieldFor(prototype: object, methods: readonly Name[], original: (name: Name) => unknown): object {
  return new Proxy(Object.create(prototype) as object, {
    // Node's inspect goes around the mock's own proxy, and would run a getter or a custom inspector of the class.
    get: (_, name) =>
      name === 'constructor' ? prototype.constructor : typeof name === 'symbol' ? undefined : original(name),
    getOwnPropertyDescriptor(_, name) {
      if (name === 'constructor' || (name in Object.prototype && !methods.includes(name))) return undefined;
      if (name in prototype && !methods.includes(name))
        return { get: () => original(name), set() {}, configurable: true };
      const value = original(name);
      return value === undefined ? undefined : { value, writable: true, configurable: true };
    },
  });
}

/** Makes a mock function return `fallback(result)`, through means that every test runner's mocks allow. */
export function withFallback(mock: ReturnType<MakeFunction>, fallback: (result: unknown) => unknown): object {
  return new Proxy(mock, { apply: (target, self, args) => fallback(Reflect.apply(target, self, args)) });
}

/** `original` gives the member that the mock has for a name until the test puts another there. */
function withMockMembers(
  target: object,
  label: string,
  makeFunction: MakeFunction,
  isKept: (name: Name) => boolean,
  isDeclared: (name: Name) => boolean,
): { proxy: object; original: (name: Name) => unknown } {
  // Kept apart from the target, so that reading a member does not change how the mock compares or prints.
  const invented = new Map<Name, unknown>();
  /** The members that the test has put on the target. */
  const given = new Set<Name>();

  function invent(name: Name): unknown {
    if (name === 'then') return undefined;
    if (name === Symbol.toPrimitive) return () => label;
    if (!isDeclared(name)) {
      if (name in Object.prototype) return Reflect.get(Object.prototype, name, target);
      if (typeof name === 'symbol' || PROBED.test(name)) return undefined;
    }
    const empty = EMPTY_ITERATORS.get(name);
    const member = empty ? withFallback(makeFunction(), (result) => result ?? empty()) : makeFunction();
    invented.set(name, member);
    return member;
  }

  function give(name: Name, descriptor: PropertyDescriptor): boolean {
    given.add(name);
    return Reflect.defineProperty(target, name, descriptor);
  }

  const proxy = new Proxy(target, {
    get(_, name, receiver) {
      if (given.has(name)) return Reflect.get(target, name, receiver);
      return invented.get(name) ?? (isKept(name) ? Reflect.get(target, name) : invent(name));
    },
    set(_, name, value, receiver) {
      if (given.has(name) && Reflect.getOwnPropertyDescriptor(target, name)?.set)
        return Reflect.set(target, name, value, receiver);
      // Defined, not assigned, so that no real setter runs.
      return give(name, { value, writable: true, enumerable: true, configurable: true });
    },
    defineProperty: (_, name, descriptor) => give(name, descriptor),
    deleteProperty(_, name) {
      given.delete(name);
      invented.delete(name);
      return Reflect.deleteProperty(target, name);
    },
  });
  return { proxy, original: (name) => invented.get(name) ?? invent(name) };
}
