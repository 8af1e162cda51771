// What happens to a service once its dependencies are there: it is made, intercepted, injected, initialised and owned.
import type { Callback } from '../../declare/bindings.js';
import { callMember, withRole } from '../../declare/class-records.js';
import { isObject, shared } from '../../declare/shared.js';
import { asyncRequired } from '../../errors/running.js';
import { hasCommitHooks } from '../../graph/check/hooks.js';
import { isClassNode, nodeName, sourceOf } from '../../graph/node-facts.js';
import { COMMITS, type ServiceNode } from '../../graph/node.js';
import { after, fromPromise, isThenable, Pending } from '../async/pending.js';
import { delayDisposal } from '../disposal/attached-scopes.js';
import { isDisposable } from '../disposal/disposers.js';
import { activity, runTracked } from '../state/activity.js';
import { bindingIn, functionIn, isClosed } from '../state/ancestors.js';
import { CALLER, type Context } from '../state/context.js';
import { Failure } from '../state/failure.js';
import type { ScopeState, ServiceResolver } from '../state/scope.js';
import { intercepted, withoutStaleProxy } from './interception.js';
import { isNewInstance, takeForDisposal } from './ownership.js';
import { checkCanCommit, enlist } from './participants.js';

type Values = readonly unknown[];

const withDependencies = (around: Callback, values: Values): Callback =>
  values.length ? (call) => around(call, ...values) : around;

export function instantiate(
  node: ServiceNode,
  scope: ScopeState,
  context: Context,
  values: Values,
  args?: Values,
): unknown {
  const { arity, registration } = node;
  const given = values.length > arity ? values.slice(0, arity) : values;
  // `COMMITS` is not set for a lifetime that is a scope kind, since such a service may be asked for from further in.
  if ((node.flags & COMMITS || typeof node.lifetime === 'object') && hasCommitHooks(node)) {
    checkCanCommit(node, scope, context);
  }
  switch (node.kind) {
    case 'class':
    case 'product':
      return new (node.target as new (...args: Values) => object)(...given);
    case 'existing':
      return args![0];
    case 'input':
      return scope.slots[registration.position];
    case 'value':
      return bindingIn(scope, registration).payload;
    case 'interceptor':
      return withDependencies(functionIn(scope, registration), values);
    case 'factory':
    case 'asyncFactory':
    case 'wrap':
    case 'external':
      return functionIn(scope, registration)(...given);
  }
}

export function injectMembers(node: ServiceNode, values: Values, instance: unknown): void {
  if (!isClassNode(node)) return;
  for (const { member, from, to } of node.injections) {
    const { role, name, access } = member;
    if (role !== 'field') callMember(instance, member, values.slice(from, to));
    // A field keeps its initial value if its key is unbound, or if its written type has no key.
    else if (values[from] === undefined && (member.written || sourceOf(node.deps[from]!).kind === 'absent')) continue;
    else if (access) access.set!(instance, values[from]);
    else (instance as Record<string | symbol, unknown>)[name!] = values[from];
  }
}

/** Runs the `@PostConstruct` methods from `from` on and then `init`, waiting for each that returns a promise. */
export function runInitHooks(
  node: ServiceNode,
  scope: ScopeState,
  context: Context,
  instance: unknown,
  from = 0,
): unknown {
  const { registration } = node;
  const methods = withRole(node.members, 'init');
  const count = methods.length + (registration.binding.init ? 1 : 0);
  for (let i = from; i < count; i++) {
    const init = i === methods.length && bindingIn(scope, registration).init;
    const result = init ? init(instance) : callMember(instance, methods[i]!);
    if (result === instance || !isThenable(result)) continue;
    return after(fromPromise(result), () =>
      runTracked(scope, context.task, () => runInitHooks(node, scope, context, instance, i + 1)),
    );
  }
  return instance;
}

