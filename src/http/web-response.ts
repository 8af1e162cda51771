import type { Exchange } from './exchange.js';
import { after, type RequestLifetime } from './lifetime.js';

type Reader = ReadableStreamDefaultReader<Uint8Array>;
type Read = ReturnType<Reader['read']>;

/** However short the grace time, a server gets this long to start reading a streamed body. */
const LEAST_WAIT_FOR_READER = 1000;

/** How much is read of a body that nobody gets, in the hope of seeing its producer finish. */
const MOST_UNSENT = { bytes: 1024 * 1024, chunks: 10_000, ms: 1000 };

/**
 * Ties a request's lifetime to the body of a Fetch API response, and returns the response to send in its place.
 *
 * Nothing tells a finished body from a stream but reading it. A body that turns out to be complete closes the
 * lifetime at once, so it keeps its length and need never be read, as is common in tests.
 */
export async function followBody(exchange: Exchange, response: Response): Promise<Response> {
  const { lifetime } = exchange;
  if (!isReadable(response)) {
    lifetime.close();
    return response;
  }
  const reader: Reader = response.body.getReader();
  const first = reader.read();
  // One after the other: workerd throws if a body has two reads pending.
  const reads = [first, first.then(() => reader.read())] as const;
  const whole = await wholeBody(reads);
  if (!whole) return new Response(relay(exchange, reader, [...reads]), response);
  lifetime.close();
  return new Response(whole, response);
}

/** The body, if the two reads show within one turn of the event loop that it has no more than one chunk. */
function wholeBody(reads: readonly [Read, Read]): Promise<Uint8Array | undefined> {
  return new Promise((resolve) => {
    const timer = setTimeout(() => resolve(undefined));
    const settle = (body?: Uint8Array): void => {
      clearTimeout(timer);
      resolve(body);
    };
    Promise.all(reads).then(
      ([first, second]) => settle(second.done ? (first.value ?? new Uint8Array()) : undefined),
      // The relay meets the same failure, and passes it on to the server.
      () => settle(),
    );
  });
}

function relay(exchange: Exchange, reader: Reader, started: Read[]): ReadableStream<Uint8Array> {
  const { lifetime } = exchange;
  const produced = lifetime.hold();
  // Outer middleware may drop this response, and then it is neither read nor cancelled.
  const noteReader = after(Math.max(exchange.current.graceMs, LEAST_WAIT_FOR_READER), () => void exchange.end());
  let cancelled = false;
  const finish = (): void => {
    if (cancelled) return;
    produced();
    lifetime.close();
  };

  return new ReadableStream<Uint8Array>(
    {
      async pull(controller) {
        noteReader();
        try {
          const chunk = await (started.shift() ?? reader.read());
          if (cancelled) return;
          if (!chunk.done) return controller.enqueue(chunk.value);
          controller.close();
        } catch (error) {
          controller.error(error);
        }
        finish();
      },
      // The hold stays: the callback of Hono's stream() runs on after a cancel, and nothing shows when it is done.
      cancel(reason) {
        cancelled = true;
        noteReader();
        lifetime.close();
        return reader.cancel(reason);
      },
    },
    // No reading ahead, so that the first pull means that somebody is reading.
    { highWaterMark: 0 },
  );
}

/** Holds the lifetime while the producer of a body runs, although nothing will be sent. The body stays readable. */
export function followUnsentBody(lifetime: RequestLifetime, response: Response): void {
  if (!isReadable(response)) return;
  const release = lifetime.hold();
  void reachesEnd(response.clone().body!.getReader()).then((ended) => ended && release());
}

/** Drops a body. One that does not end soon is cancelled, and its producer keeps the scope for the grace time. */
export function discardBody(lifetime: RequestLifetime, response: Response): void {
  if (!isReadable(response)) return;
  const release = lifetime.hold();
  const reader: Reader = response.body.getReader();
  let cancelled = false;
  const cancel = (): void => {
    cancelled = true;
    reader.cancel().catch(() => {});
  };
  const stopTimer = after(MOST_UNSENT.ms, cancel);
  void reachesEnd(reader).then((ended) => {
    stopTimer();
    if (!ended) cancel();
    else if (!cancelled) release();
  });
}

async function reachesEnd(reader: Reader): Promise<boolean> {
  try {
    for (let bytes = 0, chunks = 0; bytes <= MOST_UNSENT.bytes && chunks <= MOST_UNSENT.chunks; chunks++) {
      const { done, value } = await reader.read();
      if (done) return true;
      bytes += value.length;
    }
    return false;
  } catch {
    // A stream that has failed has ended too.
    return true;
  }
}

function isReadable(response: Response): response is Response & { body: ReadableStream } {
  return response.body !== null && !response.body.locked && !response.bodyUsed;
}
