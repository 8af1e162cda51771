// stop(): runs the stop hooks, waits for running work, and disposes.
import { nameOf } from '../../declare/keys.js';
import type { ContainerError } from '../../errors/container-error.js';
import { stopTimedOut } from '../../errors/lifecycle.js';
import { disposalFailed, disposerErrorsOf, type DisposerError } from '../../errors/running.js';
import { doNothing, fromPromise } from '../async/pending.js';
import { dispose, errorOfEntry } from '../disposal/dispose.js';
import { callEntry } from '../disposal/disposers.js';
import { holdUntil } from '../disposal/list.js';
import { takeStopHooks } from '../disposal/undo.js';
import { extrasOf, isClosed, isInside, type RunningWork, type ScopeState } from '../state/scope.js';
import { outcomeOf } from './work.js';

/** A timer cannot wait longer than this. */
const LONGEST_TIMEOUT = 2 ** 31 - 1;

const EXPIRED = {};

async function stopAll(scope: ScopeState, timeoutMs: number): Promise<void> {
  const errors: DisposerError[] = [];
  const cutOff: string[] = [];
  let timer: ReturnType<typeof setTimeout> | undefined;
  const deadline = new Promise((expire) => (timer = setTimeout(expire, Math.min(timeoutMs, LONGEST_TIMEOUT), EXPIRED)));
  const isInTime = async (work: unknown): Promise<boolean> => (await Promise.race([work, deadline])) !== EXPIRED;

  const runStopHooks = async (): Promise<void> => {
    // What is starting has to be stopped before its dependencies are.
    await isInTime(scope.extras!.startHook?.catch(doNothing));
    for (const entry of isClosed(scope) ? [] : takeStopHooks(scope)) {
      try {
        if (!(await isInTime(outcomeOf(entry.instance, callEntry(entry, false)))))
          cutOff.push(`the stop hook of ${nameOf(entry.key)}`);
      } catch (thrown) {
        errors.push(errorOfEntry(entry, thrown));
      }
    }
  };
  const stopped = runStopHooks();
  if (!isClosed(scope)) holdUntil(scope, fromPromise(stopped));
  await stopped;

  const running = (): RunningWork[] => [...scope.shared.tree.runningWork].filter((work) => isInside(work.scope, scope));
  // Work may start more work.
  for (let works; (works = running()).length;) {
    if (await isInTime(Promise.all(works.map((work) => new Promise<void>((wake) => (work.onEnd ??= []).push(wake))))))
      continue;
    for (const work of running()) cutOff.push(work.describe());
    break;
  }
  clearTimeout(timer);

  await dispose(scope).catch((error: ContainerError) => errors.push(...disposerErrorsOf(error)));
  if (cutOff.length)
    throw stopTimedOut(
      timeoutMs,
      cutOff,
      errors.map((error) => error[1]),
    );
  if (errors.length) throw disposalFailed(errors);
}

/** A second call joins the first. */
export const stop = (scope: ScopeState, timeoutMs: number): Promise<void> =>
  (extrasOf(scope).stopping ??= stopAll(scope, timeoutMs));
