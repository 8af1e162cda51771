import type { Container } from 'tenon-di';
import type { Store } from '../ambient/store.js';
import { wrongArgument } from '../errors/arguments.js';
import { beginWork, type Work } from '../extension.js';
import { logToConsole } from './messages.js';
import { runAt, type Position } from './nesting.js';
import type { Outcome } from './options.js';

/** The options of one requestScope(), with its callbacks bound to one request. */
export interface ScopeSettings {
  readonly graceMs: number;
  /** Present if `ambient` is on. */
  readonly store: Store | undefined;
  readonly commitIf: ((outcome: Outcome) => unknown) | undefined;
  readonly onError: (error: unknown) => unknown;
  readonly describe: () => string;
}

/** The scopes that `ambient: true` has made current, as opposed to those that the application entered itself. */
const ambientScopes = new WeakSet<Container>();

/** The scope that one requestScope() has opened for one request. */
export class OpenedScope implements Position {
  readonly request: object;
  readonly scope: Container;
  readonly work: Work;
  readonly graceMs: number;
  readonly #settings: ScopeSettings;
  /** What was current when the request arrived, such as a root that the server was started in. */
  readonly #surroundings: Container | undefined;
  #reports: Promise<unknown> | undefined;
  #ended: Promise<void> | undefined;

  constructor(request: object, scope: Container, settings: ScopeSettings) {
    this.request = request;
    this.scope = scope;
    this.work = beginWork(scope, settings.describe, (error) => this.report(error));
    this.graceMs = settings.graceMs;
    this.#settings = settings;
    this.#surroundings = settings.store?.getStore();
    if (settings.store) ambientScopes.add(scope);
  }

  /** Runs code that belongs to this scope, as the ambient scope if that is on. */
  enter<R>(action: () => R): R {
    const { store } = this.#settings;
    return runAt(this, store ? () => store.run(this.scope, action) : action);
  }

  /** Like {@link enter}, but keeps an ambient scope that an earlier step has entered with `runInScope`. */
  resume<R>(action: () => R): R {
    const ambient = this.#settings.store?.getStore();
    const chosen = ambient && ambient !== this.#surroundings && !ambientScopes.has(ambient);
    return chosen ? runAt(this, action) : this.enter(action);
  }

  /** Whether a request that went this way commits. */
  accepts(outcome: Outcome): boolean {
    const { commitIf } = this.#settings;
    if (!commitIf) return !outcome.threw && outcome.status < 400;
    const verdict = this.enter(() => commitIf(outcome));
    // A promise is truthy, and would commit everything.
    if (typeof verdict === 'boolean') return verdict;
    throw wrongArgument('requestScope()', 'the result of commitIf', 'true or false', verdict);
  }

  /** Passes on an error that no response can carry. */
  report(error: unknown): void {
    const report = async (): Promise<void> => {
      try {
        await this.#settings.onError(error);
      } catch (failure) {
        logToConsole(error);
        console.error('onDisposeError failed as well.', failure);
      }
    };
    this.#reports = Promise.all([this.#reports, report()]);
  }

  /** Disposes the scope, which rolls back unless it has committed. Fulfils once any failure has been reported. */
  end(): Promise<void> {
    // Entered, because the event that ends this request may fire in the ambient scope of another.
    return (this.#ended ??= this.enter(() => this.work.end()).then(async () => void (await this.#reports)));
  }
}
