// Reads forward references: arrows, and the records of forward().
import { kindOf, type DepRecord } from './dependencies.js';
import { isKey } from './keys.js';

/** A forward reference that threw, or gave something other than a key. */
export class BrokenForward {
  constructor(readonly details?: { cause: unknown }) {}
}

/** The key that a forward reference leads to. Any other dependency is returned as it is. */
export function followForward(dep: unknown): unknown {
  const isArrow = typeof dep === 'function' && dep.prototype === undefined;
  if (!isArrow && kindOf(dep) !== 'forward') return dep;
  try {
    const key = ((isArrow ? dep : (dep as DepRecord).inner) as () => unknown)();
    return isKey(key) ? key : new BrokenForward();
  } catch (cause) {
    return new BrokenForward({ cause });
  }
}
