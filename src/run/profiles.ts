// What the class of a finished object means for it. Only a class binding tells that class in advance.
import { classOf, membersOf, NONE, withRole, type Member } from '../declare/class-records.js';
import { shared } from '../declare/shared.js';
import { weavesLate } from '../graph/expand-services.js';
import { linkLateWeaving } from '../graph/link.js';
import type { Node } from '../graph/node.js';
import type { Routine } from './routine.js';

export interface Profile {
  readonly prototype: object | null;
  /** The `@PreDestroy` methods, base first. */
  readonly destroyers: readonly Member[];
  /** Present if such objects are intercepted, and linking could not know it. */
  readonly twin: Node | undefined;
}

function study(node: Node, prototype: object | null): Profile {
  const type = classOf(prototype);
  return {
    prototype,
    destroyers: type ? withRole(membersOf(type), 'destroy') : NONE,
    twin: shared.weaver && weavesLate(node) ? linkLateWeaving(node, prototype) : undefined,
  };
}

export function profileOf(routine: Routine, prototype: object | null): Profile {
  const latest = routine.profile;
  if (latest === undefined) return (routine.profile = study(routine.node, prototype));
  if (latest.prototype === prototype) return latest;
  const profiles = (routine.profiles ??= new WeakMap()).set(latest.prototype ?? routine, latest);
  return (routine.profile = profiles.get(prototype ?? routine) ?? study(routine.node, prototype));
}

export const isIntercepted = (routine: Routine, value: unknown): boolean =>
  shared.weaver !== undefined &&
  typeof value === 'object' &&
  value !== null &&
  profileOf(routine, Object.getPrototypeOf(value) as object | null).twin !== undefined;
