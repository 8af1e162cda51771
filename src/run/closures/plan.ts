// Plans, once for each node, the closure that makes its value. This is the engine that needs no generated code.
import type { Around } from '../../declare/aspects.js';
import type { DepRecord } from '../../declare/dependencies.js';
import { nameOf } from '../../declare/keys.js';
import { isObject, shared } from '../../declare/shared.js';
import { defers, isService } from '../../graph/node-facts.js';
import { WANTS_CONSUMER, type HandleNode, type Node, type RegisteredNode } from '../../graph/node.js';
import { andThen } from '../async/pending.js';
import { gather } from '../build/dependencies.js';
import type { Weaving } from '../build/interception.js';
import { keepingOldInstances } from '../build/kept.js';
import { bindingIn } from '../state/ancestors.js';
import { mayBeKept } from '../state/replaced-keys.js';
import { behindAlias, Resolver, type Make, type ServiceResolver } from '../state/scope.js';
import { handleMaker } from './handles.js';
import { serviceMaker, suppliedMaker } from './services.js';

const resolvers = new WeakMap<Node, Resolver>();

function constant(resolver: Resolver, value: unknown): Make {
  if (isObject(value) && !resolver.node.site.level) shared.exempt.add(value);
  resolver.becomeConstant(value);
  return () => value;
}

function makerFor(resolver: Resolver): Make {
  const { node, dependencies } = resolver;
  switch (node.kind) {
    case 'class':
    case 'product':
    case 'existing':
    case 'factory':
    case 'asyncFactory':
    case 'wrap':
    case 'interceptor':
    case 'external':
      return serviceMaker(resolver as ServiceResolver);
    case 'value':
    case 'input':
      if (node.site.level > 0) return suppliedMaker(resolver as ServiceResolver);
      return node.deps.length
        ? serviceMaker(resolver as ServiceResolver)
        : constant(resolver, node.registration.binding.payload);
    case 'alias':
      return (scope, context, args) => dependencies[0]!.valueIn(scope, context, args);
    case 'handle':
      return handleMaker(resolver as Resolver<HandleNode>);
    case 'absent':
      return constant(resolver, node.otherwise);
    case 'constant':
      return constant(resolver, node.constant);
    case 'childConstant':
      return (scope) => (bindingIn(scope, node.listedBy).deps![node.position] as unknown as DepRecord).inner;
    case 'argument':
      return (_scope, _context, args) => args![node.position];
    case 'consumer':
      return (_scope, context) => context.consumerName;
    case 'container':
      return (scope) => scope.siteState.tree.upcalls.containerFor(scope);
    case 'weaving':
      return (scope, context) =>
        andThen(gather(resolver, scope, context), (arounds): Weaving => {
          return (instance, alter) => node.weave.apply(instance, arounds as Around[], alter);
        });
    case 'missing':
    case 'fault':
      // The check has refused every graph that holds one of these.
      return constant(resolver, undefined);
  }
}

/** Whether a service tells the dependency at `index` its name. A wrap passes on the name that it was told. */
const namesItself = (node: Node, index: number): node is RegisteredNode =>
  (node.deps[index]!.flags & WANTS_CONSUMER) > 0 && isService(node) && (node.kind !== 'wrap' || index > 0);

function withConsumerName({ registration, key }: RegisteredNode, dependency: Resolver): Resolver {
  const consumerName = nameOf(registration.binding.target ?? key);
  const named = new Resolver(dependency.node);
  named.mustCallMake = true;
  named.calls = -1;
  named.entryPoint = named.make = (scope, context) => dependency.make(scope, { ...context, consumerName });
  return named;
}

function newResolver(node: Node, unplanned: Resolver[]): Resolver {
  const resolver = new Resolver(node);
  resolver.mustCallMake = mayBeKept(node);
  resolvers.set(node, resolver);
  unplanned.push(resolver);
  return resolver;
}

function finishPlan(resolver: Resolver): void {
  const { node } = resolver;
  const inputs = resolver.dependencies as Resolver[];
  for (let i = 0; i < inputs.length; i++) {
    let input = inputs[i]!;
    while (input !== (input = behindAlias(input)));
    inputs[i] = namesItself(node, i) ? withConsumerName(node, input) : input;
  }
  const make = makerFor(resolver);
  resolver.entryPoint = resolver.make = resolver.mustCallMake ? keepingOldInstances(resolver, make) : make;
}

/** Plans `root` and all that is built along with it. A worklist takes the place of recursion, to spare the stack. */
function plan(root: Node): Resolver {
  const unplanned: Resolver[] = [];
  try {
    newResolver(root, unplanned);
    for (let i = 0; i < unplanned.length; i++) {
      const resolver = unplanned[i]!;
      const { deps } = resolver.node;
      if (!deps.length || defers(resolver.node)) continue;
      const inputs = (resolver.dependencies = new Array<Resolver>(deps.length));
      for (let j = 0; j < deps.length; j++) inputs[j] = resolvers.get(deps[j]!) ?? newResolver(deps[j]!, unplanned);
    }
    for (let i = unplanned.length; i--;) finishPlan(unplanned[i]!);
  } catch (error) {
    // The stack has run out. What is half planned must not be found again.
    for (let i = 0; i < unplanned.length; i++) resolvers.delete(unplanned[i]!.node);
    throw error;
  }
  return unplanned[0]!;
}

export const resolverOf = (node: Node): Resolver => resolvers.get(node) ?? plan(node);
