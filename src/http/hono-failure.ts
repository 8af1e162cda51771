import type { Context } from 'hono';
import { headersForError, type HeaderValues } from './error-headers.js';
import type { Exchange } from './exchange.js';
import { discardBody } from './web-response.js';

/** The headers that earlier middleware has set. */
export function headersSoFar(c: Context): HeaderValues {
  // Not `c.res`, which would make Hono copy the handler's response. With nothing ahead, nothing can have been set.
  return c.req.routeIndex === 0 ? {} : valuesOf(c.newResponse(null).headers);
}

/** Takes the success response back after a failed commit. Hono would copy its status and headers to the next one. */
export function takeResponseBack(c: Context, exchange: Exchange, before: HeaderValues): void {
  const success = c.res;
  const headers = new Headers();
  for (const [name, values] of Object.entries(headersForError(before, valuesOf(success.headers)))) {
    for (const value of [values].flat()) headers.append(name, String(value));
  }
  discardBody(exchange.lifetime, success);
  c.res = undefined;
  c.res = new Response(null, { status: 500, headers });
  c.status(500);
}

function valuesOf(headers: Headers): HeaderValues {
  const cookies = headers.has('set-cookie') && { 'set-cookie': headers.getSetCookie() };
  return { ...Object.fromEntries(headers), ...cookies };
}
