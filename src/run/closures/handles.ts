// The values that lazy(), provider(), owned(), all() and their kin inject.
import type { TokenRecord } from '../../declare/keys.js';
import type { Owned, Provider } from '../../declare/types.js';
import type { RunOptions } from '../../declare/work.js';
import { linkDependency } from '../../graph/link/link.js';
import { sourceOf } from '../../graph/node-facts.js';
import type { HandleNode, Node } from '../../graph/node.js';
import { after, ignore, Pending } from '../async/pending.js';
import { gather } from '../build/dependencies.js';
import { resolve, resolveAsync } from '../calls/resolve.js';
import { resolverOrThrow } from '../calls/routes.js';
import { dispose } from '../disposal/dispose.js';
import { openPlainScope, openScope } from '../lifecycle/open.js';
import { checkRun, run } from '../lifecycle/work.js';
import { isClosed } from '../state/ancestors.js';
import { CALLER, FOR_CALLER, FOR_SCOPE, inTask, newContext, SCOPE, type Context } from '../state/context.js';
import { disposedError } from '../state/failure.js';
import { extrasOf, type Make, type Resolver, type ScopeState } from '../state/scope.js';
import { lazyOf } from './lazy.js';
import { Target } from './targets.js';

/** The context for what a lazy builds later. */
const forOneUse = (context: Context): Context => (context.canWait ? inTask(context, context.task, false) : context);

/** A singleton's provider or factory can be called without end, so what it builds is the caller's. */
function forManyUses({ owner, task, consumerName }: Context): Context {
  if (task === undefined && consumerName === undefined) return owner === SCOPE ? FOR_SCOPE : FOR_CALLER;
  return newContext(owner === SCOPE ? SCOPE : CALLER, undefined, false, task, consumerName);
}

function providerOf(node: HandleNode, scope: ScopeState, asking: Context, index?: number): Provider<unknown> {
  const target = new Target(node, scope, index);
  const context = forManyUses(asking);
  return {
    get: () => resolve(target.current(), scope, context),
    getAsync: () => callAsync(target, scope, context),
  };
}

function callAsync(target: Target, scope: ScopeState, context: Context, args?: unknown[]): Promise<unknown> {
  try {
    return resolveAsync(target.current(), scope, context, args);
  } catch (error) {
    return Promise.reject(error);
  }
}

function ownedIn(scope: ScopeState, value: unknown): Owned<unknown> {
  const release = (): Promise<void> => dispose(scope);
  return { value, dispose: release, [Symbol.asyncDispose]: release };
}

function ownedMaker({ node, dependencies }: Resolver): Make {
  return (parent, context) => {
    const scope = openPlainScope(parent);
    extrasOf(scope).openedBy = node;
    // Nobody will ever hold a scope whose service failed.
    const abandon = (error: unknown): never => {
      ignore(dispose(scope));
      throw error;
    };
    try {
      const value = dependencies[0]!.valueIn(scope, { ...context, owner: SCOPE });
      return Pending.is(value) ? after(value, (ready) => ownedIn(scope, ready), abandon) : ownedIn(scope, value);
    } catch (error) {
      return abandon(error);
    }
  };
}

/** Each call opens a scope under the one that holds the runner, and links the job there. */
function runnerOf(node: HandleNode, holder: ScopeState): unknown {
  const { record, view } = node;
  return async (inputs: unknown, work: (job: unknown) => unknown, options?: RunOptions) => {
    checkRun('A runner', work, options);
    if (isClosed(holder)) throw disposedError(holder, node.deps[0]!);
    holder.siteState.tree.upcalls.catchUp(holder);
    const scope = openScope(holder, record.scopeKind, inputs, 'A runner');
    const body = async (): Promise<unknown> => {
      const resolver = resolverOrThrow(linkDependency(scope.siteState.site, record.inner, view), scope);
      // In a box, since the job may be a thenable.
      const [job] = (await resolveAsync(resolver, scope, FOR_SCOPE, undefined, (made) => [made])) as [unknown];
      return work(job);
    };
    return run(scope, body, options);
  };
}

/** The prototype that a lazyProxy can claim before its service exists. */
function expectedPrototype(target: Node): object | undefined {
  const source = sourceOf(target);
  const type = source.kind === 'class' ? source.target : target.key;
  return typeof type === 'function' ? (type.prototype as object) : undefined;
}

export function handleMaker(resolver: Resolver<HandleNode>): Make {
  const { node, dependencies } = resolver;
  const { adapt } = node.record;
  switch (node.handle) {
    case 'optional':
      return (scope, context, args) => dependencies[0]!.valueIn(scope, context, args);
    case 'all':
      return (scope, context) => gather(resolver, scope, context);
    case 'byName':
      return (scope, context) =>
        new Map(node.deps.map(({ key }, i) => [(key as TokenRecord).qualifier, providerOf(node, scope, context, i)]));
    case 'lazy':
      return (scope, context) => lazyOf(node, scope, forOneUse(context));
    case 'lazyProxy': {
      const prototype = expectedPrototype(node.deps[0]!);
      return (scope, context) => adapt!(lazyOf(node, scope, forOneUse(context)), prototype);
    }
    case 'provider':
      return (scope, context) => providerOf(node, scope, context);
    case 'current':
      return (scope, context) => {
        const here = providerOf(node, scope, context);
        return node.site.standIn ? here : adapt!(here, undefined);
      };
    case 'owned':
      return ownedMaker(resolver);
    case 'runner':
      return (scope) => runnerOf(node, scope);
    case 'factory':
    case 'asyncFactory':
      return (scope, asking) => {
        const target = new Target(node, scope);
        const context = forManyUses(asking);
        return node.handle === 'factory'
          ? (...args: unknown[]) => resolve(target.current(), scope, context, args)
          : (...args: unknown[]) => callAsync(target, scope, context, args);
      };
  }
}
