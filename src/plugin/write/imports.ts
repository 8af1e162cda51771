// The imports that a transformed file gains.

/** The entry point that transformed files call. */
export const RUNTIME = 'tenon-di/emitted';

/** What a host makes of a specifier: a module that it bundles or loads, one that it leaves to Node, or neither. */
export type Availability = 'found' | 'external' | 'missing';

/** A module to import as a whole. */
export interface Request {
  readonly specifier: string;
  /** The host must be asked, and must give one of these answers. */
  readonly needs?: readonly Availability[];
  /** What to import if it does not. Without this, the module counts as empty. */
  readonly fallback?: string;
}

/** Gives each imported module a name that the file does not use. */
export class Imports {
  /** One without a name is only loaded. */
  readonly requests = new Map<string, Request & { readonly name?: string }>();
  private readonly variables = new Map<string, string>();
  private prefix = '__tenon';

  constructor(code: string) {
    while (code.includes(this.prefix)) this.prefix += '_';
  }

  /** The variable that holds the module. */
  nameFor(request: Request): string {
    let known = this.requests.get(request.specifier);
    if (!known) this.requests.set(request.specifier, (known = { ...request, name: this.prefix + this.requests.size }));
    return known.name!;
  }

  /** A name for a variable of the plugin's own, which is the same for the same `purpose`. */
  variableFor(purpose: string): string {
    if (!this.variables.has(purpose)) this.variables.set(purpose, `${this.prefix}Key${this.variables.size}`);
    return this.variables.get(purpose)!;
  }

  /** Has a module loaded, before those that are asked for later. */
  load(request: Request): void {
    this.requests.set(`\0${request.specifier}`, request);
  }

  /** The code for a function of the run-time entry. */
  helper(name: string): string {
    return `${this.nameFor({ specifier: RUNTIME })}.${name}`;
  }
}
