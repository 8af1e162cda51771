/** The ways in which server.js can be told to misbehave: one for each promise that the soak checks. */
export const faults = ['shared-data', 'no-dispose', 'leak'];

// Compiled code and the runtime's caches settle within the fixed part. The other is less than the smallest object.
const NOISE_BYTES = 500_000;
const BYTES_PER_REQUEST = 8;

/** Turns the client's counts, and the server's sample after each round, into figures and a list of problems. */
export function judge(requests, seen, samples) {
  const last = samples.at(-1);
  // The first half is warm-up.
  const middle = samples[samples.length / 2 - 1];
  const growth = last.heap - middle.heap;
  const allowed = NOISE_BYTES + BYTES_PER_REQUEST * (last.sent - middle.sent);

  const problems = [
    seen.crossed > 0 && `${seen.crossed} responses held another request's data`,
    seen.unexpected > 0 && `${seen.unexpected} requests had an unexpected status, or broke off`,
    last.opened !== requests && `${requests} requests were sent, but ${last.opened} scopes opened`,
    last.opened !== last.disposed && `${last.opened} scopes were opened, but ${last.disposed} disposed`,
    last.misused > 0 && `${last.misused} services were used or disposed after their disposal`,
    last.errors > 0 && `the server met ${last.errors} errors that were not planned`,
    growth > allowed && 'the heap is not flat',
  ].filter(Boolean);
  return { ...last, heaps: samples.map(({ heap }) => heap), growth, allowed, problems };
}

/** The result of a run, as text. */
export function report(result) {
  const megabytes = (bytes) => (bytes / 1e6).toFixed(2);
  const kilobytes = (bytes) => Math.round(bytes / 1000);
  const served = Object.entries(result.served).map(([name, count]) => `${count} by ${name}`);
  return [
    `${result.requests} requests in ${result.seconds.toFixed(1)} s, up to ${result.peak} scopes open at once`,
    `  served  ${served.join(', ')}`,
    `  client  ${result.answered} answered, ${result.failed} failed on purpose, ${result.abandoned} abandoned`,
    `  data    ${result.crossed} responses held another request's`,
    `  scopes  ${result.opened} opened, ${result.disposed} disposed`,
    `  heap    ${result.heaps.map(megabytes).join(' ')} MB`,
    `          ${kilobytes(result.growth)} kB of growth in the second half, of ${kilobytes(result.allowed)} kB allowed`,
    ...(result.problems.length > 0 ? result.problems.map((problem) => `  FAILED: ${problem}`) : ['  ok']),
  ].join('\n');
}
