// Commits or rolls back the scopes of one request. Each function gives a promise only if there is something to wait for.
import { waitAtMost } from './lifetime.js';
import type { OpenedScope } from './opened-scope.js';
import type { Outcome } from './options.js';

/**
 * A response waits for a rollback, so that a client who tries again finds the work undone. It waits no longer than
 * this, because the rollback may be queued behind the very query that timed out.
 */
const LONGEST_ROLLBACK_WAIT = 500;

/** Commits the scopes that accept the outcome, in the order given, and rolls the others back. */
export function settleAll(scopes: readonly OpenedScope[], outcome: Outcome): Promise<void> | undefined {
  const accepting = scopes.filter((opened) => opened.accepts(outcome));
  const rollback = rollBackAll(scopes.filter((opened) => !accepting.includes(opened)));
  const commit = commitInTurn(accepting);
  return commit ? commit.then(() => rollback) : rollback;
}

/** Rolls back those of the scopes that have not committed. It never rejects. */
export function rollBackAll(scopes: readonly OpenedScope[]): Promise<void> | undefined {
  const rollbacks = scopes.flatMap((opened) => opened.enter(() => opened.work.rollBack()) ?? []);
  return rollbacks.length > 0 ? waitAtMost(LONGEST_ROLLBACK_WAIT, Promise.all(rollbacks)) : undefined;
}

function commitInTurn([first, ...rest]: readonly OpenedScope[]): Promise<void> | undefined {
  if (!first) return undefined;
  const commit = first.enter(() => first.work.commit());
  return commit ? commit.then(() => commitInTurn(rest)) : commitInTurn(rest);
}
