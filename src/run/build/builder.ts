// Builds one service: gathers its dependencies, then takes it through the stages in `stages.ts`.
import { asyncRequired } from '../../errors/running.js';
import { nodeName } from '../../graph/node-facts.js';
import type { ClassNode, Node } from '../../graph/node.js';
import { after, Pending } from '../async/pending.js';
import { isDisposable } from '../disposal/disposers.js';
import { CALLER, type Context } from '../state/context.js';
import { withNodeOnPath, Failure } from '../state/failure.js';
import { stateOfSite, type Make, type Resolver, type ScopeState, type ServiceResolver } from '../state/scope.js';
import { gather, valueAfterChange } from './dependencies.js';
import { declaresDisposal, takeForDisposal } from './ownership.js';
import { complete } from './stages.js';

type Args = readonly unknown[] | undefined;

/** Adds `node` to the trail of a failure that is yet to come. */
export const addToPathOnFailure = (pending: Pending, node: Node): Pending =>
  after(pending, undefined, (error) => {
    throw withNodeOnPath(error, node);
  });

/** Completes a service once its dependencies have come, and adds it to the trail of any failure. */
function completeLater(
  resolver: ServiceResolver,
  scope: ScopeState,
  context: Context,
  gathered: Pending,
  args: Args,
): Pending {
  const blame = (error: unknown): never => {
    throw withNodeOnPath(error, resolver.node);
  };
  const finish = (values: unknown): unknown => {
    try {
      return completeAndBlame(resolver, scope, context, values as unknown[], args);
    } catch (error) {
      return blame(error);
    }
  };
  return after(gathered, finish, blame);
}

function completeAndBlame(
  resolver: ServiceResolver,
  scope: ScopeState,
  context: Context,
  values: unknown[],
  args: Args,
): unknown {
  const made = complete(resolver, scope, context, values, args);
  return resolver.mayWait && Pending.is(made) ? addToPathOnFailure(made, resolver.node) : made;
}

/** Builds any service, synchronously if it can. */
export function builder(resolver: ServiceResolver): Make {
  const { node } = resolver;
  return (scope, context, args) => {
    try {
      if (node.kind === 'asyncFactory' && !context.canWait) throw new Failure(asyncRequired(nodeName(node)));
      const values = gather(resolver, scope, context, args);
      return Array.isArray(values)
        ? completeAndBlame(resolver, scope, context, values, args)
        : completeLater(resolver, scope, context, values, args);
    } catch (error) {
      throw withNodeOnPath(error, node);
    }
  };
}

/** A class with a constructor and nothing more: no injected members, interceptors or hooks, except those of disposal. */
export function hasOnlyConstructor(node: Node): node is ClassNode {
  if (node.kind !== 'class' && node.kind !== 'product') return false;
  const { init, hooks } = node.registration.binding;
  return (
    node.deps.length === node.arity &&
    !init &&
    !hooks &&
    node.members.every(({ role }) => role === 'destroy' || role === 'mark')
  );
}

/** What `builder` amounts to for a plain class when nothing waits, without the array of arguments. */
export function plainBuilder(resolver: Resolver<ClassNode>): Make {
  const { node, dependencies } = resolver;
  const { arity } = node;
  const { tree } = stateOfSite(node.site);
  const Type = node.target as new (...args: unknown[]) => object;
  const isAlwaysOwned = declaresDisposal(node);
  // `s`, `c` and `x` are the scope, the context and the arguments, and `n` is the tree's count of changes at the start.
  return (s, c, x) => {
    const n = tree.changeCount;
    try {
      // prettier-ignore
      const made =
        arity === 0 ? new Type() :
        arity > 5 ? new Type(...(gather(resolver, s, c, x) as unknown[])) :
        construct(Type, arity,
          dependencies[0]!.valueIn(s, c, x),
          arity > 1 && (tree.changeCount === n ? dependencies[1]!.valueIn(s, c, x) : valueAfterChange(resolver, 1, s, c, x)),
          arity > 2 && (tree.changeCount === n ? dependencies[2]!.valueIn(s, c, x) : valueAfterChange(resolver, 2, s, c, x)),
          arity > 3 && (tree.changeCount === n ? dependencies[3]!.valueIn(s, c, x) : valueAfterChange(resolver, 3, s, c, x)),
          arity > 4 && (tree.changeCount === n ? dependencies[4]!.valueIn(s, c, x) : valueAfterChange(resolver, 4, s, c, x)));
      if (c.owner !== CALLER && (isAlwaysOwned || isDisposable(made))) takeForDisposal(resolver, s, made);
      return made;
    } catch (error) {
      throw withNodeOnPath(error, node);
    }
  };
}

/** Passes exactly `arity` arguments, since a constructor can count them. */
function construct(
  Type: new (...args: unknown[]) => object,
  arity: number,
  a: unknown,
  b: unknown,
  c: unknown,
  d: unknown,
  e: unknown,
): object {
  if (arity < 3) return arity === 1 ? new Type(a) : new Type(a, b);
  return arity === 3 ? new Type(a, b, c) : arity === 4 ? new Type(a, b, c, d) : new Type(a, b, c, d, e);
}
