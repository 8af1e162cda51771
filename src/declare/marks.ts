// Keeps the marks of standard decorators within reach of an instance's prototype, which is all that the weaver is given.
import { fileMembers, memberLists } from './class-records.js';
import { shared } from './shared.js';

/** The metadata objects of the classes that are being watched. One initializer for each class is enough. */
const watched = new WeakSet<object>();

/**
 * If a class decorator returns a wrapper function, the metadata goes onto that, and no instance leads there.
 * `@Injectable` mends this, but a class that a factory builds need not have it, and its guards must hold all the same.
 */
export function keepMarksInReach(context: ClassDecoratorContext | ClassMethodDecoratorContext): void {
  const metadata = context.metadata!;
  if (watched.has(metadata)) return;
  watched.add(metadata);
  if (context.kind === 'class') {
    return context.addInitializer?.(function () {
      fileMembers(this, this.prototype as object);
    });
  }
  const members = shared.members.get(metadata)!;
  let checked: unknown;
  context.addInitializer?.(function () {
    let prototype = Object.getPrototypeOf(this) as object | null;
    if (prototype === checked) return;
    checked = prototype;
    if (memberLists(prototype).includes(members)) return;
    while (prototype && !Object.hasOwn(prototype, context.name))
      prototype = Object.getPrototypeOf(prototype) as object | null;
    if (prototype) shared.members.set(prototype, members);
  });
}
