// Messages about a class that nothing binds, or whose parameters nothing describes.
import { complaint, type Complaint } from './raise.js';

/** `base` is an `@Injectable` class that this one extends, and that a decorator may have replaced with it. */
export const bindTheClass = (name: string, base?: string): string =>
  (base ? `If another decorator has replaced ${base} with this subclass, put @Injectable() on top of it.\n` : '') +
  `Decorate ${name} with @Injectable(), or list it among the container's parts. If it is abstract, use bind(${name}).toClass(...).` +
  ` To do without it, ask for optional(${name}).`;

export const bindASubclass = (name: string): string =>
  `${name} is abstract. Use bind(${name}).toClass(...), or ask for optional(${name}).`;

const undescribed = (owner: string, position: string, why: string): Complaint =>
  complaint('MISSING_METADATA', `Nothing says what to inject into ${position} of ${owner}.`, why);

/** `role` is that of the field or method, and undefined for a constructor. */
export const noEmittedType = (owner: string, position: string, role?: string): Complaint =>
  undescribed(
    owner,
    position,
    'No type was emitted for it: the class has no decorator, emitDecoratorMetadata is off, or the compiler (such as ' +
      'esbuild or tsx) emits none.\nThe build plugin reads it from any file that mentions tenon-di.\nName the key: with @Inject(key)' +
      (role === 'field' ? '.' : `, or in a list, as in @Inject${role ? '' : 'able'}({ deps: [...] }).`),
  );

export const erasedType = (owner: string, position: string, emitted: string, role?: string): Complaint =>
  undescribed(
    owner,
    position,
    `Its type was emitted as ${emitted}, as happens to interfaces, unions, primitives and circular imports.\n` +
      'Name the key with @Inject(key), or with @Inject(() => TheClass) if two files import each other.' +
      (role === 'field' ? '' : ' To pass nothing, use @Inject(value(undefined)).'),
  );

export const shortDeps = (owner: string, position: string): Complaint =>
  undescribed(owner, position, 'Its deps list is too short. Add the dependency, or value(undefined) to pass nothing.');

export const undescribedBase = (owner: string, position: string, base: string): Complaint =>
  undescribed(
    owner,
    position,
    `It inherits the constructor of ${base}, whose parameters nobody described.\n` +
      `Decorate ${base} with @Injectable({ abstract: true }), and add deps there if no types are emitted. ` +
      `Or list the deps of ${owner}: deps: [] passes nothing.`,
  );

export const unreadableConstructor = (owner: string, position: string, subclass: string): Complaint =>
  undescribed(
    owner,
    position,
    `The defaults of ${subclass} were compiled away, so it may or may not take the parameters of its base.\n` +
      `List the deps of ${owner}: deps: [] passes nothing.`,
  );

/** The container reports this as the cause of `CREATION_FAILED`. */
export const lockedMethod = (owner: string, method: string): TypeError =>
  new TypeError(
    `${method}() of ${owner} cannot be redefined, so it cannot be intercepted in place. ` +
      'Bind the object with toValue(), and use the proxy that get() returns.',
  );
