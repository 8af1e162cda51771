// Finds the methods of a class, also those that an auto-bind decorator has turned into getters.
import { classOf, originalOf, parentOf } from './class-records.js';
import { sourceOf, startsFunction, tokenize, type Group } from './source-tokens.js';

type Name = string | symbol;

/** The members that the text of a class declares as methods, and not also as accessors. */
function methodsInSource(type: object): Set<unknown> {
  const tokens = tokenize(sourceOf(type));
  const body = tokens[0] === 'class' ? (tokens.at(-1) as Group) : [];
  const methods = new Set<unknown>();
  const accessors: unknown[] = [];
  body.forEach((token, i) => {
    if (typeof token !== 'string' || !startsFunction(body, i + 1) || body[i - 1] === 'static') return;
    const name = token.replace(/^["']|["']$/g, '');
    if (body[i - 1] === 'get' || body[i - 1] === 'set') accessors.push(name);
    else methods.add(name);
  });
  for (const name of accessors) methods.delete(name);
  return methods;
}

const written = new WeakMap<object, Set<unknown>>();

/** Whether the user wrote a method where `prototype` has this getter. Running it to find out could do harm. */
function wasMethod(prototype: object, name: Name, getter: () => unknown): boolean {
  // Compilers emit a return type for methods alone, and the engine names a getter that was written as one.
  if (Reflect.hasOwnMetadata('design:returntype', prototype, name)) return true;
  const type = Object.hasOwn(prototype, 'constructor') && classOf(prototype);
  if (!type || getter.name.startsWith('get ')) return false;
  if (!written.has(prototype)) written.set(prototype, methodsInSource(originalOf(type)));
  return written.get(prototype)!.has(name);
}

/** The methods that an object with this prototype has, without those of `Object`. */
export function methodsOf(prototype: object | null): Name[] {
  const isMethod = new Map<Name, boolean>([['constructor', false]]);
  for (let owner = prototype ?? undefined; owner && Reflect.getPrototypeOf(owner); owner = parentOf(owner)) {
    for (const name of Reflect.ownKeys(owner)) {
      if (isMethod.has(name)) continue;
      const { value, get } = Reflect.getOwnPropertyDescriptor(owner, name)!;
      isMethod.set(name, get ? wasMethod(owner, name, get) : typeof value === 'function');
    }
  }
  return [...isMethod.keys()].filter((name) => isMethod.get(name));
}
