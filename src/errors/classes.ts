// Messages about a class that nothing binds, or whose parameters nothing describes.
import { complaint, type Complaint } from './raise.js';

export const bindTheClass = (name: string): string =>
  `Decorate ${name} with @Injectable(), or list it among the container's parts. If it is abstract, use bind(${name}).toClass(...).`;

const undescribed = (owner: string, position: string, why: string): Complaint =>
  complaint('MISSING_METADATA', `Nothing says what to inject into ${position} of ${owner}.`, why);

export const noEmittedType = (owner: string, position: string): Complaint =>
  undescribed(
    owner,
    position,
    'No type was emitted for it: the class has no decorator, emitDecoratorMetadata is off, or the compiler (such as ' +
      'esbuild or tsx) emits none.\nName the key: with @Inject(key), or in a list, as in @Injectable({ deps: [...] }).',
  );

export const erasedType = (owner: string, position: string, emitted: string): Complaint =>
  undescribed(
    owner,
    position,
    `Its type was emitted as ${emitted}, as happens to interfaces, unions, primitives and circular imports.\n` +
      'Name the key with @Inject(key), or with @Inject(() => TheClass) if two files import each other.',
  );

export const shortDeps = (owner: string, position: string): Complaint =>
  undescribed(owner, position, 'Its deps list is too short. Add the dependency, or value(undefined) to pass nothing.');

export const undescribedBase = (owner: string, position: string, base: string): Complaint =>
  undescribed(
    owner,
    position,
    `It inherits the constructor of ${base}, whose parameters nobody described.\n` +
      `Decorate ${base} with @Injectable(), or say deps: [] for ${owner}.`,
  );
