// Classes as ordinary programs have them: wrapped by other libraries, with default values, or under an abstract base.
import * as di from 'tenon-di';
import type { ClassSpec, Wrapper } from './app.js';

export const wrappers: Record<Wrapper, (Original: any) => any> = {
  subclass: (Original) => class extends Original {},
  proxy: (Original) => new Proxy(Original, {}),
  function(Original) {
    function Wrapper(...args: unknown[]) {
      return Reflect.construct(Original, args, new.target);
    }
    Wrapper.prototype = Original.prototype;
    return Wrapper;
  },
};

/** A class of the shape that `described` calls for. It hands each instance and its arguments to `construct`. */
export function classWith(
  name: string,
  Root: any,
  described: ClassSpec['described'],
  construct: (thing: any, args: unknown[]) => void,
): any {
  class Base extends Root {
    constructor(...args: unknown[]) {
      super();
      if (described !== 'types' && described !== 'ownDefaults') construct(this, args);
    }
  }
  const Class =
    described === 'types' || described === 'ownDefaults'
      ? class extends Base {
          // There are as many as the longest list has. `arguments` shows which of them were passed.
          constructor(_a = 1, _b = 2, _c = 3, _d = 4, _e = 5) {
            super();
            // eslint-disable-next-line prefer-rest-params
            construct(this, [...arguments]);
          }
        }
      : class extends Base {};
  Class.prototype.work = () => [];
  return Object.defineProperty(Class, 'name', { value: name });
}

/** Applies the class decorators as tsc's output does. `layers` are the class and what the two wrappers return for it. */
export function decorated(
  [written, inner, outer]: any[],
  spec: ClassSpec,
  deps: di.Dep[],
  lifetime: di.Lifetime | undefined,
  keyOf: (name: string) => unknown,
) {
  const { injectable, described } = spec;
  const onBase = { abstractBase: deps, ownDefaults: ['nothing binds this'] }[described as string];
  if (onBase) di.Injectable({ abstract: true, deps: onBase })(Object.getPrototypeOf(written));

  const own = di.Injectable(injectable ? { lifetime, deps: described ? undefined : deps } : { abstract: true });
  const decorators: any[] = [() => outer, own, () => inner];
  if (described === 'types') {
    const named = deps.slice(0, -2);
    const types = [...named.map(() => Object), Number, keyOf((spec.deps.at(-1) as { key: string }).key)];
    const inject = named.map((dep, index) => (target: any) => di.Inject(dep)(target, undefined, index));
    decorators.push(...inject, Reflect.metadata('design:paramtypes', types));
  }
  Reflect.decorate(decorators, written);
}
