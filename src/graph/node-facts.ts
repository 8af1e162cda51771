// Questions about one node that the checker, the reports and the engines all ask.
import { isAsyncHook } from '../declare/class-facts.js';
import type { HookRole } from '../declare/class-records.js';
import type { HandleKind } from '../declare/dependencies.js';
import { nameOf } from '../declare/keys.js';
import { isAsyncFunction } from '../declare/shared.js';
import type { Registration } from './bindings/registration.js';
import type { ClassNode, MemberInjection, Node, RegisteredNode, ServiceNode } from './node.js';

export const depsOf = (node: Node): readonly Node[] => node.deps;

export const registrationOf = (node: Node): Registration | undefined => (node as RegisteredNode).registration;

export const isRegistered = (node: Node): node is RegisteredNode => registrationOf(node) !== undefined;

export const isService = (node: Node): node is ServiceNode => isRegistered(node) && node.kind !== 'alias';

export const isClassNode = (node: Node): node is ClassNode =>
  node.kind === 'class' || node.kind === 'product' || node.kind === 'existing';

export const handleOf = (node: Node): HandleKind | undefined => (node.kind === 'handle' ? node.handle : undefined);

/** Whether it builds nothing when it is injected, and so can break a cycle. */
export const defers = (node: Node): boolean =>
  node.kind === 'handle' && node.handle !== 'optional' && node.handle !== 'all' && node.handle !== 'owned';

/** Whether what it leads to is built in a scope of its own. */
export const opensScope = (node: Node): boolean => handleOf(node) === 'owned' || handleOf(node) === 'runner';

/** Whether it is its only dependency under another name. */
export const forwards = (node: Node): boolean => node.kind === 'alias' || handleOf(node) === 'optional';

/** The node behind any aliases. */
export function sourceOf(node: Node): Node {
  while (forwards(node)) node = node.deps[0]!;
  return node;
}

export const isRootSingleton = (node: Node): boolean => node.lifetime === 'singleton' && node.site.level === 0;

/** Whether paths and pictures show it. */
export const isNamed = (node: Node): boolean =>
  isRegistered(node) || node.kind === 'missing' || node.kind === 'container';

/** What paths and pictures call it. */
export function nodeName({ kind, key }: Node): string {
  const name = nameOf(key);
  return kind === 'wrap' ? `wrap(${name})` : kind === 'interceptor' ? `intercept(${name})` : name;
}

/** What paths and pictures give as its lifetime. */
export function lifetimeLabel({ kind, lifetime }: Node): string {
  if (kind === 'container') return 'value';
  if (['value', 'input', 'alias', 'missing', 'external'].includes(kind)) return kind;
  return typeof lifetime === 'string' ? lifetime : lifetime.name;
}

/** The field or method that the dependency at `index` is for. */
export const injectionAt = (node: Node, index: number): MemberInjection | undefined =>
  isClassNode(node) ? node.injections.find(({ from, to }) => index >= from && index < to) : undefined;

/** Whether the binding or the class has a hook in one of these roles. */
export function hasHook(node: Node, ...roles: HookRole[]): boolean {
  if (!isRegistered(node)) return false;
  const { hooks } = node.registration.binding;
  return roles.some((role) => (hooks && role in hooks) || node.members.some((member) => member.role === role));
}

/** Whether the node is known to be async in itself, whatever it depends on. */
export const isAsync = (node: Node): boolean =>
  isRegistered(node) &&
  (node.kind === 'asyncFactory' ||
    isAsyncFunction(node.registration.binding.init) ||
    node.members.some((member) => member.role === 'init' && isAsyncHook((node as ClassNode).target, member)));

/** Whether only the finished object can tell which interceptors apply to it. */
export const weavesLate = (node: Node): boolean =>
  isService(node) &&
  !isClassNode(node) &&
  node.kind !== 'interceptor' &&
  (node.kind !== 'value' || node.site.level > 0);
