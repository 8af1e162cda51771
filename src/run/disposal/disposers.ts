// Finds an object's own way to be disposed, and calls hooks.
import type { Callback } from '../../declare/bindings.js';
import { callMember } from '../../declare/class-records.js';
import { ASYNC_DISPOSE, DISPOSE, isAsyncFunction, shared } from '../../declare/shared.js';
import type { DisposalEntry, Hook } from '../state/records.js';

type Methods = Record<string | symbol, unknown>;

/**
 * A proxy may deny a method to `in` and still have it, since it forwards to an object that does. But if it also answers
 * to a name that nobody has, as the client of an RPC library does, a call would go out as a request.
 */
const isReal = (object: Methods, name: string | symbol): boolean => name in object || !object['~no such method'];

function methodAt(object: unknown, name: string | symbol): Callback | undefined {
  let method: unknown;
  try {
    method = (object as Methods)[name];
    if (typeof method !== 'function' || !isReal(object as Methods, name)) return undefined;
  } catch {
    // A proxy that throws on unknown properties.
  }
  return method as Callback | undefined;
}

/** The first that the object has of `Symbol.asyncDispose`, `Symbol.dispose` and `dispose()`. */
function disposerOf(object: unknown): Callback | undefined {
  try {
    // The usual case is spelt out, since a read of a fixed name is several times faster than `methodAt`.
    const methods = object as Methods;
    if (methods[ASYNC_DISPOSE] === undefined && methods[DISPOSE] === undefined && 'dispose' in methods) {
      const method = methods.dispose;
      return typeof method === 'function' ? (method as Callback) : undefined;
    }
  } catch {
    // As in `methodAt`.
  }
  return methodAt(object, ASYNC_DISPOSE) ?? methodAt(object, DISPOSE) ?? methodAt(object, 'dispose');
}

/** Most objects are not. They are turned away here, so that `disposerOf` sees few classes and stays fast. */
export function isDisposable(object: unknown): boolean {
  try {
    const methods = object as Methods;
    if ((methods[ASYNC_DISPOSE] ?? methods[DISPOSE] ?? methods.dispose) === undefined) return false;
  } catch {
    // As in `methodAt`.
  }
  return disposerOf(object) !== undefined;
}

const ownDisposer = (object: unknown, sync: boolean): Callback | undefined =>
  (sync ? methodAt(object, DISPOSE) : undefined) ?? disposerOf(object);

/** Whether it can be told, without making the call, that it would have to be waited for. */
export function isKnownAsync({ instance, hook }: DisposalEntry): boolean {
  if (hook) return isAsyncFunction(typeof hook === 'object' ? methodAt(instance, hook.name!) : hook);
  return (
    isAsyncFunction(ownDisposer(instance, true)) ||
    (!methodAt(instance, DISPOSE) && !!methodAt(instance, ASYNC_DISPOSE))
  );
}

export const callHook = (instance: unknown, hook: Hook): unknown =>
  typeof hook === 'object' ? callMember(instance, hook) : hook(instance);

export function callEntry({ instance, step, hook }: DisposalEntry, sync: boolean): unknown {
  if (hook === undefined) return ownDisposer(instance, sync)?.call(instance);
  // The option may hand the object back to a pool, which hands it out again.
  if (step === 'dispose' && typeof hook === 'function') shared.claimed.delete(instance as object);
  return callHook(instance, hook);
}
