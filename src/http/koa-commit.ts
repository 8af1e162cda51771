// Koa sends a response only after all middleware has returned, where a failed commit can no longer reach the `catch` of
// earlier middleware. So a response that is sure to be sent is committed sooner. Any other settles at its first byte.
import { Readable } from 'node:stream';
import type { Context } from 'koa';
import { waitAtMost } from './lifetime.js';
import type { NodeResponse } from './node-response.js';

/** Earlier middleware is kept waiting no longer, since it may be what feeds the stream or flushes the headers. */
const LONGEST_WAIT_FOR_CHUNK = 250;

/** Commits a success that Koa is sure to send. If that fails, it takes the response back and throws. */
export async function commitIfSureToSend(ctx: Context, response: NodeResponse): Promise<void> {
  const { exchange } = response;
  if (ctx.status >= 400 || ctx.respond === false) return;
  const body: unknown = ctx.body;
  const sure = body instanceof Readable ? await beginsWell(body, ctx, response) : isComplete(body);
  if (!sure || exchange.settled) return;
  try {
    await exchange.settle(ctx.status);
  } catch (error) {
    response.reset();
    ctx.body = undefined;
    ctx.status = 500;
    throw error;
  }
}

function isComplete(body: unknown): boolean {
  if (typeof body !== 'object' || !body || body instanceof Uint8Array) return true;
  if ('pipe' in body || 'getReader' in body || 'arrayBuffer' in body) return false;
  try {
    JSON.stringify(body);
    return true;
  } catch {
    return false;
  }
}

/** Whether a stream soon has its first chunk or its end to give. One for a missing file, say, has neither. */
async function beginsWell(body: Readable, ctx: Context, { exchange }: NodeResponse): Promise<boolean> {
  // Koa does not read it.
  if (ctx.method === 'HEAD' || !ctx.writable) return !body.errored;
  // Listening for 'readable' would pause a stream that has a reader already.
  if (body.destroyed || body.readableFlowing !== null) return false;

  // The producer runs from here on. Koa destroys the stream when the response closes, even if it was never piped.
  const release = exchange.lifetime.hold();
  let stir!: () => void;
  const stirred = new Promise<void>((resolve) => (stir = resolve));
  let begun = false;
  const onReadable = (): void => {
    begun = true;
    stir();
  };
  void stirred.then(release);
  body.once('end', stir).once('close', stir);
  body.once('error', (error) => exchange.fail(error));

  body.on('readable', onReadable);
  await waitAtMost(LONGEST_WAIT_FOR_CHUNK, stirred);
  body.off('readable', onReadable);
  // The stream takes a tick to notice, and would not flow if it were piped sooner.
  await new Promise((resolve) => process.nextTick(resolve));
  return (begun || body.readableEnded) && !body.errored;
}
