/**
 * A timer that counts ticks, each in a later turn of the event loop. While React blocks the thread only one tick passes,
 * so a slow device does not use up the time that React is given to finish a render.
 */
export class Countdown {
  private ticksLeft = 0;
  private timer: ReturnType<typeof setTimeout> | undefined;

  constructor(
    private readonly tickMs: number,
    private readonly onZero: () => void,
  ) {}

  /** Starts, or starts again from the top. */
  start(ticks: number): void {
    this.ticksLeft = ticks;
    if (this.timer === undefined) this.awaitTick();
  }

  stop(): void {
    clearTimeout(this.timer);
    this.timer = undefined;
  }

  private awaitTick(): void {
    this.timer = setTimeout(() => {
      this.timer = undefined;
      if (--this.ticksLeft > 0) this.awaitTick();
      else this.onZero();
    }, this.tickMs);
  }
}
