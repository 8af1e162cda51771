// Messages for failures while building and disposing.
import type { ContainerError } from './container-error.js';
import { complaint, origins, raise, type Complaint } from './raise.js';
import { numbered } from './wiring.js';

/** Only an Error is quoted: anything else that was thrown may be a secret. */
export function quote(thrown: unknown): string {
  try {
    // Under Jest, the errors of Node's own modules come from another realm, and are no instances of this one's Error.
    if (thrown instanceof Error || Object.prototype.toString.call(thrown) === '[object Error]') {
      return `: ${(thrown as Error).message}`;
    }
  } catch {
    // A revoked proxy, or a getter that throws.
  }
  return '.';
}

/** `promised` is a dependency that an async function in `toFactory` has made. */
export const creationFailed = (name: string, cause: unknown, promised?: string): Complaint =>
  complaint(
    'CREATION_FAILED',
    `Creating ${name} failed${quote(cause)}`,
    'What it threw is in `cause`.' +
      (promised
        ? `\nIt was given a promise for ${promised}. To be given the result, bind that with toAsyncFactory(), not toFactory().`
        : ''),
    { details: { cause } },
  );

export const asyncRequired = (name: string): Complaint =>
  complaint(
    'ASYNC_REQUIRED',
    `${name} is created asynchronously and is not ready.`,
    `Use getAsync() or asyncFactory(), or make ${name} an eager singleton and await start() first.`,
  );

export const forcedCycle = (): Complaint =>
  complaint(
    'CYCLE',
    'was asked for while it was being created.',
    'Keep the lazy, provider or factory, and call it after the constructor, factory or init hook has finished.',
    { loops: true },
  );

export const endlessRecursion = (otherwise: Complaint): Complaint =>
  complaint(
    'CYCLE',
    'creates another of its kind without end.',
    'Give the recursion an end, or call the lazy, provider or factory after creation has finished.',
    { loops: true, otherwise },
  );

/** `asked` describes the container that was used, and `around` the one around it that was disposed, if it was not itself. */
export const disposed = (wanted: string | undefined, asked: string, around?: string): Complaint =>
  complaint(
    'DISPOSED',
    `The ${asked}${wanted ? ` was asked for ${wanted}, but` : around ? ' is closed, since' : ''}` +
      `${around ? ` the ${around} around it` : wanted ? ' it' : ''} has been disposed.`,
    'Await the work that uses it before disposing it, or open a new scope.',
  );

export const outsideKind = (kind: string, outer: string): ContainerError =>
  raise(
    complaint(
      'NO_SCOPE',
      `A scope of kind ${kind} must be opened within one of kind ${outer}.`,
      `Open the ${outer} scope first, and call createScope() on it.`,
    ),
  );

/** A disposer or a hook that failed: the name of its service, what it threw, and whether it was found by its name alone. */
export type DisposerError = readonly [name: string, thrown: unknown, wasFound: boolean];

const thrownBy = (failures: readonly DisposerError[]): Partial<Complaint> => ({
  details: { errors: failures.map((failure) => failure[1]), failures },
});

export function disposalFailed(failures: readonly DisposerError[]): ContainerError {
  const found = failures.find((failure) => failure[2]);
  return raise(
    complaint(
      'DISPOSAL_FAILED',
      `Not everything could be disposed.${numbered(failures.map(([name, thrown]) => `${name} failed${quote(thrown)}`))}`,
      'Every other disposer has run. What these threw is in `errors`.' +
        (found ? `\nIf dispose() of ${found[0]} is meant for something else, bind it with { dispose: false }.` : ''),
      thrownBy(failures),
    ),
  );
}

/** What an error from `disposalFailed` was made of. */
export const disposerErrorsOf = (error: ContainerError): readonly DisposerError[] =>
  origins.get(error)![0].details!.failures as DisposerError[];

export const disposalMustWait = (name: string | undefined, failures: readonly DisposerError[]): ContainerError =>
  raise(
    complaint(
      'ASYNC_REQUIRED',
      `Disposal has to wait for ${name ?? 'work that is under way'}.`,
      'Write `await using`, or await dispose(), which finishes the rest.',
      thrownBy(failures),
    ),
  );
