// Types only: the Hono entry uses this file, and must load where Node's modules do not exist.
import type { IncomingMessage, ServerResponse } from 'node:http';
import type { Socket } from 'node:net';
import type { Readable } from 'node:stream';
import type { RequestLifetime } from './lifetime.js';

/**
 * Ties a request's lifetime to a response of node:http or node:http2.
 *
 * The lifetime is held until the application has answered, also when nobody is listening any more: until `end()` is
 * called, or the stream that was piped into the response has been torn down. An adapter that knows that no answer
 * will come calls the function returned.
 */
export function followResponse(lifetime: RequestLifetime, req: IncomingMessage, res: ServerResponse): () => void {
  const release = lifetime.hold();
  // One turn later, so that the code after `res.end()` and the other 'close' listeners still find the scope open.
  const answered = (): void => void setImmediate(release);
  let source: Readable | undefined;
  let abandoned = false;

  res.on('pipe', (piped) => {
    source = piped;
    if (abandoned) whenTornDown(piped, answered);
  });
  whenClosed(req, res, () => {
    if (res.writableEnded) {
      answered();
    } else {
      abandoned = true;
      whenEnded(res, answered);
      if (source) whenTornDown(source, answered);
    }
    lifetime.close();
  });
  return answered;
}

/**
 * Keeps the scope for the whole grace time if the response is cut off while its body is a web stream. A server cancels
 * such a stream and calls `end()` at once, although the producer runs on, and nothing shows when that has stopped.
 * Call it after {@link followResponse}.
 */
export function holdIfCutOff(
  lifetime: RequestLifetime,
  req: IncomingMessage,
  res: ServerResponse,
  isStreaming: () => boolean = () => true,
): void {
  whenClosed(req, res, () => {
    if (!res.writableEnded && isStreaming()) lifetime.hold();
  });
}

/** Whether the response can no longer reach the client. */
export function isClosed(req: IncomingMessage, res: ServerResponse): boolean {
  // An HTTP/2 request shares its socket with others, and has a stream of its own.
  const { stream } = res as { stream?: { destroyed?: boolean } };
  return Boolean(res.destroyed || (req.httpVersionMajor === 2 ? stream?.destroyed : req.socket?.destroyed));
}

/** Per connection, the requests that wait behind another one. One listener serves all, however many are pipelined. */
const queues = new WeakMap<Socket, Set<() => void>>();

function whenClosed(req: IncomingMessage, res: ServerResponse, action: () => void): void {
  // The client may have left while earlier middleware, or `inputs`, was at work.
  if (isClosed(req, res)) return action();

  // A pipelined response has no socket until its turn comes, and gets no 'close' if the connection drops before that.
  const queue = res.socket === null ? queueOf(req.socket) : undefined;
  const closed = (): void => {
    res.off('close', closed);
    queue?.delete(closed);
    action();
  };
  res.on('close', closed);
  queue?.add(closed);
}

function queueOf(socket: Socket): Set<() => void> {
  const known = queues.get(socket);
  if (known) return known;
  const queue = new Set<() => void>();
  queues.set(socket, queue);
  socket.once('close', () => queue.forEach((closed) => closed()));
  return queue;
}

/** A closed response emits nothing when it is ended, so the call itself has to be seen. */
function whenEnded(res: ServerResponse, action: () => void): void {
  const end = res.end;
  res.end = function (this: ServerResponse, ...args: unknown[]) {
    action();
    return Reflect.apply(end, this, args) as ServerResponse;
  };
}

function whenTornDown(source: Readable, action: () => void): void {
  // A source that was read to its end says nothing: the handler may be about to pipe the next one.
  const closed = (): void => {
    if (!source.readableEnded) action();
  };
  if (source.closed) closed();
  else source.once('close', closed);
}
