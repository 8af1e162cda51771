import { Container } from 'tenon-di';
import type { Store } from '../ambient/store.js';
import { checkObject } from '../declare/checks.js';
import { wrongArgument } from '../errors/arguments.js';
import { RequestLifetime } from './lifetime.js';
import { failedWithoutError, noRequestScope } from './messages.js';
import { readSettings, type Parent } from './options.js';

/** A framework's arguments to middleware. The scope is attached to the first. */
type Arguments = [request: object, ...rest: unknown[]];

/** What differs between the frameworks. */
export interface Platform<Args extends Arguments> {
  /** Called only if `ambient` is on. */
  store(): Store;
  /** The default for `onDisposeError`. */
  log(error: unknown, ...args: Args): unknown;
}

/** A request whose scope is open. The adapter must see to it that `lifetime` is closed. */
export interface Opened {
  readonly lifetime: RequestLifetime;
  /** Runs the rest of the request, in the ambient scope if that is on. */
  readonly enter: <R>(action: () => R) => R;
  /** Fulfils once the scope has been disposed and any failure reported. Ask at most once, before the request runs. */
  readonly disposal: () => Promise<void>;
}

// A registered symbol, so that scopeOf() of the CJS build finds what the ESM build attached.
const slot: unique symbol = Symbol.for('tenon-di.requestScope');
type Carrier = { [slot]?: Container };

/** Checks the arguments of requestScope(), and returns the function that opens the scope of one request. */
export function scopeOpener<Args extends Arguments>(
  parent: Parent<Args>,
  options: unknown,
  platform: Platform<Args>,
): (...args: Args) => Opened | Promise<Opened> {
  const { kind, inputs, ambient, graceMs, onDisposeError = platform.log } = readSettings<Args>(parent, options);
  const store = ambient ? platform.store() : undefined;

  async function dispose(scope: Container, args: Args): Promise<void> {
    try {
      await scope.dispose();
    } catch (error) {
      try {
        await onDisposeError(error, ...args);
      } catch (failure) {
        logToConsole(error);
        console.error('onDisposeError failed as well.', failure);
      }
    }
  }

  function attach(scope: Container, args: Args): Opened {
    (args[0] as Carrier)[slot] = scope;
    const enter: Opened['enter'] = store ? (action) => store.run(scope, action) : (action) => action();
    let disposed: (() => void) | undefined;
    // Entered, because the event that ends this request may fire in the ambient scope of another.
    const lifetime = new RequestLifetime(graceMs, () => void enter(() => dispose(scope, args)).then(disposed));
    return { lifetime, enter, disposal: () => new Promise((resolve) => (disposed = resolve)) };
  }

  function openIn(picked: unknown, args: Args): Opened | Promise<Opened> {
    if (!(picked instanceof Container)) {
      throw wrongArgument('requestScope()', 'the result of the parent function', 'a Container', picked);
    }
    if (!kind || !inputs) return attach(kind ? picked.createScope(kind) : picked.createScope(), args);
    return ask('inputs', inputs, args, (values) => attach(picked.createScope(kind, values as object), args));
  }

  if (typeof parent !== 'function') return (...args) => openIn(parent, args);
  return (...args) => ask('the parent function', parent, args, (picked) => openIn(picked, args));
}

/** Opens a scope for a framework that takes callbacks, in the same tick unless a user's function is async. */
export function withOpened(
  open: () => Opened | Promise<Opened>,
  proceed: (opened: Opened) => void,
  fail: (error: unknown) => void,
): void {
  let opened;
  try {
    opened = open();
  } catch (error) {
    return fail(error);
  }
  if (opened instanceof Promise) opened.then(proceed).catch(fail);
  else proceed(opened);
}

/** The body of every scopeOf(). `parameter` is what the framework's users call the request. */
export function attachedScope(request: unknown, parameter: string): Container {
  checkObject('scopeOf()', parameter, request);
  const scope = (request as Carrier)[slot];
  if (!scope) throw noRequestScope(parameter);
  return scope;
}

/** Reports a disposal error where the framework has no log of its own. */
export function logToConsole(error: unknown): void {
  console.error('The scope of a request could not be disposed.', error);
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
