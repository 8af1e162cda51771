// Services that need each other through fields are built as one: all constructors, then all members, then all hooks.
import { fieldCycle } from '../../errors/wiring.js';
import { forwards, injectionAt, isRootSingleton } from '../../graph/node-facts.js';
import type { FieldCycle, Node } from '../../graph/node.js';
import { andThen, Pending } from '../async/pending.js';
import { delayDisposal } from '../disposal/attached-scopes.js';
import { homeOf } from '../state/ancestors.js';
import type { Context } from '../state/context.js';
import { withNodeOnPath, Failure } from '../state/failure.js';
import type { Make, Resolver, ScopeState, ServiceResolver } from '../state/scope.js';
import { clearSlot, peek, slotFor, store } from '../state/slots.js';
import { addToPathOnFailure } from './builder.js';
import { cached, noteSingleton } from './cache.js';
import { afterAll, valueAfterChange } from './dependencies.js';
import { intercepted } from './interception.js';
import { adopt, injectMembers, instantiate, runInitHooks } from './stages.js';

/** A service of the cycle, and a way to get each of its dependencies once they exist. */
interface CycleMember {
  readonly resolver: ServiceResolver;
  readonly getters: readonly (() => unknown)[];
  values?: unknown[];
  made?: unknown;
  instance?: unknown;
}

function blaming<T>(node: Node, run: () => T): T {
  try {
    return run();
  } catch (error) {
    throw withNodeOnPath(error, node);
  }
}

function assemble(scope: ScopeState, members: readonly CycleMember[]): true {
  const constructed: CycleMember[] = [];
  const forEach = (stage: (member: CycleMember, resolver: ServiceResolver) => void): void =>
    members.forEach((member) => blaming(member.resolver.node, () => stage(member, member.resolver)));
  let isComplete = false;
  try {
    forEach((member, resolver) => {
      const { node, slot, innerContext } = resolver;
      const values = (member.values = member.getters.map((get, i) => (injectionAt(node, i) ? undefined : get())));
      member.made = instantiate(node, scope, innerContext, values);
      constructed.push(member);
      member.instance = store(scope, slot!, intercepted(resolver, scope, innerContext, values, member.made));
    });
    forEach(({ getters, instance }, { node }) =>
      injectMembers(
        node,
        getters.map((get) => get()),
        instance,
      ),
    );
    forEach(({ instance }, { node, innerContext }) => {
      const initialised = runInitHooks(node, scope, innerContext, instance);
      if (!Pending.is(initialised)) return;
      delayDisposal(scope, initialised);
      throw new Failure(fieldCycle());
    });
    return (isComplete = true);
  } finally {
    for (const { resolver, values, made, instance } of constructed) {
      if (!isComplete) clearSlot(scope, resolver.slot!);
      else if (isRootSingleton(resolver.node)) resolver.becomeConstant(instance);
      adopt(resolver, scope, resolver.innerContext, values!, made, isComplete);
    }
  }
}

/** First builds all that the cycle needs from outside, which may be async. The cycle itself never waits. */
function buildCycle(cycle: FieldCycle, scope: ScopeState, context: Context): unknown {
  const waits: Pending[] = [];
  const { tree } = scope.siteState;
  const { changeCount } = tree;
  const getterFor = (consumer: Node, holder: Resolver, index: number): (() => unknown) => {
    const input = holder.dependencies[index]!;
    const { node, slot, dependencies } = input;
    if (node.cycle === cycle) return () => (peek(scope, slot!) as [unknown])[0];
    if (cycle.loop.has(node)) {
      const parts = dependencies.map((_, i) => getterFor(consumer, input, i));
      return forwards(node) ? parts[0]! : () => parts.map((get) => get());
    }
    const value = blaming(consumer, () =>
      tree.changeCount === changeCount
        ? input.valueIn(scope, context)
        : valueAfterChange(holder, index, scope, context, undefined),
    );
    if (!Pending.is(value)) return () => value;
    const pending = addToPathOnFailure(value, consumer);
    waits.push(pending);
    return () => pending.outcome;
  };
  // After a change, the scope may have some of the services already.
  const isUnbuilt = ({ slot }: ServiceResolver): boolean => !peek(scope, slot!);
  const members = cycle.services
    .map((node) => tree.upcalls.resolverOf(node) as ServiceResolver)
    .filter(isUnbuilt)
    .map((resolver): CycleMember => {
      noteSingleton(scope, resolver.node);
      return { resolver, getters: resolver.dependencies.map((_, i) => getterFor(resolver.node, resolver, i)) };
    });
  const finish = (): unknown =>
    assemble(
      scope,
      members.filter(({ resolver }) => isUnbuilt(resolver)),
    );
  return waits.length ? afterAll(scope, waits, finish) : finish();
}

export function cycleBuilder(resolver: ServiceResolver): Make {
  const { node, slot } = resolver;
  const cycle = node.cycle!;
  // One more slot says whether the cycle as a whole is built.
  const ensureBuilt = cached(resolver, slotFor(node, cycle), (scope, context) => buildCycle(cycle, scope, context));
  return (asker, context) => {
    const scope = homeOf(node, asker);
    const built = (): [unknown] | undefined => peek(scope, slot!) as [unknown] | undefined;
    return built() ? built()![0] : andThen(ensureBuilt(scope, context), () => built()?.[0]);
  };
}
