// Messages for failures while building and disposing.
import type { ContainerError } from './container-error.js';
import { complaint, raise, type Complaint } from './raise.js';
import { numbered } from './wiring.js';

/** Only an Error is quoted: anything else that was thrown may be a secret. */
function quote(thrown: unknown): string {
  try {
    if (thrown instanceof Error) return `: ${thrown.message}`;
  } catch {
    // A revoked proxy, or a getter that throws.
  }
  return '.';
}

export const creationFailed = (name: string, cause: unknown): Complaint =>
  complaint('CREATION_FAILED', `Creating ${name} failed${quote(cause)}`, 'What it threw is in `cause`.', {
    details: { cause },
  });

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

export const disposed = (): Complaint =>
  complaint(
    'DISPOSED',
    'The container, or one around it, has been disposed.',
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

/** A disposer that failed: the name of its service, and what it threw. */
export type Mishap = readonly [name: string, thrown: unknown];

const thrownBy = (mishaps: readonly Mishap[]): Partial<Complaint> => ({
  details: { errors: mishaps.map((mishap) => mishap[1]) },
});

export const disposalFailed = (mishaps: readonly Mishap[]): ContainerError =>
  raise(
    complaint(
      'DISPOSAL_FAILED',
      `Not everything could be disposed.${numbered(mishaps.map(([name, thrown]) => `${name} failed${quote(thrown)}`))}`,
      'Every other disposer has run. What these threw is in `errors`.',
      thrownBy(mishaps),
    ),
  );

export const disposalMustWait = (name: string | undefined, mishaps: readonly Mishap[]): ContainerError =>
  raise(
    complaint(
      'ASYNC_REQUIRED',
      `Disposal has to wait for ${name ?? 'work that is under way'}.`,
      'Write `await using`, or await dispose(), which finishes the rest.',
      thrownBy(mishaps),
    ),
  );
