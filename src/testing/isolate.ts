import {
  Container,
  ContainerError,
  asyncFactory,
  bind,
  bindDefault,
  factory,
  type Class,
  type Dep,
  type Factory,
  type Part,
  type Resolved,
} from 'tenon-di';
import { checkArray, checkFunction, checkObject, checkOptions } from '../declare/checks.js';
import { recordOf } from '../declare/class-records.js';
import { checkClass, isClass, nameOf } from '../declare/keys.js';
import { copyParts } from '../declare/modules.js';
import { isKind } from '../declare/scopes.js';
import { standIns } from '../extension.js';
import { needsAsync, wrongMaker } from './messages.js';
import type { MakeFunction } from './mock.js';
import { Mocks } from './mocks.js';
import type { Mocked } from './types.js';

/** Finds a mock. It throws `INVALID_ARGUMENT` if the key is real, or if nothing in the test depends on it. */
export interface MockOf<F> {
  /** The mock for a string or symbol key, whose type you supply. */
  <T>(key: string | symbol): Mocked<T, F>;
  /** The mock for a class or token, or the mock function for `factory(C)` or `asyncFactory(C)`. */
  <D extends Dep>(dep: D): Mocked<Resolved<D>, F>;
}

/** How to isolate the class `C`. `Fn` is the type of the test runner's function that makes mock functions. */
export interface IsolateOptions<C extends Class, Fn extends () => unknown> {
  /** Returns a new mock function: `vi.fn`, `jest.fn`, or `() => mock.fn()` for node:test. */
  fn: Fn;
  /** Classes, bindings and modules to keep real. What they need is mocked too, unless it is listed. */
  real?: readonly Part[];
  /** Runs before the class is built, to stub what its constructor or init hook calls. */
  prepare?: (mockOf: MockOf<ReturnType<NoInfer<Fn>>>) => unknown;
  /** The arguments for the class's assisted parameters. */
  args?: Parameters<Factory<NoInfer<C>>>;
}

/** A class under test and its mocks. */
export interface Isolated<T, F> extends AsyncDisposable {
  /** The instance under test. */
  readonly unit: T;
  /** Finds the mock that was injected for a key. */
  readonly mockOf: MockOf<F>;
  /** The scope that built the unit, to reach what is real. */
  readonly container: Container;
  /** Disposes the unit and the real services. Mocks are left alone. */
  readonly dispose: () => Promise<void>;
}

/**
 * Builds one class with a mock for each of its dependencies, members and handles included. No dependency is built
 * unless it is listed in `real`.
 *
 * @example
 * const { unit, mockOf } = isolate(Signup, { fn: vi.fn });
 * unit.register('ann@example.com');
 * expect(mockOf(Mailer).send).toHaveBeenCalledOnce();
 */
export function isolate<C extends Class, Fn extends () => unknown>(
  target: C,
  options: IsolateOptions<C, Fn>,
): Isolated<Resolved<C>, ReturnType<Fn>> {
  const bench = setUp('isolate()', target, options, factory);
  const { prepare, args } = options;
  const prepared = prepare?.(bench.mockOf);
  if (prepared instanceof Promise) {
    prepared.catch(ignore);
    throw needsAsync('prepare returned a promise.');
  }
  try {
    const unit = args ? bench.container.get(factory(target))(...args) : bench.container.get(target);
    return { ...bench, unit };
  } catch (error) {
    abandon(bench);
    if (!(error instanceof ContainerError) || error.code !== 'ASYNC_REQUIRED') throw error;
    throw needsAsync(`${error.path.at(-1)} starts asynchronously.`, error);
  }
}

/** Like {@link isolate}, for when the class or a real service starts asynchronously, or `prepare` is async. */
export async function isolateAsync<C extends Class, Fn extends () => unknown>(
  target: C,
  options: IsolateOptions<C, Fn>,
): Promise<Isolated<Awaited<Resolved<C>>, ReturnType<Fn>>> {
  const bench = setUp('isolateAsync()', target, options, asyncFactory);
  const { prepare, args } = options;
  await prepare?.(bench.mockOf);
  try {
    const unit = await (args ? bench.container.get(asyncFactory(target))(...args) : bench.container.getAsync(target));
    return { ...bench, unit };
  } catch (error) {
    await bench.dispose().catch(ignore);
    throw error;
  }
}

type Bench<F> = Omit<Isolated<never, F>, 'unit'>;

/** Links the graph, which makes every mock, but builds nothing. */
function setUp<C extends Class, Fn extends () => unknown>(
  call: string,
  target: C,
  options: IsolateOptions<C, Fn>,
  factoryOf: (target: Class) => Dep,
): Bench<ReturnType<Fn>> {
  checkArguments(call, target, options);
  const { fn, real = [], args } = options;
  const mocks = new Mocks(nameOf(target), fn as MakeFunction);
  const root = new Container([
    standIns((key, how) => mocks.supply(key, how)),
    // A default, so that a test can bind the class itself to give it deps.
    bindDefault<unknown>(target).toSelf(withoutKind(target)),
    ...real.map((part) => (isClass(part) ? bind<unknown>(part).toSelf(withoutKind(part)) : part)),
  ]);
  link(root, args ? factoryOf(target) : target);

  const dispose = (): Promise<void> => root.dispose();
  const mockOf = ((dep: unknown) => mocks.find(dep)) as MockOf<ReturnType<Fn>>;
  return { mockOf, container: root.createScope(), dispose, [Symbol.asyncDispose]: dispose };
}

function link(root: Container, unit: Dep): void {
  try {
    root.verify(unit);
  } catch (error) {
    // A lone problem is reported as get() would report it.
    const problems = error instanceof ContainerError && error.code === 'INVALID_GRAPH' ? error.errors : [];
    throw problems.length === 1 ? problems[0] : error;
  }
}

function checkArguments(call: string, target: unknown, options: unknown): void {
  checkClass(call, 'the target', target);
  checkObject(call, 'the options', options);
  checkOptions(call, options, ['fn', 'real', 'prepare', 'args']);
  const { fn, real, prepare, args } = options as Record<string, unknown>;
  checkFunction(call, 'fn', fn);
  tryOut(call, fn as () => unknown);
  if (prepare !== undefined) checkFunction(call, 'prepare', prepare);
  if (args !== undefined) checkArray(call, 'args', args);
  if (real === undefined) return;
  checkArray(call, 'real', real);
  copyParts(`${call}, in real`, real);
}

/** Mock functions are made on first use, so a wrong `fn` would otherwise fail far away, inside the class under test. */
function tryOut(call: string, fn: () => unknown): void {
  let made;
  try {
    made = fn();
  } catch (cause) {
    throw wrongMaker(call, 'fn threw when it was called with no arguments and no this.', { cause });
  }
  if (typeof made !== 'function') throw wrongMaker(call, 'the result of fn must be a mock function.');
}

/** No scope of any kind is open in a test, so a class that lives in one lives in the test's plain scope. */
const withoutKind = (target: Class): { lifetime: 'scoped' } | undefined =>
  isKind(recordOf(target)?.lifetime) ? { lifetime: 'scoped' } : undefined;

/** Releases the real services of a unit that could not be built. That failure is the one to report. */
const abandon = (bench: Bench<unknown>): void => void bench.dispose().catch(ignore);
const ignore = (): void => {};
