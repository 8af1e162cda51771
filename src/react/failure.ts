import { Countdown } from './countdown.js';

const tickMs = 5;
/** About five seconds. */
const mostTicks = 1024;

/**
 * What an async service failed with. React renders a failing component several times before an error boundary shows the
 * error, and each of those renders must see it. A later render is a retry, and must not. Nothing tells the two apart,
 * so a failure is forgotten shortly after it is first thrown.
 */
export class Failure {
  isForgotten = false;
  private wasThrown = false;
  private readonly countdown = new Countdown(tickMs, () => (this.isForgotten = true));
  private readonly ticks: number;

  /** @param previous The failure before this one. If React needed more time than that one gave, doubling ends the loop. */
  constructor(
    readonly error: unknown,
    previous: Failure | undefined,
  ) {
    this.ticks = previous ? Math.min(previous.ticks * 2, mostTicks) : 8;
  }

  /** For a failure that may never be thrown, because the component that asked has gone. */
  forgetEventually(): void {
    this.countdown.start(mostTicks);
  }

  throw(): never {
    if (!this.wasThrown) this.countdown.start(this.ticks);
    this.wasThrown = true;
    throw this.error;
  }
}
