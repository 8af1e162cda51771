import { Container, type ScopeKind } from 'tenon-di';
import { checkFlag, checkFunction, checkOptions } from '../declare/checks.js';
import { checkKind, type KindRecord } from '../declare/scopes.js';
import { wrongArgument } from '../errors/arguments.js';
import { inputsWithoutKind, kindWithoutInputs } from './messages.js';

/** The container to open scopes in, or a function that picks one for each request. */
export type Parent<Args extends unknown[]> = Container | ((...args: Args) => Container | PromiseLike<Container>);

/** The inputs where there is no `kind`: none. */
export type NoInputs = Record<string, never>;

/** How a request went, at the moment when its response is about to leave. */
export interface Outcome {
  /** The status of the response. */
  readonly status: number;
  /** Whether an error was thrown, even one that an error handler has answered. */
  readonly threw: boolean;
  /** The first error that was thrown. */
  readonly error: unknown;
}

export interface AllOptions<Args extends unknown[], Inputs> {
  /** The kind of scope to open. Without it, the scope serves `'scoped'` services only. */
  kind?: ScopeKind<Inputs>;
  /** Gives the inputs of `kind`. If it throws or rejects, the request fails with that error and no scope opens. */
  inputs?: (...args: Args) => NoInfer<Inputs> | PromiseLike<NoInfer<Inputs>>;
  /** Makes the scope current for `currentScope()` and `current()` of `tenon-di/ambient`. Off by default. */
  ambient?: boolean;
  /**
   * How many milliseconds a handler that is still running keeps the scope, once the client has hung up or the response
   * has been sent. The default is 30,000.
   */
  graceMs?: number;
  /**
   * Says whether the request commits; otherwise it rolls back. It must not be async. The default is
   * `({ status, threw }) => !threw && status < 400`.
   */
  commitIf?: (outcome: Outcome, ...args: Args) => boolean;
  /**
   * Is told of a failure that no response can carry: of a disposer, of a rollback, or of a commit after the client has
   * left. The default is the framework's logger, or else the console.
   */
  onDisposeError?: (error: unknown, ...args: Args) => unknown;
}

/** `inputs` is required exactly when the kind has inputs. */
export type Options<Args extends unknown[], Inputs> = AllOptions<Args, Inputs> &
  (Record<never, never> extends Inputs ? unknown : { inputs: unknown });

type Settings<Args extends unknown[]> = AllOptions<Args, object> & { graceMs: number };

const DEFAULT_GRACE_MS = 30_000;

/** Checks the arguments of requestScope(), so that a mistake shows at start-up and not on the first request. */
export function readSettings<Args extends unknown[]>(parent: unknown, options: unknown): Settings<Args> {
  const call = 'requestScope()';
  if (typeof parent !== 'function' && !(parent instanceof Container)) {
    throw wrongArgument(call, 'the parent', 'a Container, or a function that returns one', parent);
  }
  checkOptions(call, options, ['kind', 'inputs', 'ambient', 'graceMs', 'commitIf', 'onDisposeError']);
  const given = (options ?? {}) as AllOptions<Args, object>;
  const { kind, inputs, ambient, graceMs = DEFAULT_GRACE_MS, commitIf, onDisposeError } = given;

  if (inputs !== undefined) checkFunction(call, 'inputs', inputs);
  checkKindAgainstInputs(call, kind, inputs !== undefined);
  checkFlag(call, 'ambient', ambient);
  if (typeof graceMs !== 'number' || !(graceMs >= 0)) throw wrongArgument(call, 'graceMs', '0 or more', graceMs);
  if (commitIf !== undefined) checkFunction(call, 'commitIf', commitIf);
  if (onDisposeError !== undefined) checkFunction(call, 'onDisposeError', onDisposeError);
  if (kind && typeof parent !== 'function') checkOpens(parent, kind);
  return { kind, inputs, ambient, graceMs, commitIf, onDisposeError };
}

/** Opens one scope and closes it, which builds nothing, to learn whether the kind is declared and may be opened there. */
function checkOpens(parent: Container, kind: ScopeKind<object> & KindRecord): void {
  void parent.createScope(kind, Object.fromEntries(kind.names.map((name) => [name, undefined]))).dispose();
}

function checkKindAgainstInputs(
  call: string,
  kind: unknown,
  hasInputs: boolean,
): asserts kind is KindRecord | undefined {
  if (kind === undefined) {
    if (hasInputs) throw inputsWithoutKind();
    return;
  }
  checkKind(call, 'kind', kind);
  if (!hasInputs && kind.names.length > 0) throw kindWithoutInputs(kind.name, kind.names);
}
