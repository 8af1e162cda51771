// What the linker asks about a class, apart from its parameters and members.
import { bindTheClass } from '../errors/classes.js';
import type { Member } from './class-records.js';
import { nameOf } from './keys.js';
import type { LifetimeRecord } from './scopes.js';
import { isAsyncFunction, shared } from './shared.js';
import type { Class } from './types.js';

/** Whether any container may build this key without a binding. */
export const isInjectable = (key: unknown): boolean => !!shared.classes.get(key as object)?.injectable;

/** The lifetime that `@Injectable` gave the class. */
export const declaredLifetime = (target: Class): LifetimeRecord | undefined => shared.classes.get(target)?.lifetime;

/** Where the class is declared, as `src/orders.ts:12`, if the build plugin has recorded it. */
export const declaredPlace = (target: Class): string | undefined => shared.classes.get(target)?.place;

/** Whether a hook is declared `async` in the class that has the last word on it. */
export const isAsyncHook = (target: Class, { access, isAsync, name }: Member): boolean =>
  access ? !!isAsync : isAsyncFunction((target.prototype as Record<string | symbol, unknown>)[name!]);

/** How to mend a class that is asked for and that nothing binds. */
export const adviceForUnbound = (target: Class): string => bindTheClass(nameOf(target));
