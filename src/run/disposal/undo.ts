// Takes the rollback and stop hooks that are due, so that each runs once, whoever comes to run it.
import type { DisposalEntry, Participant } from '../state/records.js';
import type { ScopeState } from '../state/scope.js';
import { SETTLED, STOPPABLE } from '../state/status.js';
import { attachedScopes, attachScope } from './attached-scopes.js';
import { consumersFirst } from './order.js';

/** The calls that undo `participants`, in their order. */
export const undoEntries = (participants: readonly Participant[], step: 'rollback' | 'stop'): DisposalEntry[] =>
  participants.flatMap(({ instance, node, backward }) =>
    backward.map((hook) => ({ instance, node, key: node.key, step, hook, nextEntry: undefined })),
  );

/** Settles the scope, and gives what is yet to commit or roll back, consumers first. */
export function takeUnsettled(scope: ScopeState): Participant[] {
  const unsettled = scope.extras?.unsettled;
  scope.status |= SETTLED;
  if (!unsettled) return [];
  scope.extras!.unsettled = undefined;
  scope.extras!.settled = unsettled;
  return consumersFirst(unsettled, scope);
}

/** The stop hooks of what is running in `scope` and below it. A child consumes its parent's services, so it goes first. */
export const takeStopHooks = (scope: ScopeState): DisposalEntry[] =>
  attachedScopes(scope)
    .reverse()
    .flatMap((each) => {
      const running = consumersFirst(each.extras?.startable ?? [], each).filter(({ phase }) => phase === 'running');
      for (const participant of running) participant.phase = 'stopped';
      each.status &= ~STOPPABLE;
      return undoEntries(running, 'stop');
    });

/** Lets the disposal of `scope`, or of one around it, know that there are stop hooks to run first. */
export function markStoppable(scope: ScopeState): void {
  for (let at: ScopeState | undefined = scope; at; at = at.parent) at.status |= STOPPABLE;
  // If stop() has cut off a start hook, the scope is disposed by now. This has it disposed once more.
  attachScope(scope);
}
