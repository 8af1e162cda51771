// Types only: the Hono entry uses this file, and must load where Node's modules do not exist.
import type { IncomingMessage, ServerResponse } from 'node:http';
import type { Socket } from 'node:net';
import type { Duplex } from 'node:stream';

/** Whether the response can no longer reach the client. */
export function isClosed(req: IncomingMessage, res: ServerResponse): boolean {
  return Boolean(res.destroyed || (http2Stream(req, res) ?? req.socket)?.destroyed);
}

/** Per connection, the requests that wait behind another one. One listener serves all, however many are pipelined. */
const queues = new WeakMap<Socket, Set<() => void>>();

/** Calls `action` once, when the response has been sent or can no longer be. */
export function whenClosed(req: IncomingMessage, res: ServerResponse, action: () => void): void {
  // The client may have left while earlier middleware, or `inputs`, was at work.
  if (isClosed(req, res)) return action();

  // A pipelined response has no socket until its turn comes, and gets no 'close' if the connection drops before that.
  const queue = res.socket === null ? queueOf(req.socket) : undefined;
  // An HTTP/2 response to HEAD emits no 'close' until it is ended, but its stream does.
  const stream = req.method === 'HEAD' ? http2Stream(req, res) : undefined;
  const closed = (): void => {
    res.off('close', closed);
    stream?.off('close', closed);
    queue?.delete(closed);
    action();
  };
  res.on('close', closed);
  stream?.on('close', closed);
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

/** An HTTP/2 request shares its socket with others, and has a stream of its own. */
function http2Stream(req: IncomingMessage, res: ServerResponse): Duplex | undefined {
  return req.httpVersionMajor === 2 ? (res as { stream?: Duplex }).stream : undefined;
}
