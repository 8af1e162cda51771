// Builds one service: gathers its dependencies, then takes it through the stages in `stages.ts`.
import { asyncRequired } from '../../errors/running.js';
import { nodeName } from '../../graph/node-facts.js';
import type { ClassNode, Node } from '../../graph/node.js';
import { after, Pending } from '../async/pending.js';
import { isDisposable } from '../disposal/disposers.js';
import { CALLER, type Context } from '../state/context.js';
import { failed, Failure } from '../state/failure.js';
import type { Make, Resolver, ScopeState, ServiceResolver } from '../state/scope.js';
import { gather, valueAfterChange } from './dependencies.js';
import { declaresDisposal, own } from './ownership.js';
import { complete } from './stages.js';

type Args = readonly unknown[] | undefined;

/** Adds `node` to the trail of a failure that is yet to come. */
export const blameLater = (pending: Pending, node: Node): Pending =>
  after(pending, undefined, (error) => {
    throw failed(error, node);
  });

const completeLater = (
  resolver: ServiceResolver,
  scope: ScopeState,
  context: Context,
  gathered: Pending,
  args: Args,
): Pending => after(gathered, (values) => complete(resolver, scope, context, values as unknown[], args));

/** Builds any service, synchronously if it can. */
export function builder(resolver: ServiceResolver): Make {
  const { node, mayWait } = resolver;
  return (scope, context, args) => {
    try {
      if (node.kind === 'asyncFactory' && !context.canWait) throw new Failure(asyncRequired(nodeName(node)));
      const values = gather(resolver, scope, context, args);
      const made = Array.isArray(values)
        ? complete(resolver, scope, context, values, args)
        : completeLater(resolver, scope, context, values, args);
      return mayWait && Pending.is(made) ? blameLater(made, node) : made;
    } catch (error) {
      throw failed(error, node);
    }
  };
}

/** A class with a constructor and nothing more: no injected members, interceptors or hooks, except those of disposal. */
export function isPlainClass(node: Node): node is ClassNode {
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
  const { node, inputs } = resolver;
  const { arity } = node;
  const Type = node.target as new (...args: unknown[]) => object;
  const isAlwaysOwned = declaresDisposal(node);
  const [first, second, third, fourth] = inputs;
  return (scope, context, args) => {
    try {
      let made: object;
      if (arity === 0) made = new Type();
      else if (arity === 1) made = new Type(first!.valueIn(scope, context, args));
      else if (arity > 4) made = new Type(...(gather(resolver, scope, context, args) as unknown[]));
      else {
        const { tree } = scope.shared;
        const { changeCount } = tree;
        const a = first!.valueIn(scope, context, args);
        const b =
          tree.changeCount === changeCount
            ? second!.valueIn(scope, context, args)
            : valueAfterChange(resolver, 1, scope, context, args);
        if (arity === 2) made = new Type(a, b);
        else {
          const c =
            tree.changeCount === changeCount
              ? third!.valueIn(scope, context, args)
              : valueAfterChange(resolver, 2, scope, context, args);
          if (arity === 3) made = new Type(a, b, c);
          else
            made = new Type(
              a,
              b,
              c,
              tree.changeCount === changeCount
                ? fourth!.valueIn(scope, context, args)
                : valueAfterChange(resolver, 3, scope, context, args),
            );
        }
      }
      if (context.owner !== CALLER && (isAlwaysOwned || isDisposable(made))) own(resolver, scope, made);
      return made;
    } catch (error) {
      throw failed(error, node);
    }
  };
}
