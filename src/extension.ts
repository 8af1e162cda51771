// What other entry points need and the public API cannot do. All of it works with any copy of the core, so this file is
// bundled into the entry that imports it and is not exported.
import type { Container, Dep, Injection, Key, Part, Provider, Resolved } from 'tenon-di';
import type { BindingRecord } from './declare/bindings.js';
import type { DepRecord } from './declare/dependencies.js';
import { BEGIN_WORK, EXPECT_WORK, type Work } from './declare/work.js';

export type { Work };

/** A provider that asks the container that `find` returns at each call. Unlike other edges, it may lead a singleton to a scope. */
export function inCurrentScope<D extends Dep>(dep: D, find: () => Container): Injection<Provider<Resolved<D>>> {
  const provider: Provider<unknown> = { get: () => find().get(dep), getAsync: async () => find().getAsync(dep) };
  const record: DepRecord = { '~dep': 'current', inner: dep, adapt: () => provider };
  return record as never;
}

/**
 * A part that makes whatever is not explicitly bound resolve to the constant that `supply` returns: for a factory or a
 * collection, the whole of it. Marks without an interceptor are let through.
 */
export function standIns(
  supply: (key: Key, how: 'key' | 'factory' | 'asyncFactory' | 'all' | 'byName') => unknown,
): Part {
  const record: Partial<BindingRecord> = { '~part': 'binding', verb: 'standIn', payload: supply };
  return record as Part;
}

/**
 * Makes a scope a unit of work, which `stop()` waits for until it has ended. `describe` says what it is, should `stop()`
 * cut it off. `onError` gets what rollbacks and disposal throw.
 */
export function beginWork(scope: Container, describe: () => string, onError: (error: unknown) => void): Work {
  const begin = (scope as Partial<Container>)[BEGIN_WORK];
  if (begin) return begin.call(scope, describe, onError);
  // An older copy of the core has no hooks to call.
  let ending: Promise<void> | undefined;
  const nothing = (): undefined => undefined;
  return {
    needsSettling: false,
    commit: nothing,
    rollBack: nothing,
    end: () => (ending ??= scope.dispose().catch(onError)),
  };
}

/** Makes `stop()` wait for a request that has no scope yet, until the function that this returns is called. */
export const expectWork = (container: Container, describe: () => string): (() => void) =>
  (container as Partial<Container>)[EXPECT_WORK]?.(describe) ?? (() => {});
