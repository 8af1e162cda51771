import { Container } from 'tenon-di';
import type { Store } from '../ambient/store.js';
import { checkObject } from '../declare/checks.js';
import { wrongArgument } from '../errors/arguments.js';
import { expectWork } from '../extension.js';
import { Exchange, exchangeSlot } from './exchange.js';
import { failedWithoutError, noRequestScope } from './messages.js';
import { noteUse, scopeByContext, type AsyncStorageClass } from './nesting.js';
import { OpenedScope } from './opened-scope.js';
import { readSettings, type Parent } from './options.js';
import { scopeSlot } from './slots.js';

/** A framework's arguments to middleware. The scope is attached to the first. */
type Arguments = [request: object, ...rest: unknown[]];

/** What differs between the frameworks. */
export interface Platform<Args extends Arguments> {
  /** AsyncLocalStorage, where the platform has it. */
  readonly Storage: AsyncStorageClass | undefined;
  /** Called only if `ambient` is on. */
  store(): Store;
  /** The default for `onDisposeError`. */
  log(error: unknown, ...args: Args): unknown;
  /** The request's method and URL. */
  target(...args: Args): [method: string, url: string];
}

/** A scope that has just been opened. */
export interface Opening {
  readonly exchange: Exchange;
  readonly opened: OpenedScope;
  /** The scope of the requestScope around this one. Without one, the adapter must close the exchange's lifetime. */
  readonly outer: OpenedScope | undefined;
}

/** Checks the arguments of requestScope(), and returns the function that opens the scope of one request. */
export function scopeOpener<Args extends Arguments>(
  parent: Parent<Args>,
  options: unknown,
  platform: Platform<Args>,
): (...args: Args) => Opening | Promise<Opening> {
  const settings = readSettings<Args>(parent, options);
  const { kind, inputs, graceMs, commitIf, onDisposeError = platform.log } = settings;
  const store = settings.ambient ? platform.store() : undefined;
  noteUse(platform.Storage);

  function attach(scope: Container, args: Args): Opening {
    const [request] = args;
    const opened = new OpenedScope(request, scope, {
      graceMs,
      store,
      commitIf: commitIf && ((outcome) => commitIf(outcome, ...args)),
      onError: (error) => onDisposeError(error, ...args),
      describe: () => describe(...platform.target(...args)),
    });
    const known = exchangeSlot.get(request);
    const exchange = known && !known.over ? known : exchangeSlot.set(request, new Exchange());
    const outer = exchange === known ? known.current : undefined;
    exchange.add(opened);
    return { exchange, opened, outer };
  }

  function openIn(picked: unknown, args: Args): Opening | Promise<Opening> {
    if (!(picked instanceof Container)) {
      throw wrongArgument('requestScope()', 'the result of the parent function', 'a Container', picked);
    }
    if (!kind || !inputs) return attach(kind ? picked.createScope(kind) : picked.createScope(), args);
    const opening = ask('inputs', inputs, args, (values) => attach(picked.createScope(kind, values as object), args));
    if (opening instanceof Promise) {
      // It has no scope yet, but may be using singletons, say to look up a session. So stop() has to wait.
      const done = expectWork(picked, () => describe(...platform.target(...args)));
      opening.then(done, done);
    }
    return opening;
  }

  if (typeof parent !== 'function') return (...args) => openIn(parent, args);
  return (...args) => ask('the parent function', parent, args, (picked) => openIn(picked, args));
}

/** Opens a scope for a framework that takes callbacks, in the same tick unless a user's function is async. */
export function withOpened(
  open: () => Opening | Promise<Opening>,
  proceed: (opening: Opening) => void,
  fail: (error: unknown) => void,
): void {
  let opening;
  try {
    opening = open();
  } catch (error) {
    return fail(error);
  }
  if (opening instanceof Promise) opening.then(proceed).catch(fail);
  else proceed(opening);
}

/** The body of every scopeOf(). `parameter` is what the framework's users call the request. */
export function attachedScope(request: unknown, parameter: string): Container {
  checkObject('scopeOf()', parameter, request);
  const scope = scopeSlot.get(request);
  if (!scope) throw noRequestScope(parameter);
  const nested = (exchangeSlot.get(request)?.scopes.length ?? 0) > 1;
  return (nested && scopeByContext(request)) || scope;
}

/** Leaves out the query, which may hold secrets. */
function describe(method: string, url: string): string {
  return `${method} ${url.split('?', 1)[0]}`;
}

/** Calls a user's function and goes on with its result, waiting only if that is a promise. */
function ask<Args extends Arguments, R>(
  name: string,
  question: (...args: Args) => unknown,
  args: Args,
  next: (answer: unknown) => R | Promise<R>,
): R | Promise<R> {
  // Frameworks read `undefined` or 'route' in the place of an error as "carry on", and would run a handler with no scope.
  const fail = (error: unknown): never => {
    throw typeof error === 'object' && error !== null ? error : failedWithoutError(name, error);
  };
  let answer;
  try {
    answer = question(...args);
  } catch (error) {
    return fail(error);
  }
  const pending = typeof (answer as PromiseLike<unknown> | undefined)?.then === 'function';
  return pending ? Promise.resolve(answer).then(next, fail) : next(answer);
}
