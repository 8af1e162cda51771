// Messages about units of work, starting and stopping, and changes to a running container.
import { ContainerError } from './container-error.js';
import { complaint, raise, type Complaint } from './raise.js';
import { forcedCycle, quote } from './running.js';
import { numbered } from './wiring.js';

/** What keeps a service from a scope that commits, and the fix that goes with a runner. */
const UNCOMMITTED = {
  singleton: ['it is a singleton', "Make it 'scoped', and use it in scope.run() or through"],
  held: ['no scope owns it', "Ask a scope for it, make its holder 'scoped', or inject"],
  owned: ['the scope of owned() is only disposed', 'In place of owned(), inject'],
};

/** `job` is the service to run, if that is one on the way to `name`. */
export const neverCommitted = (name: string, where: keyof typeof UNCOMMITTED, job = name): Complaint =>
  complaint(
    'MISPLACED_HOOK',
    `${name} has a commit or rollback hook, but nothing would commit it: ${UNCOMMITTED[where][0]}.`,
    `${UNCOMMITTED[where][1]} runner(kind, ${job}), which runs each use as a unit of work.`,
  );

export const neverStarted = (name: string): Complaint =>
  complaint(
    'MISPLACED_HOOK',
    `${name} has a start or stop hook, but it is not a singleton.`,
    "Give it lifetime: 'singleton', or use @PostConstruct and @PreDestroy.",
  );

export const alreadySettled = (name: string): Complaint =>
  complaint(
    'SETTLED',
    `${name} has a commit or rollback hook, but its scope has already begun to commit or roll back.`,
    'Ask for it before the work ends, inject it without lazy() or provider(), or use a new scope.',
  );

const hookFailed = (
  code: 'COMMIT_FAILED' | 'START_FAILED' | 'CREATION_FAILED',
  what: string,
  name: string,
  cause: unknown,
  more = '',
): ContainerError =>
  raise(
    complaint(code, `${what} ${name} failed${quote(cause)}`, `${more}What it threw is in \`cause\`.`, {
      details: { cause },
    }),
    [{ id: name, name, lifetime: '', via: '' }],
  );

export const commitFailed = (name: string, cause: unknown): ContainerError =>
  hookFailed('COMMIT_FAILED', 'Committing', name, cause, 'Whatever had not committed yet is rolled back. ');

export const startFailed = (name: string, cause: unknown): ContainerError =>
  hookFailed('START_FAILED', 'Starting', name, cause);

export const fallbackFailed = (name: string, cause: unknown): ContainerError =>
  hookFailed('CREATION_FAILED', 'Asking the fallback whether it has', name, cause);

const THROUGH_FALLBACK = 'needs itself, through the fallback';
const BREAK_THE_LOOP =
  'If each container passes the key to the other, list it in this one. Otherwise inject one side of the loop through lazy() or provider().';

export const fallbackLoop = (names: readonly string[]): ContainerError =>
  new ContainerError('CYCLE', `${names[0]} ${THROUGH_FALLBACK}: ${names.join(' -> ')}.\n\n${BREAK_THE_LOOP}`, {
    path: names,
  });

/** Whether another library's error quotes one of ours about a loop. */
export const quotesLoop = (thrown: unknown): boolean =>
  [THROUGH_FALLBACK, forcedCycle().what].some((words) => quote(thrown).includes(words)) &&
  !(thrown instanceof ContainerError);

export const quotedLoop = (name: string, cause: unknown): ContainerError =>
  raise(
    complaint('CYCLE', `The fallback met a loop while it made ${name}${quote(cause)}`, 'What it threw is in `cause`.', {
      details: { cause },
    }),
  );

export const disposedBeforeCommit = (scope: string): ContainerError =>
  raise(
    complaint(
      'DISPOSED',
      `The ${scope} was disposed or rolled back before its work could commit.`,
      'Let the work end first: stop() waits for it, and dispose() does not.',
    ),
  );

export const cannotRun = (isRoot: boolean): ContainerError =>
  raise(
    complaint(
      isRoot ? 'NO_SCOPE' : 'INVALID_ARGUMENT',
      isRoot ? 'run() would dispose the root container.' : 'This scope is a unit of work already.',
      'Write createScope().run(work).',
    ),
  );

export const stopTimedOut = (
  timeoutMs: number,
  cutOff: readonly string[],
  errors: readonly unknown[],
): ContainerError =>
  raise(
    complaint(
      'STOP_TIMED_OUT',
      `stop() waited ${timeoutMs} ms, and then cut off:${numbered(cutOff)}`,
      'Work that had not begun to commit is rolled back. Raise timeoutMs, or let it end sooner.',
      { details: { errors } },
    ),
  );

export const cannotChange = (call: string): ContainerError =>
  raise(
    complaint(
      'INVALID_ARGUMENT',
      `${call}() changes a root or a child, and this is a scope.`,
      'Call it on the root, or use createChild().',
    ),
  );

const STALE = {
  service: 'holds the old',
  absence: 'was given nothing for',
  list: 'holds the old list of',
  wrap: 'would miss the new wrap of',
  interceptor: 'would miss the new interceptor of',
};

export const staleSingleton = (singleton: string, what: keyof typeof STALE, name: string): Complaint =>
  complaint(
    'STALE_SINGLETON',
    `The singleton ${singleton} is built, and ${STALE[what]} ${name}. Nothing was changed.`,
    'Make the change before it is built, inject what changes through provider(), or use fork() for a new container.',
  );
