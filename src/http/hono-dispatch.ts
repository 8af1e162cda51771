import type { Context } from 'hono';

/**
 * Calls `action` when all middleware and the error handler are done, and Hono takes the response. Hono has no event for
 * that. It is known by a read of `c.finalized` that a read of `c.res` follows at once.
 */
export function whenResponseTaken(c: Context, action: () => void): void {
  const context = Object.getPrototypeOf(c) as object;
  const { header } = c;
  let { finalized } = c;
  let justAsked = false;
  const forget = (): void => void (justAsked = false);

  Object.defineProperties(c, {
    finalized: {
      configurable: true,
      get() {
        justAsked = finalized;
        void Promise.resolve().then(forget);
        return finalized;
      },
      set(value: boolean) {
        finalized = value;
        forget();
      },
    },
    res: {
      configurable: true,
      get() {
        if (justAsked) action();
        return Reflect.get(context, 'res', c) as Response;
      },
      set: (response: Response | undefined) => void Reflect.set(context, 'res', response, c),
    },
  });
  // It reads `finalized` too, and middleware may well read `res` next.
  c.header = (...args: unknown[]) => {
    Reflect.apply(header, c, args);
    forget();
  };
}

/** Reads `c.finalized` in a way that {@link whenResponseTaken} does not mistake for Hono's. */
export function hasResponse(c: Context): boolean {
  const { finalized } = c;
  c.finalized = finalized;
  return finalized;
}
