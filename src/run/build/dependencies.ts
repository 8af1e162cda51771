// Gets the values of a node's dependencies.
import { relink } from '../../graph/link/link.js';
import { isRegistered } from '../../graph/node-facts.js';
import { isRefused, refusal } from '../../graph/report/problems.js';
import { afterEach, Pending } from '../async/pending.js';
import { noteLateDependency } from '../disposal/order.js';
import { isClosed } from '../state/ancestors.js';
import type { Context } from '../state/context.js';
import { Failure, failureFrom, scopeDisposed } from '../state/failure.js';
import type { Resolver, ScopeState } from '../state/scope.js';

type Args = readonly unknown[] | undefined;

/** The dependency at `index`, for when building an earlier one has called `add()` or `replace()`. */
export function valueAfterChange(
  resolver: Resolver,
  index: number,
  scope: ScopeState,
  context: Context,
  args: Args,
): unknown {
  const { upcalls } = scope.siteState.tree;
  const input = resolver.dependencies[index]!;
  // A list keeps the items that it began with, but each is wired as the bindings now say.
  const stale = [resolver.node, input.node].find(isRegistered);
  let current = input;
  upcalls.catchUp(scope);
  if (stale) {
    const { site } = scope.siteState;
    const node = relink(site, stale);
    if (isRefused(node, !!scope.parent)) throw failureFrom(refusal(node, site), +(stale === resolver.node));
    current = stale === resolver.node ? upcalls.resolverOf(node).dependencies[index]! : upcalls.resolverOf(node);
  }
  noteLateDependency(scope, resolver.node, current.node);
  // Its consumer has begun without being ready to wait.
  return current.valueIn(scope, resolver.mayWait ? context : { ...context, canWait: false }, args);
}

/** Continues once every result has come, unless the scope was disposed meanwhile. */
export const afterAll = (scope: ScopeState, waits: readonly Pending[], next: () => unknown): Pending =>
  afterEach(waits, () => {
    if (isClosed(scope)) throw new Failure(scopeDisposed(scope));
    return next();
  });

/** The values of all dependencies, or a Pending. Each is started before any is waited for, so they run together. */
export function gather(resolver: Resolver, scope: ScopeState, context: Context, args?: Args): unknown[] | Pending {
  const { dependencies } = resolver;
  const { tree } = scope.siteState;
  const { changeCount } = tree;
  const values = new Array<unknown>(dependencies.length);
  let waits: Pending[] | undefined;
  for (let i = 0; i < dependencies.length; i++) {
    const input = dependencies[i]!;
    const hasChanged = tree.changeCount !== changeCount;
    if (hasChanged) values[i] = valueAfterChange(resolver, i, scope, context, args);
    else if (input.isReady) values[i] = input.readyValue;
    else if (context.canWait && !input.mayWait) {
      // Generated code cannot wait, but it can serve the branches of an async graph that never do.
      if (input.calls >= 0) tree.upcalls.countCall(input, tree);
      values[i] = input.entryPoint(scope, context, args);
    } else values[i] = input.make(scope, context, args);
    if (!(input.mayWait || hasChanged) || !Pending.is(values[i])) continue;
    if (waits === undefined) waits = [values[i] as Pending];
    else waits.push(values[i] as Pending);
  }
  return waits === undefined ? values : whenFilled(scope, waits, values);
}

const whenFilled = (scope: ScopeState, waits: readonly Pending[], values: unknown[]): Pending =>
  afterAll(scope, waits, () => {
    for (let i = 0, next = 0; next < waits.length; i++)
      if (values[i] === waits[next]) values[i] = waits[next++]!.outcome;
    return values;
  });
