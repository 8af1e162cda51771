// One mock: a proxy that makes a mock function for each member that is read.
import { isClass, nameOf } from '../declare/keys.js';
import type { Key } from '../declare/types.js';

/** Returns a new mock function of the user's test runner. */
export type MakeFunction = () => (...args: unknown[]) => unknown;

/**
 * Test runners read these to find out what kind of object they are comparing or printing. A mock that had them would
 * pass for a matcher, a DOM node or a React element.
 */
const PROBED = /^(asymmetricMatch|toJSON|nodeType|tagName|hasAttribute|_isMockFunction|\$\$typeof|@@.*)$/;

/** Every function inherits these, but an interface is more likely to mean methods of its own by them. */
const FUNCTION_MEMBERS: readonly (string | symbol)[] = [
  'apply',
  'bind',
  'call',
  'name',
  'length',
  'arguments',
  'caller',
];

/** An iterable mock is empty until it is stubbed. Test runners iterate it to compare it, and `undefined` would throw. */
const EMPTY_ITERATORS = new Map<string | symbol, () => unknown>([
  [Symbol.iterator, function* () {}],
  [Symbol.asyncIterator, async function* () {}],
]);

/** The mock for a key. That of a class is an instance of it; any other may stand for a function, so it is one. */
export function mockFor(key: Key, makeFunction: MakeFunction): object {
  const label = `[mock ${nameOf(key)}]`;
  if (!isClass(key)) {
    const callable = makeFunction();
    // The runner's own members, such as mockReturnValue, stay in reach. Its Symbol.dispose would reset the mock.
    const isRunners = (name: string | symbol): boolean =>
      typeof name === 'string' && !FUNCTION_MEMBERS.includes(name) && Reflect.get(callable, name) !== undefined;
    return withMockMembers(callable, label, makeFunction, isRunners, () => false);
  }
  const prototype = key.prototype as object;
  // A symbol of its own makes two mocks unequal to a deep comparison, and names the mock in a failure's output.
  const instance = Object.create(prototype, { [Symbol('mock')]: { value: nameOf(key), enumerable: true } }) as object;
  const isKept = (name: string | symbol): boolean => name === 'constructor' || Object.hasOwn(instance, name);
  return withMockMembers(instance, label, makeFunction, isKept, (name) => declaresMethod(prototype, name));
}

/** Makes a mock function return `fallback(result)`, through means that every test runner's mocks allow. */
export function withFallback(mock: ReturnType<MakeFunction>, fallback: (result: unknown) => unknown): object {
  return new Proxy(mock, { apply: (target, self, args) => fallback(Reflect.apply(target, self, args)) });
}

function withMockMembers(
  target: object,
  label: string,
  makeFunction: MakeFunction,
  isKept: (name: string | symbol) => boolean,
  isDeclared: (name: string | symbol) => boolean,
): object {
  // Kept apart from the target, so that reading a member does not change how the mock compares or prints.
  const invented = new Map<string | symbol, unknown>();
  /** The members that the test has put on the target. */
  const given = new Set<string | symbol>();

  function invent(name: string | symbol): unknown {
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

  function give(name: string | symbol, descriptor: PropertyDescriptor): boolean {
    given.add(name);
    return Reflect.defineProperty(target, name, descriptor);
  }

  return new Proxy(target, {
    get(_, name, receiver) {
      if (given.has(name)) return Reflect.get(target, name, receiver);
      return invented.get(name) ?? (isKept(name) ? Reflect.get(target, name) : invent(name));
    },
    // Defined, not assigned, so that no real setter runs.
    set: (_, name, value) => give(name, { value, writable: true, enumerable: true, configurable: true }),
    defineProperty: (_, name, descriptor) => give(name, descriptor),
    deleteProperty(_, name) {
      given.delete(name);
      invented.delete(name);
      return Reflect.deleteProperty(target, name);
    },
  });
}

/** Whether a class or one of its bases has this method, found without running a getter. */
function declaresMethod(prototype: object | null, name: string | symbol): boolean {
  for (; prototype && Object.getPrototypeOf(prototype); prototype = Object.getPrototypeOf(prototype) as object | null) {
    const descriptor = Object.getOwnPropertyDescriptor(prototype, name);
    if (descriptor) return typeof descriptor.value === 'function';
  }
  return false;
}
