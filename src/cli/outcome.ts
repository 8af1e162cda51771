export const exitCodes = { ok: 0, problems: 1, failed: 2 } as const;

/** What a command has to say. */
export interface Outcome {
  exitCode: number;
  /** For standard output. */
  output?: string;
  /** For standard error. */
  remark?: string;
}

/** A fault in the command line or the module. The message names cause and fix, and is shown without a stack. */
export class CommandError extends Error {}
