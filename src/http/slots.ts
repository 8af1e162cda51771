import type { Container } from 'tenon-di';

/** A hidden property of a framework's objects. */
export interface Slot<T> {
  get(carrier: object): T | undefined;
  set(carrier: object, value: T): T;
}

/** The symbol is a registered one, so that the CommonJS build finds what the ESM build attached. */
export function slot<T>(name: string): Slot<T> {
  const key = Symbol.for(`tenon-di.${name}`);
  return {
    get: (carrier) => (carrier as Record<symbol, T | undefined>)[key],
    set: (carrier, value) => ((carrier as Record<symbol, T>)[key] = value),
  };
}

/** The scope of the step that a request has reached. Other installed versions read and write it too. */
export const scopeSlot: Slot<Container> = slot('requestScope');
