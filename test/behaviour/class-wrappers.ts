// The ways in which other libraries' class decorators replace a class. They work as legacy and as standard decorators.
import { deprecate } from 'node:util';

const reflect = Reflect as any;

function wrapperOf(Original: any): any {
  function Wrapper(...args: unknown[]) {
    return Reflect.construct(Original, args, new.target);
  }
  Wrapper.prototype = Original.prototype;
  return Wrapper;
}

export const wrappers: Record<string, (Original: any, context?: unknown) => any> = {
  'a subclass': (Original) => class extends Original {},
  'a subclass that passes its arguments on': (Original) =>
    class Logged extends Original {
      constructor(...args: unknown[]) {
        super(...args);
      }
    },
  'a subclass with a copy of the metadata': (Original) => {
    class Copy extends Original {}
    for (const key of reflect.getOwnMetadataKeys(Original)) {
      reflect.defineMetadata(key, reflect.getOwnMetadata(key, Original), Copy);
    }
    return Copy;
  },
  'a wrapper function': wrapperOf,
  'a wrapper function that claims the prototype': (Original) => {
    const Wrapper = wrapperOf(Original);
    Wrapper.prototype.constructor = Wrapper;
    return Wrapper;
  },
  'a wrapper function with a derived prototype': (Original) => {
    const Wrapper = wrapperOf(Original);
    Wrapper.prototype = Object.create(Original.prototype);
    return Wrapper;
  },
  'a Proxy': (Original) => new Proxy(Original, {}),
  "Node's util.deprecate": (Original) => {
    process.noDeprecation = true;
    return deprecate(Original, 'Use another class.');
  },
};
