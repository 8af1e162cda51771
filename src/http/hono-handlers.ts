import type { Context, Next } from 'hono';
import { exchangeSlot } from './exchange.js';
import { hasResponse } from './hono-dispatch.js';
import { slot } from './slots.js';

type Handler = (c: Context, next: Next) => unknown;
/** What Hono's router matched: for each handler, the handler and its route, and then its parameters. */
type Matches = [[[Handler, unknown], unknown][], ...unknown[]];

const wrappers = new WeakSet<Handler>();

/**
 * Wraps the middleware and handlers that are still to run, in the entries that Hono reads them from. A middleware does
 * not see a handler that `hono/timeout` has stopped waiting for. A request without a scope is untouched.
 */
export function watchHandlers(c: Context): void {
  const matches = matchesOf(c.req)?.[0] ?? [];
  for (let index = c.req.routeIndex + 1; index < matches.length; index++) {
    const [entry] = matches[index]!;
    if (!wrappers.has(entry[0])) entry[0] = watch(entry[0]);
  }
}

/** What is to follow the next handler of a request. */
const sequels = slot<(() => Promise<void> | undefined) | undefined>('sequel');

/**
 * Runs `sequel` when the handler after `middleware` has returned, as part of that handler. Hono then calls `onError`
 * for it from within `middleware`. It does nothing if `middleware` is wrapped, as by `hono/combine` or a mounted router.
 */
export function afterNextHandler(c: Context, middleware: Handler, sequel: () => Promise<void> | undefined): void {
  if (matchesOf(c.req)?.[0][c.req.routeIndex]?.[0][0] === middleware) sequels.set(c, sequel);
}

function watch(handler: Handler): Handler {
  const wrapper: Handler = (c, next) => {
    const exchange = exchangeSlot.get(c);
    if (!exchange) return handler(c, next);
    const sequel = sequels.get(c);
    if (!sequel) return exchange.follow(() => handler(c, next));
    sequels.set(c, undefined);
    return exchange.follow(async () => {
      const response = await handler(c, next);
      // What Hono would do next.
      if (response && !hasResponse(c)) c.res = response as Response;
      await sequel();
    });
  };
  wrappers.add(wrapper);
  return wrapper;
}

let matchesKey: symbol | undefined;

/** Reads the getter that `hono/route` uses. Its symbol is not exported, and differs between installed copies. */
function matchesOf(request: object): Matches | undefined {
  const read = (key: symbol): Matches | undefined => (request as Record<symbol, Matches | undefined>)[key];
  if (!matchesKey || !(matchesKey in request)) {
    const keys = Object.getOwnPropertySymbols(Object.getPrototypeOf(request));
    matchesKey = keys.find((key) => typeof read(key)?.[0]?.[0]?.[0]?.[0] === 'function');
  }
  return matchesKey && read(matchesKey);
}