/** Records a finished object for disposal and for its hooks. A wrapper or a supplied object is not disposed. */
export function adopt(
  resolver: ServiceResolver,
  scope: ScopeState,
  context: Context,
  values: Values,
  made: unknown,
  isComplete: boolean,
): void {
  const { node } = resolver;
  const { kind } = node;
  const isNew = isNewInstance(node, made);
  if (kind === 'class' || kind === 'product' || kind === 'factory' || kind === 'asyncFactory') {
    const isPassedOn = isObject(made) && values.includes(made);
    // If the container began to close meanwhile, the caller gets DISPOSED in place of the object.
    const isCallers = context.owner === CALLER && !(resolver.mayWait && isClosed(scope));
    if (!isPassedOn && !isCallers) takeForDisposal(resolver, scope, made, isNew);
  } else if (kind === 'wrap') {
    // A factory that passes the wrapper along would otherwise dispose it, and through it the inner service again.
    if (isObject(made) && made !== values[0] && isDisposable(made)) shared.exempt.add(made);
  } else {
    if (kind === 'external' && isObject(made)) shared.exempt.add(made);
    return;
  }
  const mayHaveHooks = !isNew || node.members.length > 0 || node.registration.binding.hooks;
  if (mayHaveHooks) enlist(resolver, scope, context, values, made, isNew, isComplete);
}

function prepare(
  { node, mayWait }: ServiceResolver,
  scope: ScopeState,
  context: Context,
  values: Values,
  instance: unknown,
): unknown {
  injectMembers(node, values, instance);
  const mayHaveHooks = mayWait && (node.members.length > 0 || node.registration.binding.init);
  return mayHaveHooks ? runInitHooks(node, scope, context, instance) : instance;
}

// The continuations have functions of their own, so that a creation which does not wait allocates no closure.
const prepareLater = (
  resolver: ServiceResolver,
  scope: ScopeState,
  context: Context,
  values: Values,
  woven: Pending,
): Pending =>
  after(woven, (instance) =>
    runTracked(scope, context.task, () => prepare(resolver, scope, context, values, instance)),
  );

function adoptLater(
  resolver: ServiceResolver,
  scope: ScopeState,
  context: Context,
  values: Values,
  made: unknown,
  prepared: Pending,
): Pending {
  const finish = (outcome: unknown): unknown => {
    adopt(resolver, scope, context, values, made, !prepared.hasFailed);
    if (prepared.hasFailed) throw outcome;
    return outcome;
  };
  return after(prepared, finish, finish);
}

/** The stages after the object exists. It is owned even if they fail, since it may hold something already. */
export function finishObject(
  resolver: ServiceResolver,
  scope: ScopeState,
  context: Context,
  values: Values,
  result: unknown,
): unknown {
  const { node } = resolver;
  const made = shared.weaver && !isClassNode(node) ? withoutStaleProxy(result, scope) : result;
  let prepared: unknown;
  try {
    const instance = intercepted(resolver, scope, context, values, made);
    prepared =
      instance !== made && Pending.is(instance)
        ? prepareLater(resolver, scope, context, values, instance)
        : prepare(resolver, scope, context, values, instance);
  } catch (error) {
    adopt(resolver, scope, context, values, made, false);
    throw error;
  }
  if (prepared !== made && Pending.is(prepared)) return adoptLater(resolver, scope, context, values, made, prepared);
  adopt(resolver, scope, context, values, made, true);
  return prepared;
}

/** Throws the runtime's own overflow unless the stack has room for this many more calls. */
const probeStack = (calls: number): number => calls && probeStack(calls - 1) + 1;

function completeTracked(
  resolver: ServiceResolver,
  scope: ScopeState,
  context: Context,
  values: Values,
  args?: Values,
): unknown {
  const { node } = resolver;
  // A stack that ran out inside promise code would leave a rejection unhandled, or a creation that never ends.
  if (activity.depth > 4) probeStack(2000);
  const result = runTracked(scope, context.task, () => {
    const made = instantiate(node, scope, context, values, args);
    if (node.kind !== 'asyncFactory') return finishObject(resolver, scope, context, values, made);
    return after(fromPromise(made), (awaited) =>
      runTracked(scope, context.task, () => finishObject(resolver, scope, context, values, awaited)),
    );
  });
  if (!Pending.is(result)) return result;
  delayDisposal(scope, result);
  // A cached service goes on being created for the next caller. A transient has none.
  if (context.canWait || node.lifetime !== 'transient') return result;
  throw new Failure(asyncRequired(nodeName(node)));
}

/** Takes a service through every stage. */
export function complete(
  resolver: ServiceResolver,
  scope: ScopeState,
  context: Context,
  values: Values,
  args?: Values,
): unknown {
  if (resolver.mayWait) return completeTracked(resolver, scope, context, values, args);
  return finishObject(resolver, scope, context, values, instantiate(resolver.node, scope, context, values, args));
}
