// A part that serves keys from another container.
import { wrongArgument } from '../errors/arguments.js';
import { fallbackFailed, fallbackLoop, quotedLoop, quotesLoop } from '../errors/lifecycle.js';
import { bindingRecord, type Binding } from './bindings.js';
import { checkFunction, checkObject } from './checks.js';
import { NONE } from './class-records.js';
import { isFamilyKey, nameOf, token } from './keys.js';
import { isAsyncFunction } from './shared.js';

export interface FallbackSource {
  has(key: unknown): boolean;
  get(key: unknown): unknown;
}

/**
 * Serves the keys that no listed binding does from somewhere else, such as the container that a program is moving from.
 * It comes before the `@Injectable` classes that nobody listed. What `get` returns is never cached or disposed.
 *
 * @example fallback({ has: (key) => old.isRegistered(key, true), get: (key) => old.resolve(key) })
 */
// The other container has a type of key of its own, which the user should not have to cast to.
// eslint-disable-next-line @typescript-eslint/no-explicit-any
export function fallback(source: { has(key: any): boolean; get(key: any): unknown }): Binding {
  checkObject('fallback()', 'the argument', source);
  checkFunction('fallback()', 'has', source.has);
  // Its promise would pass for a yes.
  if (isAsyncFunction(source.has)) throw wrongArgument('fallback()', 'has', 'a function that is not async', source.has);
  checkFunction('fallback()', 'get', source.get);
  /** The keys that the other container is being asked about. It may ask ours in turn. */
  const checking = new Set<unknown>();
  const getting: unknown[] = [];
  const guarded: FallbackSource = {
    has(key) {
      // If each container asks the other, neither has the key.
      if (checking.has(key) || isFamilyKey(key)) return false;
      checking.add(key);
      try {
        return !!source.has(key);
      } catch (cause) {
        throw fallbackFailed(nameOf(key), cause);
      } finally {
        checking.delete(key);
      }
    },
    get(key) {
      if (getting.includes(key)) throw fallbackLoop([...getting.slice(getting.indexOf(key)), key].map(nameOf));
      getting.push(key);
      try {
        return source.get(key);
      } catch (thrown) {
        // Some containers catch our error and throw one of their own, which only quotes it.
        throw quotesLoop(thrown) ? quotedLoop(nameOf(key), thrown) : thrown;
      } finally {
        getting.pop();
      }
    },
  };
  // An older copy of the package takes every part for the binding of a key, and must find one.
  return bindingRecord('fallback', token('fallback()'), 'external', undefined, guarded, NONE);
}
