// The value that lazy() injects.
import type { Lazy } from '../../declare/types.js';
import { raise } from '../../errors/raise.js';
import { asyncRequired } from '../../errors/running.js';
import { isNamed, nodeName, sourceOf } from '../../graph/node-facts.js';
import type { HandleNode } from '../../graph/node.js';
import { stepsOf } from '../../graph/report/paths.js';
import { resolve, resolveAsync } from '../calls/resolve.js';
import { scopeAt } from '../state/ancestors.js';
import { inTask, type Context, type Task } from '../state/context.js';
import { errorForCaller } from '../state/failure.js';
import { extrasOf, type Resolver, type ScopeState } from '../state/scope.js';
import { beginTask, endTask, waitForTask } from '../state/tasks.js';
import { Target } from './targets.js';

export function lazyOf(node: HandleNode, scope: ScopeState, context: Context): Lazy<unknown> {
  const target = new Target(node, scope);
  let remembered: [unknown] | undefined;
  let underWay: [Promise<unknown>, Task] | undefined;
  /** How many calls are forcing it, and the handle that its singleton is known to hold through it. */
  let forcing = 0;
  let recorded: HandleNode | undefined;
  const remember = (value: unknown): unknown => (remembered ??= [value])[0];

  /** From here on a singleton that holds this lazy holds its service, which a change has to consider. */
  const beginForcing = (): Resolver => {
    const resolver = target.current();
    const { holder } = context;
    const held = target.handleNode;
    forcing++;
    if (holder && recorded !== held) {
      const isHeld = (): boolean => recorded === held && (!!remembered || forcing > 0);
      (extrasOf(scopeAt(scope, holder.site.level)).newLazies ??= []).push({ holder, held, isHeld });
      recorded = held;
    }
    return resolver;
  };

  const forceAsync = (): Promise<unknown> => {
    const resolver = beginForcing();
    // Callers of a cached service share its creation anyway.
    const task = sourceOf(resolver.node).lifetime === 'transient' ? beginTask(context, resolver.node) : undefined;
    const promise = resolveAsync(
      resolver,
      scope,
      task ? inTask(context, task, false) : context,
      undefined,
      remember,
    ).finally(() => {
      forcing--;
      endTask(task);
      underWay = undefined;
    });
    if (task && !remembered) underWay = [promise, task];
    return promise;
  };

  return {
    get() {
      if (remembered) return remembered[0];
      if (underWay) {
        const service = underWay[1].node!;
        throw raise(asyncRequired(isNamed(service) ? nodeName(service) : 'The service'), stepsOf([service]));
      }
      const resolver = beginForcing();
      try {
        return remember(resolve(resolver, scope, context));
      } finally {
        forcing--;
      }
    },
    async getAsync() {
      if (remembered) return remembered[0];
      if (!underWay) return forceAsync();
      try {
        waitForTask(underWay[1], inTask(context, context.task, true));
      } catch (error) {
        throw errorForCaller(error, underWay[1].node!);
      }
      return underWay[0];
    },
  };
}
