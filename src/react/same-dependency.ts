import type { DepRecord } from '../declare/dependencies.js';

/** Whether two lists are as long as each other, and `same` holds at each position. */
export const sameItems = (a: readonly unknown[], b: readonly unknown[], same = Object.is): boolean =>
  a.length === b.length && a.every((item, index) => same(item, b[index]));

/**
 * Whether two dependencies ask for the same thing. One that is written in a component, such as `optional('Theme')` or
 * `() => Store`, is a new object at each render.
 */
export function sameDependency(first: unknown, second: unknown): boolean {
  if (first === second) return true;
  const [a, b] = [followForward(first), followForward(second)];
  if (!isInjection(a) || !isInjection(b)) return a === b;
  if (a['~dep'] !== b['~dep']) return false;
  if (a['~dep'] === 'value') return Object.is(a.inner, b.inner);
  return sameItems(operandsOf(a), operandsOf(b), sameDependency);
}

/** All that a record is made from, such as the class and the list of `factory(C, deps)`. `adapt` may be a new closure. */
const operandsOf = (record: DepRecord): unknown[] =>
  Object.entries(record).flatMap(([property, operand]) => (property === 'adapt' ? [] : operand));

function isInjection(dep: unknown): dep is DepRecord {
  return typeof dep === 'object' && dep !== null && '~dep' in dep && dep['~dep'] !== 'token';
}

function followForward(dep: unknown): unknown {
  const isArrow = typeof dep === 'function' && dep.prototype === undefined;
  const read = isArrow ? dep : isInjection(dep) && dep['~dep'] === 'forward' && dep.inner;
  try {
    return read ? (read as () => unknown)() : dep;
  } catch {
    // The container reports a reference that cannot be read, and says how to mend it.
    return dep;
  }
}
