import { setImmediate } from 'node:timers/promises';

export function median(values) {
  const sorted = values.toSorted((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

let copies = 0;

/**
 * Returns `sample(ms)`, which repeats the operation for about that long and gives the nanoseconds per call.
 * `makeInput(index)` makes the 16 arguments that the calls take in turn. A promise is always awaited.
 */
export async function sampler(operation, makeInput, { awaited = false } = {}) {
  const inputs = Array.from({ length: 16 }, (_, index) => makeInput(index));
  const loops = await import(`./loop.js?copy=${copies++}`);
  const out = { result: null, handler: null };
  const first = operation(inputs[0], out);
  const repeat = awaited || first instanceof Promise ? loops.repeatAwaited : loops.repeat;
  await first;

  let batch = 16;
  return async function sample(ms) {
    // Weak references are released only between turns of the event loop, as they would be between requests.
    await setImmediate();
    const start = performance.now();
    let calls = 0;
    let elapsed = 0;
    while (elapsed < ms) {
      await repeat(operation, inputs, out, batch);
      calls += batch;
      const before = elapsed;
      elapsed = performance.now() - start;
      // Batches grow until reading the clock between them costs next to nothing.
      if (elapsed - before < 0.5) batch *= 2;
    }
    return (elapsed * 1e6) / calls;
  };
}

/** Takes `passes` samples from each sampler, in turn, and gives each one's median. */
export async function sampleInTurn(samplers, passes, ms) {
  const samples = Object.fromEntries(Object.keys(samplers).map((name) => [name, []]));
  for (let pass = 0; pass < passes; pass++) {
    for (const [name, sample] of Object.entries(samplers)) samples[name].push(await sample(ms));
  }
  return Object.fromEntries(Object.entries(samples).map(([name, values]) => [name, median(values)]));
}
