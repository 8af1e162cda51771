import { defineAspect, defineModule, Inject, Injectable, intercept, PreDestroy } from 'tenon-di';
import { Log } from './config.js';

/** Marks an async method whose duration is recorded under a label. */
export const Timed = defineAspect<string>('Timed');

@Injectable({ lifetime: 'singleton' })
class Timings {
  readonly #totals = new Map<string, { calls: number; ms: number }>();

  constructor(@Inject(Log) private readonly log: Log) {}

  record(label: string, ms: number): void {
    const total = this.#totals.get(label) ?? { calls: 0, ms: 0 };
    this.#totals.set(label, { calls: total.calls + 1, ms: total.ms + ms });
  }

  @PreDestroy()
  report(): void {
    for (const [label, { calls, ms }] of this.#totals) {
      this.log(`timing: ${label}, ${calls} calls, ${(ms / calls).toFixed(1)} ms each`);
    }
  }
}

export const timing = defineModule('timing', [
  intercept(Timed, [Timings], async (call, timings) => {
    const start = performance.now();
    try {
      return await call.proceed();
    } finally {
      timings.record(call.options, performance.now() - start);
    }
  }),
]);
