// What the linker asks about a class, apart from its parameters and members.
import { bindASubclass, bindTheClass } from '../errors/classes.js';
import { baseOf, recordOf, type Member } from './class-records.js';
import { nameOf } from './keys.js';
import type { LifetimeRecord } from './scopes.js';
import { isAsyncFunction } from './shared.js';
import type { Class } from './types.js';

/** Whether any container may build this key without a binding. */
export const isInjectable = (key: unknown): boolean =>
  typeof key === 'function' && !!recordOf(key as Class)?.injectable;

/** The lifetime that `@Injectable` gave the class. */
export const declaredLifetime = (target: Class): LifetimeRecord | undefined => recordOf(target)?.lifetime;

/** Where the class is declared, as `src/orders.ts:12`, if the build plugin has recorded it. */
export const declaredPlace = (target: Class): string | undefined => recordOf(target)?.place;

/** Whether a hook is declared `async` in the class that has the last word on it. */
export function isAsyncHook(target: Class, { access, isAsync, name }: Member): boolean {
  if (access) return !!isAsync;
  // An auto-bound method is a getter that binds to whatever reads it. That must not be the prototype itself.
  const reader = Object.create(target.prototype as object) as Record<string | symbol, unknown>;
  return isAsyncFunction(reader[name!]);
}

/** How to mend a class that is asked for and that nothing binds. */
export function adviceForUnbound(target: Class): string {
  const name = nameOf(target);
  if (recordOf(target)?.abstract) return bindASubclass(name);
  let base = baseOf(target);
  while (base && !isInjectable(base)) base = baseOf(base);
  return bindTheClass(name, base && nameOf(base));
}
