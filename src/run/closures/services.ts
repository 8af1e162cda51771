// The closures of the nodes that have a registration.
import type { BindingRecord } from '../../declare/bindings.js';
import type { ClassNode } from '../../graph/node.js';
import { builder, hasOnlyConstructor, plainBuilder } from '../build/builder.js';
import { cached } from '../build/cache.js';
import { cycleBuilder } from '../build/field-cycles.js';
import { isIntercepted } from '../build/profiles.js';
import { scopeAt } from '../state/ancestors.js';
import { newContext, SINGLETON } from '../state/context.js';
import type { Make, Resolver, ServiceResolver } from '../state/scope.js';
import { slotFor } from '../state/slots.js';

export function serviceMaker(resolver: ServiceResolver): Make {
  const { node } = resolver;
  const isPlain = hasOnlyConstructor(node);
  const create = isPlain ? plainBuilder(resolver as Resolver<ClassNode>) : builder(resolver);
  const createWaiting = isPlain && resolver.mayWait ? builder(resolver) : create;
  if (node.lifetime === 'transient') {
    if (create === createWaiting) return create;
    return (scope, context, args) => (context.canWait ? createWaiting : create)(scope, context, args);
  }
  resolver.slot = slotFor(node);
  if (node.lifetime === 'singleton') resolver.innerContext = newContext(SINGLETON, node);
  return node.cycle ? cycleBuilder(resolver) : cached(resolver, resolver.slot, create, createWaiting);
}

/** An input, or a child's value. It is cached only if it needs a proxy for its interceptors. */
export function suppliedMaker(resolver: ServiceResolver): Make {
  const { kind, site, registration } = resolver.node;
  const { level } = site;
  const { position } = registration;
  let intercepted: Make | undefined;
  return (asker, context) => {
    const scope = scopeAt(asker, level);
    const value = kind === 'input' ? scope.slots[position] : (scope.items[position] as BindingRecord).payload;
    return isIntercepted(resolver, value) ? (intercepted ??= serviceMaker(resolver))(scope, context) : value;
  };
}
