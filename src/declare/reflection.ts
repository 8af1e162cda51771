// Supplies the metadata functions on `Reflect` that compilers call, and reads what they emitted.
import type {} from 'reflect-metadata';
import polyfill from 'reflect-metadata/no-conflict';

const functions = {
  ...polyfill,
  // The polyfill's own defers to `Reflect.metadata`, and so would never return once somebody has wrapped that.
  metadata: (key: unknown, value: unknown) => (target: object, member: string) =>
    Reflect.defineMetadata(key, value, target, member),
};

// A polyfill that was loaded first holds metadata already, and not all of them can hand it over. So it stays.
const hasPolyfill = 'getOwnMetadata' in Reflect;
for (const [name, value] of Object.entries(functions)) {
  const isWanted = !hasPolyfill || (/^(decorate|metadata)$/.test(name) && !(name in Reflect));
  if (isWanted && typeof value === 'function') {
    Object.defineProperty(Reflect, name, { value, writable: true, configurable: true });
  }
}

/** The parameter types that the compiler emitted for a constructor or a method. */
export function emittedTypes(target: object, method?: string | symbol): unknown[] | undefined {
  return Reflect.getOwnMetadata('design:paramtypes', target, method!) as unknown[] | undefined;
}
