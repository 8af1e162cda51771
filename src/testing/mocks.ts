// The mocks of one test: which have been handed out, and how to find one again.
import { named, type ContainerError, type Key, type Provider } from 'tenon-di';
import { kindOf, type DepRecord } from '../declare/dependencies.js';
import { isKey, nameOf, type TokenRecord } from '../declare/keys.js';
import { wrongArgument } from '../errors/arguments.js';
import { noSuchMock } from './messages.js';
import { mockFor, withFallback, type MakeFunction } from './mock.js';

type How = 'key' | 'factory' | 'asyncFactory' | 'all' | 'byName';

export class Mocks {
  readonly #made: Record<How, Map<unknown, unknown>> = {
    key: new Map(),
    factory: new Map(),
    asyncFactory: new Map(),
    all: new Map(),
    byName: new Map(),
  };
  readonly #makeFunction: MakeFunction;
  readonly #unit: string;

  constructor(unit: string, makeFunction: MakeFunction) {
    this.#unit = unit;
    this.#makeFunction = makeFunction;
  }

  /** What the container injects for a key that is not real: the same thing each time. */
  supply(key: Key, how: How): unknown {
    const made = this.#made[how];
    if (!made.has(key)) made.set(key, this.#make(key, how));
    return made.get(key);
  }

  /** A mock that has been handed out. Refusing any other keeps a test from asserting on a mock that nothing calls. */
  find(dep: unknown): unknown {
    const kind = kindOf(dep);
    const how = kind === 'factory' || kind === 'asyncFactory' ? kind : 'key';
    const key = how === 'key' ? dep : productOf(dep as DepRecord);
    if (!isKey(key)) throw wrongArgument('mockOf()', 'the argument', 'a key, factory(C) or asyncFactory(C)', dep);

    // Behind byName(), the mock for a name is made when that name is first asked for.
    const { base, qualifier } = (kindOf(key) === 'token' ? key : {}) as Partial<TokenRecord>;
    const byName = this.#made.byName.get(base) as ReadonlyMap<string, unknown> | undefined;
    if (typeof qualifier === 'string') byName?.get(qualifier);
    if (this.#made[how].has(key)) return this.#made[how].get(key);
    throw this.#noSuchMock(key, how);
  }

  #make(key: Key, how: How): unknown {
    if (how === 'key') return mockFor(key, this.#makeFunction);
    if (how === 'byName') return new AnyName((name) => this.supply(named(key, name), 'key'));
    const mock = this.supply(key, 'key');
    if (how === 'all') return [mock];
    const orMock = (result: unknown): unknown => (result === undefined ? mock : result);
    const fallback = how === 'factory' ? orMock : (result: unknown) => Promise.resolve(result).then(orMock);
    return withFallback(this.#makeFunction(), fallback);
  }

  #noSuchMock(key: Key, how: How): ContainerError {
    const written = (key: unknown, how: string): string => (how === 'key' ? nameOf(key) : `${how}(${nameOf(key)})`);
    const known = (['key', 'factory', 'asyncFactory'] as const).flatMap((how) =>
      [...this.#made[how].keys()].map((key) => written(key, how)),
    );
    return noSuchMock(written(key, how), nameOf(key), this.#unit, known);
  }
}

/** The class that a factory builds, which may be behind a forward reference. */
function productOf({ inner }: DepRecord): unknown {
  if (isKey(inner)) return inner;
  const read = kindOf(inner) === 'forward' ? (inner as DepRecord).inner : inner;
  return (read as () => unknown)();
}

/** Stands in for `byName(key)`. Nothing says which names exist, so every name does, and is listed once it is used. */
class AnyName extends Map<string, Provider<unknown>> {
  readonly #mockNamed: (name: string) => unknown;

  constructor(mockNamed: (name: string) => unknown) {
    super();
    this.#mockNamed = mockNamed;
  }

  override has(name: string): boolean {
    return typeof name === 'string';
  }

  override get(name: string): Provider<unknown> | undefined {
    if (this.has(name) && !super.has(name)) {
      const mock = this.#mockNamed(name);
      this.set(name, { get: () => mock, getAsync: () => Promise.resolve(mock) });
    }
    return super.get(name);
  }
}
