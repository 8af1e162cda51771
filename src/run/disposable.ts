// Finds an object's own way to be disposed.
import type { Callback } from '../declare/bindings.js';
import { ASYNC_DISPOSE, DISPOSE } from '../declare/shared.js';

export function methodAt(object: unknown, name: string | symbol): Callback | undefined {
  try {
    const method = (object as Record<string | symbol, unknown>)[name];
    return typeof method === 'function' ? (method as Callback) : undefined;
  } catch {
    // A proxy that throws on unknown properties.
    return undefined;
  }
}

/** The first that the object has of `Symbol.asyncDispose`, `Symbol.dispose` and `dispose()`. */
export function disposerOf(object: unknown): Callback | undefined {
  const methods = object as Record<string | symbol, unknown>;
  try {
    // Spelt out, since a read of a fixed name is several times faster than `methodAt`.
    let method = methods[ASYNC_DISPOSE];
    if (typeof method !== 'function') method = methods[DISPOSE];
    if (typeof method !== 'function') method = methods.dispose;
    return typeof method === 'function' ? (method as Callback) : undefined;
  } catch {
    return methodAt(object, DISPOSE) ?? methodAt(object, 'dispose');
  }
}
