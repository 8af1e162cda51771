// Keeps one instance of a service for each scope, and lets callers share a creation that has to wait.
import { asyncRequired, forcedCycle } from '../../errors/running.js';
import { isRootSingleton, nodeName } from '../../graph/node-facts.js';
import type { Node } from '../../graph/node.js';
import { after, join, Pending } from '../async/pending.js';
import { scopeAt } from '../state/ancestors.js';
import { inTask, type Context, type Task } from '../state/context.js';
import { failureAt, type Failure } from '../state/failure.js';
import type { Slot } from '../state/records.js';
import { extrasOf, type Make, type ScopeState, type ServiceResolver } from '../state/scope.js';
import { BUSY, clearSlot, noteOn, peek, readSlot, store, taskIn, writeSlot } from '../state/slots.js';
import { beginTask, endTask, waitForTask } from '../state/tasks.js';

const notReady = (node: Node): Failure => failureAt(node, asyncRequired(nodeName(node)));

/** The value of a slot that is not empty, or the Pending of the creation that will fill it. */
export function contentOf(node: Node, scope: ScopeState, slot: Slot, context: Context): unknown {
  const content = peek(scope, slot);
  if (content !== BUSY) return content![0];
  const task = taskIn(scope, slot);
  if (!task) throw failureAt(node, forcedCycle());
  waitForTask(task, context);
  if (!context.canWait) throw notReady(task.node!);
  return join(task.pending!);
}

/** Records a singleton from the moment that its creation begins, for `add()` and `replace()` to consider. */
export function noteSingleton(scope: ScopeState, node: Node): void {
  if (node.lifetime === 'singleton') (extrasOf(scope).newSingletons ??= new Set()).add(node);
}

/** Leaves a waiting creation in its slot, for later callers to join. */
function leaveInSlot(
  scope: ScopeState,
  slot: Slot,
  task: Task,
  creation: Pending,
  rootSingleton?: ServiceResolver,
): Pending {
  const finish = (outcome: unknown): unknown => {
    endTask(task, creation.hasFailed);
    clearSlot(scope, slot);
    if (creation.hasFailed) throw outcome;
    rootSingleton?.becomeConstant(outcome);
    return store(scope, slot, outcome);
  };
  noteOn(scope, slot, task);
  return (task.pending = after(creation, finish, finish));
}

/**
 * Runs `create` at most once at a time in the node's home. A failure leaves the slot empty. `createWaiting` takes its
 * place for a caller who can wait: a closure that chose between them would cost stack on each step of a long path.
 */
export function cached(resolver: ServiceResolver, slot: Slot, create: Make, createWaiting = create): Make {
  const { node, mayWait, innerContext } = resolver;
  const level = node.lifetime === 'scoped' ? -1 : node.site.level;
  const rootSingleton = isRootSingleton(node) && slot === resolver.slot ? resolver : undefined;

  return (asker, context) => {
    const scope = level < 0 ? asker : scopeAt(asker, level);
    const content = readSlot(scope, slot);
    if (content === BUSY) return contentOf(node, scope, slot, context);
    if (content !== undefined) {
      // It was built through an earlier resolver, before a change.
      rootSingleton?.becomeConstant(content);
      return content;
    }

    const task = mayWait ? beginTask(context, node) : undefined;
    let made: unknown;
    noteSingleton(scope, node);
    writeSlot(scope, slot, BUSY);
    try {
      made = (context.canWait ? createWaiting : create)(
        scope,
        task ? inTask(innerContext, task, context.canWait) : innerContext,
      );
    } catch (error) {
      // This is safe after a stack overflow, since `writeSlot` has just succeeded at this depth.
      writeSlot(scope, slot, undefined);
      endTask(task, true);
      throw error;
    }
    if (task && Pending.is(made)) {
      const creation = leaveInSlot(scope, slot, task, made, rootSingleton);
      if (!context.canWait) throw notReady(node);
      return creation;
    }
    endTask(task);
    rootSingleton?.becomeConstant(made);
    return store(scope, slot, made);
  };
}
