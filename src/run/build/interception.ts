// Puts a finished object's interceptors around it.
import type { Alter } from '../../declare/aspects.js';
import { peekAt, STAND_IN } from '../../declare/shared.js';
import { constructorCycle } from '../../errors/wiring.js';
import { isClassNode, isRootSingleton, registrationOf, sourceOf } from '../../graph/node-facts.js';
import type { Node } from '../../graph/node.js';
import { isRefused, refusal } from '../../graph/report/problems.js';
import { andThen } from '../async/pending.js';
import { isInside } from '../state/ancestors.js';
import { inTask, type Context } from '../state/context.js';
import { Failure, failureFrom } from '../state/failure.js';
import type { ScopeState, ServiceResolver } from '../state/scope.js';
import { beginTask, endTask } from '../state/tasks.js';
import { isIntercepted } from './profiles.js';

/** The value of a weaving node. */
export type Weaving = (instance: object, alter: Alter) => unknown;

/** Supplied objects are left as they are. `injectInto` has no way to hand out a proxy. */
const alterFor = ({ kind }: Node): Alter =>
  kind === 'existing' ? 'always' : kind !== 'value' && kind !== 'input' && kind !== 'external';

/** What factories returned and had intercepted, itself or as a proxy: the object, and the scope of its interceptors. */
const wovenResults = new WeakMap<object, readonly [made: unknown, scope?: ScopeState]>();

/** A pool may hand out again the proxy that was made for another scope. This is the object behind it, if so. */
export function withoutStaleProxy(made: unknown, scope: ScopeState): unknown {
  const [behind, madeFor] = wovenResults.get(made as object) ?? [];
  return madeFor && !isInside(scope, madeFor) ? behind : made;
}

/** Whether `made` is another binding's object, or a proxy of one, and so has been intercepted already. */
function isPassedAlong(made: object): boolean {
  const isWoven = (name: string | symbol): unknown =>
    peekAt(Reflect.getOwnPropertyDescriptor(made, name)?.value, '~original');
  return STAND_IN in made || (!wovenResults.has(made) && Reflect.ownKeys(made).some(isWoven));
}

const isSameInEveryScope = (interceptor: Node): boolean =>
  !registrationOf(interceptor)!.level && interceptor.deps.every((dep) => isRootSingleton(sourceOf(dep)));

function interceptedLate(
  { node, profile }: ServiceResolver,
  scope: ScopeState,
  context: Context,
  made: object,
): unknown {
  const late = profile!.lateWeaving!;
  if (isRefused(late, scope.parent !== undefined)) throw failureFrom(refusal(late, scope.siteState.site), 1);
  // Linking has not seen this edge. If it closes a loop among async transients, no stack would run out to end it.
  for (let at = context.task; at; at = at.waiters?.[0]) if (at.node === late) throw new Failure(constructorCycle());
  const task = context.canWait ? beginTask(context, late) : undefined;
  const [weaving] = scope.siteState.tree.upcalls.resolverOf(late).dependencies;
  return andThen(weaving!.valueIn(scope, task ? inTask(context, task, true) : context), (weave) => {
    endTask(task);
    if (!alterFor(node)) return (weave as Weaving)(made, false);
    // A factory may hand one object to many scopes, so what belongs to one of them must not be left on it.
    const woven = (weave as Weaving)(made, !scope.parent || late.deps[0]!.deps.every(isSameInEveryScope));
    wovenResults.set(woven as object, woven === made ? [made] : [made, scope]);
    return woven;
  });
}

/** What is handed out for `made`: itself, with its methods intercepted in place, or a proxy. */
export function intercepted(
  resolver: ServiceResolver,
  scope: ScopeState,
  context: Context,
  values: readonly unknown[],
  made: unknown,
): unknown {
  const { node } = resolver;
  const last = node.deps.length - 1;
  if (last >= 0 && node.deps[last]!.kind === 'weaving')
    return (values[last] as Weaving)(made as object, alterFor(node));
  if (isClassNode(node) || !isIntercepted(resolver, made) || values.includes(made)) return made;
  const isWoven = node.kind !== 'value' && node.kind !== 'input' && isPassedAlong(made as object);
  return isWoven ? made : interceptedLate(resolver, scope, context, made as object);
}
