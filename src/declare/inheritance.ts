// Decides whether a subclass takes the parameters of its base.
import { hasDefault, isLowered, isRest, reachesSuper, readFunction } from './function-source.js';
import type { Class } from './types.js';

/** What compilers emit for a type that is no class. */
const ERASED = new Set<unknown>([Object, String, Number, Boolean, Symbol, BigInt, Function, Array, Promise]);

/** Whether an emitted type says what to inject. */
export const isTelling = (type: unknown): type is Class =>
  typeof type === 'function' && type.prototype !== undefined && !ERASED.has(type);

const ERRORS: readonly unknown[] = [Error, EvalError, RangeError, ReferenceError, SyntaxError, TypeError, URIError];

/**
 * Whether this is one of the platform's classes that has a parameter but needs no argument. Node's are known by their
 * own statics, so that none is imported and a user's class of the same name is not mistaken for one.
 */
export function isPlatformBase(type: Class): boolean {
  const { EventEmitter, Stream } = type as { EventEmitter?: unknown; Stream?: Record<string, unknown> };
  return ERRORS.includes(type) || EventEmitter === type || Stream?.[type.name] === type;
}

/**
 * Whether a subclass whose `length` is 0 passes its arguments on to its base. `types` are those emitted for its own
 * constructor. Undefined if it has been compiled so far down that its text cannot tell.
 */
export function inheritsParameters(type: Class, types: readonly unknown[] | undefined): boolean | undefined {
  const source = readFunction(type);
  if (!source) return !types;
  const { parameters } = source;
  if (types) return parameters.every(isRest) && !types.some(isTelling) && reachesSuper(source);
  if (!parameters.length || !parameters.every(hasDefault)) return true;
  return parameters.some(isLowered) ? undefined : reachesSuper(source);
}
