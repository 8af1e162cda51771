// Follows a class through other libraries' decorators, which may return a subclass, a wrapper function or a Proxy.
import { recordFor } from './class-records.js';
import { isClass } from './keys.js';
import { shared } from './shared.js';

/** Lets what a class decorator returned take the place of the class that it was given. */
export function noteReplacement(target: unknown, result: unknown): void {
  if (result === target || !isClass(result) || !isClass(target)) return;
  // A base that is returned in its subclass's place remains a class of its own.
  if (Object.prototype.isPrototypeOf.call(result.prototype, target.prototype as object)) return;
  const { injectable, abstract, lifetime, place, ...signature } = recordFor(target);
  const record = recordFor(result);
  const isWrapper = result.prototype === target.prototype;
  // A subclass may come with a constructor of its own, which the decorator has described.
  const isDescribed = record.deps ?? record.injected ?? (!isWrapper && record.types && result.length);
  if (!isDescribed) Object.assign(record, signature);
  // Older copies of the package look for members by class alone, and would build this one without its guards.
  const members = isWrapper && shared.members.get(target);
  if (members) shared.members.set(result, members);
  record.injectable ||= injectable;
  record.abstract = abstract;
  record.lifetime = lifetime ?? record.lifetime;
  record.place = place;
}

type Decorate = (decorators: ClassDecorator[], target: object, member?: unknown, descriptor?: unknown) => unknown;

const watched =
  (decorator: ClassDecorator): ClassDecorator =>
  (target) => {
    const result = decorator(target);
    if (result) noteReplacement(target, result);
    return result;
  };

/**
 * Learns of each class that a legacy decorator replaces, which nothing else tells from a subclass that the user wrote.
 * A decorator factory calls this just before its class is decorated, since a polyfill that loads later undoes it.
 */
export function watchClassDecorators(): void {
  const host = Reflect as unknown as { decorate: Decorate & { '~watching'?: true } };
  const { decorate } = host;
  // The mark is for other copies of the package, which would otherwise take turns to wrap each other.
  if (decorate['~watching']) return;
  const watching: Decorate = (decorators, target, member, descriptor) =>
    decorate(member === undefined ? decorators.map(watched) : decorators, target, member, descriptor);
  Reflect.set(host, 'decorate', Object.assign(watching, { '~watching': true }));
}
