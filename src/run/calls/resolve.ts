// The doors into the engines: every get(), provider call and factory call comes through here.
import { DEPTH_LIMIT } from '../../graph/check/check.js';
import { refusal } from '../../graph/report/problems.js';
import { after, Pending, toPromise } from '../async/pending.js';
import { countCall } from '../generate/compile.js';
import { activity } from '../state/activity.js';
import { contextFor, homeOf, isClosed } from '../state/ancestors.js';
import { inTask, type Context } from '../state/context.js';
import { disposedError, errorForCaller, recursionFailure } from '../state/failure.js';
import { behindAlias, type Resolver, type ScopeState } from '../state/scope.js';
import { BUSY, peek } from '../state/slots.js';
import { ATTACHED } from '../state/status.js';
import { beginTask, endTask } from '../state/tasks.js';
import { lookAhead } from './look-ahead.js';
import { resolverOrThrow } from './routes.js';

type Args = readonly unknown[] | undefined;

/** While a container is being disposed its handles still reach what is cached, so that disposers can use them. */
function resolveDuringDisposal(resolver: Resolver, scope: ScopeState): unknown {
  const { node, isReady, readyValue, slot, make } = behindAlias(resolver);
  if (scope.status & ATTACHED) {
    if (isReady) return readyValue;
    if (node.kind === 'value' || node.kind === 'input') return make(scope, contextFor(scope));
    const content = slot && peek(homeOf(node, scope), slot);
    if (content && content !== BUSY) return content[0];
  }
  throw disposedError(scope, resolver.node);
}

/** What has to be done only for the first calls, or for few resolvers. */
function prepareCall(resolver: Resolver, scope: ScopeState): void {
  if (resolver.looksAhead) lookAhead(resolver, scope);
  if (resolver.calls >= 0) countCall(resolver, scope.siteState.tree);
}

/** For a scope that is known to be open. */
export function resolveInOpen(resolver: Resolver, scope: ScopeState, context: Context, args?: Args): unknown {
  if (resolver.isReady) return resolver.readyValue;
  if (resolver.needsScope && scope.parent === undefined) throw refusal(resolver.node, scope.siteState.site);
  if (resolver.looksAhead || resolver.calls >= 0) prepareCall(resolver, scope);
  const { depth } = activity;
  let made: unknown;
  try {
    if (depth >= DEPTH_LIMIT) throw recursionFailure();
    activity.depth = depth + 1;
    made = resolver.entryPoint(scope, context, args);
  } catch (error) {
    activity.depth = depth;
    throw errorForCaller(error, resolver.node);
  }
  activity.depth = depth;
  if (isClosed(scope)) throw disposedError(scope, resolver.node);
  return made;
}

export const resolve = (resolver: Resolver, scope: ScopeState, context: Context, args?: Args): unknown =>
  isClosed(scope) ? resolveDuringDisposal(resolver, scope) : resolveInOpen(resolver, scope, context, args);

const unchanged = (value: unknown): unknown => value;

function resolveWaiting(
  resolver: Resolver,
  scope: ScopeState,
  context: Context,
  args: Args,
  finish: typeof unchanged,
): unknown {
  const { node } = resolver;
  if (resolver.needsScope) resolverOrThrow(node, scope);
  const task = beginTask(context);
  const succeed = (made: unknown): unknown => {
    endTask(task);
    if (isClosed(scope)) throw disposedError(scope, node);
    return finish(made);
  };
  const fail = (error: unknown): never => {
    endTask(task, true);
    throw errorForCaller(error, node);
  };
  let made: unknown;
  try {
    if (++activity.depth > DEPTH_LIMIT || task.nesting > DEPTH_LIMIT) throw recursionFailure();
    made = resolver.make(scope, inTask(context, task, true), args);
  } catch (error) {
    fail(error);
  } finally {
    activity.depth--;
  }
  return Pending.is(made) ? toPromise(after(made, succeed, fail)) : succeed(made);
}

/** `finish` sees the value before a promise can unwrap it. */
export function resolveAsync(
  resolver: Resolver,
  scope: ScopeState,
  context: Context,
  args?: Args,
  finish = unchanged,
): Promise<unknown> {
  try {
    const mayWait = resolver.mayWait && !resolver.isReady && !isClosed(scope);
    return Promise.resolve(
      mayWait
        ? resolveWaiting(resolver, scope, context, args, finish)
        : finish(resolve(resolver, scope, context, args)),
    );
  } catch (error) {
    return Promise.reject(error);
  }
}
