// The two things that other entry points need and the public API cannot do. Both are plain data, which any copy of the
// core accepts, so this file is bundled into the entry that imports it and is not exported.
import type { Container, Dep, Injection, Key, Part, Provider, Resolved } from 'tenon-di';
import type { BindingRecord } from './declare/bindings.js';
import type { DepRecord } from './declare/dependencies.js';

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
