// A proxy that stands in for an object which is somewhere else, or not built yet.
import { STAND_IN } from './shared.js';

type Method = (...args: unknown[]) => unknown;

/**
 * Forwards everything to `real()`. Methods run on the real object, so its `#private` members work.
 * `prototype` answers `instanceof` and `then` without asking for the object; `replace` can swap a method.
 */
export function forwardTo(
  real: () => object,
  prototype?: object,
  replace?: (name: string | symbol, method: Method) => Method | undefined,
): object {
  const methods = new Map<string | symbol, [original: Method, bound: Method]>();
  let reached = false;
  const reach = (): object => {
    const target = real();
    reached = true;
    return target;
  };
  // The proxy's own target stays empty: a frozen one would forbid answering with bound methods.
  const proxy: object = new Proxy(
    {},
    {
      get(_, name) {
        // Without this, returning the proxy from an async function would build the service.
        if (name === 'then' && !reached && !(prototype && name in prototype)) return undefined;
        const target = reach();
        const found: unknown = Reflect.get(target, name);
        if (typeof found !== 'function' || name === 'constructor') return found;
        const method = found as Method;
        if (methods.get(name)?.[0] !== method) {
          const run = replace?.(name, method) ?? method;
          const apply = (_: unknown, self: unknown, args: unknown[]): unknown => {
            const result = run.apply(self === proxy ? target : self, args);
            // A chain of calls must not lead past the replaced methods.
            return replace && result === target ? proxy : result;
          };
          // A proxy, not bind(): a function that is data, such as a class or a mock, keeps its properties.
          const bound = new Proxy<Method>(run, { apply });
          methods.set(name, [method, bound]);
        }
        return methods.get(name)![1];
      },
      set: (_, name, value) => Reflect.set(reach(), name, value),
      has: (_, name) => name === STAND_IN || name in reach(),
      deleteProperty: (_, name) => Reflect.deleteProperty(reach(), name),
      defineProperty: (_, name, descriptor) => Reflect.defineProperty(reach(), name, descriptor),
      ownKeys: () => Reflect.ownKeys(reach()),
      getPrototypeOf: () => (!reached && prototype) || Reflect.getPrototypeOf(reach()),
      getOwnPropertyDescriptor(_, name) {
        const descriptor = Reflect.getOwnPropertyDescriptor(reach(), name);
        return descriptor && { ...descriptor, configurable: true };
      },
    },
  );
  return proxy;
}

export const standInFor = (handle: { get(): unknown }, prototype: object | undefined): object =>
  forwardTo(() => Object(handle.get()) as object, prototype);
