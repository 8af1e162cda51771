import type { Container } from 'tenon-di';

/** The part of AsyncLocalStorage that is used. It is spelt out so that this file needs nothing from Node. */
export interface Store {
  run<R>(scope: Container, action: () => R): R;
  getStore(): Container | undefined;
}

// Each entry point of each build carries its own copy of this file. With a module-level variable, a scope that
// tenon-di/express entered would be invisible to tenon-di/ambient.
const slot: unique symbol = Symbol.for('tenon-di.ambient');
const shared = globalThis as { [slot]?: Store };

/** The store of this process, if some entry point has made it. */
export function existingStore(): Store | undefined {
  return shared[slot];
}

/** The store of this process, made on first use. */
export function sharedStore(Storage: new () => Store): Store {
  return (shared[slot] ??= new Storage());
}
