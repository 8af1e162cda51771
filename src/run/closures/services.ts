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

function creator(resolver: ServiceResolver): Make {
  const { node, mayWait } = resolver;
  if (!hasOnlyConstructor(node)) return builder(resolver);
  const plain = plainBuilder(resolver as Resolver<ClassNode>);
  if (!mayWait) return plain;
  const general = builder(resolver);
  return (scope, context, args) => (context.canWait ? general : plain)(scope, context, args);
}

export function serviceMaker(resolver: ServiceResolver): Make {
  const { node } = resolver;
  if (node.lifetime === 'transient') return creator(resolver);
  resolver.slot = slotFor(node);
  if (node.lifetime === 'singleton') resolver.innerContext = newContext(SINGLETON, node);
  return node.cycle ? cycleBuilder(resolver) : cached(resolver, resolver.slot, creator(resolver));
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
