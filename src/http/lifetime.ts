/** Timers overflow, and fire at once, beyond this many milliseconds. */
const LONGEST_DELAY = 2 ** 31 - 1;

/** Starts a timer that does not keep the process alive, and returns the function that stops it. */
export function after(delay: number, action: () => void): () => void {
  const timer = setTimeout(action, Math.min(delay, LONGEST_DELAY));
  // On web platforms a timer is a number.
  (timer as { unref?: () => void }).unref?.();
  return () => clearTimeout(timer);
}

/** Fulfils when `promise` does, or after `delay` if that is sooner. `promise` must not reject. */
export function waitAtMost(delay: number, promise: Promise<unknown>): Promise<void> {
  return new Promise((resolve) => {
    const stopTimer = after(delay, resolve);
    void promise.then(stopTimer).then(resolve);
  });
}

/** Calls `action` once all that is under way in this turn of the event loop has run. */
function nextTurn(action: () => void): void {
  if (typeof setImmediate === 'function') setImmediate(action);
  else setTimeout(action);
}

/** What a {@link RequestLifetime} reports. Each is called at most once. */
export interface LifetimeEvents {
  /** The response is gone, but code of the request is still running. */
  onOverstay(): void;
  /** The response is gone, and no code of the request is running. */
  onIdle(): void;
}

/** Finds the moment when a request is over: its response has been sent or never will be, and nothing holds it. */
export class RequestLifetime {
  #holds = 0;
  #closed = false;
  #overstayed = false;
  #idle = false;
  readonly #events: LifetimeEvents;

  constructor(events: LifetimeEvents) {
    this.#events = events;
  }

  /** Notes code that needs the scope. The function returned ends the hold, and may be called more than once. */
  hold(): () => void {
    let held = true;
    this.#holds++;
    return () => {
      if (!held) return;
      held = false;
      if (--this.#holds === 0 && this.#closed) this.#checkSoon();
    };
  }

  /** The response has been sent, or never will be. */
  close(): void {
    if (this.#closed) return;
    this.#closed = true;
    this.#checkSoon();
  }

  /** Reports at once if the request is over, for a caller who knows that no further step will run. */
  endIfIdle(): void {
    if (this.#idle || !this.#closed || this.#holds > 0) return;
    this.#idle = true;
    this.#events.onIdle();
  }

  /** A turn later, so that the next hook, the code after `res.end()` and other 'close' listeners find the scope open. */
  #checkSoon(): void {
    nextTurn(() => {
      this.endIfIdle();
      if (this.#idle || this.#overstayed) return;
      this.#overstayed = true;
      this.#events.onOverstay();
    });
  }
}
