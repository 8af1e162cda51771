import { ContainerError, type ErrorCode } from './container-error.js';

/** One service on the way to a fault. */
export interface Step {
  /** Tells two services of one name apart. */
  readonly id: unknown;
  readonly name: string;
  /** For a wrap: the name of its service, under which `path` lists the two as one. */
  readonly wraps?: string;
  readonly lifetime: string;
  /** How the step before asks for this one, such as "parameter 2". */
  readonly via: string;
  /** Its file and line, if the build plugin has recorded them. */
  readonly place?: string;
}

/** A fault, not yet tied to the path that led to it. */
export interface Complaint {
  readonly code: ErrorCode;
  readonly what: string;
  readonly fix: string;
  /** The path runs in a loop: only the loop is shown, and `what` continues the name of its first service. */
  readonly loops?: boolean;
  /** Said instead when the path turns out to hold no loop. */
  readonly otherwise?: Complaint;
  readonly details?: { cause?: unknown; errors?: readonly unknown[]; failures?: readonly unknown[] };
}

export const complaint = (code: ErrorCode, what: string, fix: string, more?: Partial<Complaint>): Complaint => ({
  code,
  what,
  fix,
  ...more,
});

/** What each error was raised from, so that one that passes through user code can be raised again with a longer path. */
export const origins = new WeakMap<object, readonly [Complaint, readonly Step[]]>();

/** A long path shows this many steps at each end. */
const SHOWN = 8;

function draw(steps: readonly Step[]): string {
  const line = ({ via, name, lifetime, place }: Step): string =>
    `${via && `${via}: `}${name} (${lifetime})${place ? ` at ${place}` : ''}`;
  const hidden = steps.length - 2 * SHOWN;
  const rest =
    hidden > 2
      ? [...steps.slice(1, SHOWN).map(line), `... ${hidden} more`, ...steps.slice(-SHOWN).map(line)]
      : steps.slice(1).map(line);
  return `  ${line({ ...steps[0]!, via: '' })}${rest.map((text, i) => `\n${'  '.repeat(i + 1)}└ ${text}`).join('')}`;
}

/** Where the first loop of a path starts and ends. */
function firstLoop(steps: readonly Step[]): [start: number, end: number] | undefined {
  const seen = new Map<unknown, number>();
  for (const [end, { id }] of steps.entries()) {
    if (seen.has(id)) return [seen.get(id)!, end + 1];
    seen.set(id, end);
  }
  return undefined;
}

/** Builds the error in the house style: what is wrong, the path, the fix. */
export function raise(original: Complaint, steps: readonly Step[] = []): ContainerError {
  const loop = original.loops ? firstLoop(steps) : undefined;
  const { code, what, fix, loops, details } = (!loop && original.otherwise) || original;
  if (loop) steps = steps.slice(0, loop[1]);
  const shown = steps.slice(loop?.[0]);
  const headline = loops ? `${shown.at(-1)!.name} ${what}` : what;
  const message = [headline, (shown.length > 1 || shown[0]?.place) && draw(shown), fix].filter(Boolean).join('\n\n');
  const path = steps.filter((step) => step.via !== 'wraps').map((step) => step.wraps ?? step.name);
  const error = new ContainerError(code, message, { ...details, path });
  origins.set(error, [original, steps]);
  return error;
}
