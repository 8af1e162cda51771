// stop(): runs the stop hooks, waits for running work, and disposes.
import { nameOf } from '../../declare/keys.js';
import type { ContainerError } from '../../errors/container-error.js';
import { stopTimedOut } from '../../errors/lifecycle.js';
import { disposalFailed, disposerErrorsOf, type DisposerError } from '../../errors/running.js';
import { doNothing, fromPromise, ignore } from '../async/pending.js';
import { attachedScopes, delayDisposal, notify } from '../disposal/attached-scopes.js';
import { dispose, errorOfEntry, isRunningInside } from '../disposal/dispose.js';
import { addEntry } from '../disposal/entries.js';
import { markStoppable, takeStopHooks } from '../disposal/undo.js';
import { isClosed, isInside } from '../state/ancestors.js';
import type { DisposalEntry } from '../state/records.js';
import { extrasOf, type RunningWork, type ScopeState } from '../state/scope.js';
import { CUT_OFF } from '../state/status.js';
import { runHook } from './hooks.js';

/** A timer cannot wait longer than this. */
const LONGEST_TIMEOUT = 2 ** 31 - 1;

const EXPIRED = {};

const endOf = (work: RunningWork): Promise<void> => new Promise((wake) => (work.onEnd ??= []).push(wake));

/**
 * Lets disposal go on without the creations and start hooks that are under way, and says whether there are any. One may
 * be waiting for a connection that only the disposal of another scope gives back.
 */
function cutOffCreations(scope: ScopeState): boolean {
  const scopes = attachedScopes(scope);
  for (const each of scopes) {
    each.status |= CUT_OFF;
    notify(each);
  }
  return scopes.some(({ extras }) => extras && extras.busyCount > extras.hookCount);
}

async function stopAll(scope: ScopeState, timeoutMs: number): Promise<void> {
  const errors: DisposerError[] = [];
  const cutOff: string[] = [];
  let wasCreating = false;
  let expire!: () => void;
  const deadline = new Promise((resolve) => (expire = () => resolve(EXPIRED)));
  const onTimeout = (): void => {
    wasCreating = cutOffCreations(scope);
    expire();
  };
  const timer = setTimeout(onTimeout, Math.min(timeoutMs, LONGEST_TIMEOUT));
  // A call of dispose() ends the wait too.
  if (!isClosed(scope)) addEntry(scope, undefined, undefined, expire);

  const isInTime = async (work: unknown): Promise<boolean> => (await Promise.race([work, deadline])) !== EXPIRED;
  const running = (): RunningWork[] =>
    [...scope.siteState.tree.runningWork].filter((work) => isInside(work.scope, scope));
  const runStopHooks = async (entries: DisposalEntry[]): Promise<void> => {
    for (const entry of entries) {
      try {
        const isDone = await isInTime(runHook(scope, entry.instance, entry.hook!));
        if (!isDone) cutOff.push(`the stop hook of ${nameOf(entry.key)}`);
      } catch (thrown) {
        errors.push(errorOfEntry(entry, thrown));
      }
    }
  };

  // What is starting has to be stopped before its dependencies are.
  await isInTime(Promise.allSettled(running().map((work) => work.scope.extras?.starting)));
  // Work may start more work, or build a singleton that has a stop hook.
  while (!isClosed(scope)) {
    const entries = takeStopHooks(scope);
    if (entries.length) {
      const stopped = runStopHooks(entries);
      // A disposal that begins meanwhile waits for them before it turns to the children.
      markStoppable(scope);
      delayDisposal(scope, fromPromise(stopped), doNothing);
      await stopped;
    } else if (!running().length || !(await isInTime(Promise.all(running().map(endOf))))) break;
  }
  if (!isClosed(scope)) for (const work of running()) cutOff.push(work.describe());

  await dispose(scope).catch((error: ContainerError) => errors.push(...disposerErrorsOf(error)));
  clearTimeout(timer);
  const unfinished = cutOff.filter(Boolean);
  if (wasCreating && !unfinished.length) unfinished.push('the creation of an async service');
  const thrown = errors.map((error) => error[1]);
  if (unfinished.length) throw stopTimedOut(timeoutMs, unfinished, thrown);
  if (errors.length) throw disposalFailed(errors);
}

/** A second call joins the first. A hook or a disposer does not, since the first is waiting for it. */
export function stop(scope: ScopeState, timeoutMs: number): Promise<void> | void {
  const stopping = (extrasOf(scope).stopping ??= stopAll(scope, timeoutMs));
  return isRunningInside(scope) ? ignore(stopping) : stopping;
}
