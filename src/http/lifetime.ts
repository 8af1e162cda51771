/** Timers overflow, and fire at once, beyond this many milliseconds. */
const LONGEST_DELAY = 2 ** 31 - 1;

/** Starts a timer that does not keep the process alive, and returns the function that stops it. */
export function after(delay: number, action: () => void): () => void {
  const timer = setTimeout(action, Math.min(delay, LONGEST_DELAY));
  // On web platforms a timer is a number.
  (timer as { unref?: () => void }).unref?.();
  return () => clearTimeout(timer);
}

/**
 * Decides when a request is over: once its exchange with the client has closed, and either nothing holds it any
 * longer or the grace time has passed since.
 */
export class RequestLifetime {
  #holds = 0;
  #closed = false;
  #over = false;
  #stopTimer: (() => void) | undefined;
  readonly #onOver: () => void;
  readonly graceMs: number;

  constructor(graceMs: number, onOver: () => void) {
    this.graceMs = graceMs;
    this.#onOver = onOver;
  }

  /** Notes work that needs the scope. The function returned ends the hold, and may be called more than once. */
  hold(): () => void {
    let held = true;
    this.#holds++;
    return () => {
      if (!held) return;
      held = false;
      if (--this.#holds === 0 && this.#closed) this.end();
    };
  }

  /** The response has been sent, or never will be. */
  close(): void {
    if (this.#closed || this.#over) return;
    this.#closed = true;
    if (this.#holds === 0) this.end();
    else this.#stopTimer = after(this.graceMs, () => this.end());
  }

  /** Ends the request now, whatever holds it. */
  end(): void {
    if (this.#over) return;
    this.#over = true;
    this.#stopTimer?.();
    this.#onOver();
  }
}
