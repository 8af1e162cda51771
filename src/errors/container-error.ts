/** What went wrong. Codes are stable; the wording of messages is not. */
export type ErrorCode =
  | 'MISSING_BINDING'
  | 'DUPLICATE_BINDING'
  | 'MISSING_METADATA'
  | 'MISSING_INTERCEPTOR'
  | 'CYCLE'
  | 'CAPTIVE_DEPENDENCY'
  | 'NO_SCOPE'
  | 'ASYNC_REQUIRED'
  | 'CREATION_FAILED'
  | 'DISPOSED'
  | 'DISPOSAL_FAILED'
  | 'INVALID_GRAPH'
  | 'INVALID_ARGUMENT'
  | 'TOO_DEEP'
  | 'MISPLACED_HOOK'
  | 'COMMIT_FAILED'
  | 'SETTLED'
  | 'START_FAILED'
  | 'STOP_TIMED_OUT'
  | 'STALE_SINGLETON';

const BRAND = Symbol.for('tenon-di.error');

/** Every failure of the container. `instanceof` also accepts the errors of another copy of the package. */
export class ContainerError extends Error {
  /** The kind of failure, for programs to branch on. */
  readonly code: ErrorCode;
  /** Names, from the service asked for down to the one at fault. */
  readonly path: readonly string[];
  /** INVALID_GRAPH: one ContainerError per problem. DISPOSAL_FAILED: what each failing disposer threw. */
  readonly errors: readonly unknown[];

  constructor(
    code: ErrorCode,
    message: string,
    details: { path?: readonly string[]; errors?: readonly unknown[]; cause?: unknown } = {},
  ) {
    super(message, details);
    this.code = code;
    this.path = details.path ?? [];
    this.errors = details.errors ?? [];
  }
}

/** Makes `instanceof type` true for instances of the same class in any copy of the package. */
export function brand(type: abstract new (...args: never) => object, mark: symbol): void {
  Object.defineProperty(type.prototype, mark, { value: true });
  Object.defineProperty(type, Symbol.hasInstance, {
    value(this: { prototype: object }, value: unknown): boolean {
      if (Object(value) !== value) return false;
      if (this === type) return mark in (Object.getPrototypeOf(value) ?? {});
      return Object.prototype.isPrototypeOf.call(this.prototype, value as object);
    },
  });
}

brand(ContainerError, BRAND);
Object.defineProperty(ContainerError.prototype, 'name', { value: 'ContainerError', writable: true });
