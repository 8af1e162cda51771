// What the class of a finished object means for it. Only a class binding tells that class in advance.
import { classOf, membersOf, NONE } from '../../declare/class-records.js';
import { shared } from '../../declare/shared.js';
import { linkLateWeaving } from '../../graph/link/link.js';
import { weavesLate } from '../../graph/node-facts.js';
import type { ServiceNode } from '../../graph/node.js';
import type { Profile, ServiceResolver } from '../state/scope.js';

function newProfile(node: ServiceNode, prototype: object | null): Profile {
  const type = classOf(prototype);
  return {
    prototype,
    members: type ? membersOf(type) : NONE,
    lateWeaving: shared.weaver && weavesLate(node) ? linkLateWeaving(node, prototype) : undefined,
  };
}

export function profileOf(resolver: ServiceResolver, object: object): Profile {
  const prototype = Object.getPrototypeOf(object) as object | null;
  const latest = resolver.profile;
  if (latest === undefined) return (resolver.profile = newProfile(resolver.node, prototype));
  if (latest.prototype === prototype) return latest;
  const profiles = (resolver.profiles ??= new WeakMap()).set(latest.prototype ?? resolver, latest);
  return (resolver.profile = profiles.get(prototype ?? resolver) ?? newProfile(resolver.node, prototype));
}

export const isIntercepted = (resolver: ServiceResolver, value: unknown): boolean =>
  shared.weaver !== undefined &&
  typeof value === 'object' &&
  value !== null &&
  profileOf(resolver, value).lateWeaving !== undefined;
