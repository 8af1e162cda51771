// Types only: the Hono entry uses this file, and must load where Node's modules do not exist.
import type { ServerResponse } from 'node:http';
import { headersAlreadySent } from './messages.js';

/** The methods through which the bytes of a response leave. */
export const SENDING_METHODS = ['writeHead', 'flushHeaders', 'write', 'end'] as const;
export type SendingMethod = (typeof SENDING_METHODS)[number];
export type Send = (...args: unknown[]) => unknown;

/** One call of a sending method. `send` is what would have been called, had nothing stood in between. */
export interface SendCall {
  readonly method: SendingMethod;
  readonly send: Send;
  readonly args: unknown[];
}

/** No less than what a zlib stream buffers before it asks its writer to wait. */
const LEAST_BUFFER = 64 * 1024;

/**
 * A response that has begun, but waits for a commit or a rollback. It keeps the calls, and looks to the application as if they had
 * been made: otherwise a timeout or a final handler would answer a second time.
 */
export class HeldResponse {
  readonly #res: ServerResponse;
  readonly #status: number;
  readonly #calls: SendCall[] = [];
  readonly #undoDisguise: () => void;
  #bytes = 0;
  #owesDrain = false;
  /** Whether the application has ended the response. */
  ended = false;

  constructor(res: ServerResponse, status: number) {
    this.#res = res;
    this.#status = res.statusCode = status;
    const refuse = { value: () => raise(headersAlreadySent()) };
    this.#undoDisguise = override(res, {
      headersSent: { value: true },
      writableEnded: { get: () => this.ended },
      setHeader: refuse,
      appendHeader: refuse,
      removeHeader: refuse,
    });
  }

  /** Keeps a call, and returns what its method would. */
  keep(call: SendCall): unknown {
    const { method, args } = call;
    if (method === 'writeHead' && this.#calls.length > 0) throw headersAlreadySent();
    this.#bytes += sizeOf(call);
    this.#calls.push({ ...call, args: [...args] });
    if (method === 'end') this.ended = true;
    if (method !== 'write') return this.#res;
    // Compression moves 'drain' listeners to its own stream, out of reach. So a writer is told to wait only once there
    // is enough to fill that stream too, which will then emit the event itself.
    this.#owesDrain = this.#bytes >= Math.max(LEAST_BUFFER, this.#res.writableHighWaterMark || 0);
    return !this.#owesDrain;
  }

  /** Makes the calls that were kept. */
  release(): void {
    this.#undoDisguise();
    this.#res.statusCode = this.#status;
    let full = false;
    for (const { method, send, args } of this.#calls) {
      const result = send.apply(this.#res, args);
      if (method === 'write' && result === false) full = true;
    }
    if (this.#owesDrain && !full && !this.ended) this.#res.emit('drain');
  }

  /** Drops the calls that were kept. */
  discard(error: unknown): void {
    this.#undoDisguise();
    for (const { args } of this.#calls) failCallback(args, error);
  }
}

/** The number of bytes that a call sends. Throws as Node does for a chunk of the wrong type. */
export function sizeOf({ method, args: [chunk] }: Pick<SendCall, 'method' | 'args'>): number {
  const hasChunk = method === 'write' || (method === 'end' && Boolean(chunk) && typeof chunk !== 'function');
  return hasChunk ? Buffer.byteLength(chunk as string) : 0;
}

/** Tells the callback of a dropped call, so that code which awaits it goes on. */
export function failCallback(args: unknown[], error: unknown): void {
  const callback = args.at(-1);
  if (typeof callback === 'function') queueMicrotask(() => void callback(error));
}

/** Defines properties on `target` itself, and returns the function that puts back what it had. */
function override(target: object, properties: PropertyDescriptorMap): () => void {
  const originals = Object.keys(properties).map((name) => {
    const original = Object.getOwnPropertyDescriptor(target, name);
    const property = properties[name]!;
    Object.defineProperty(target, name, {
      ...property,
      ...(property.get ? {} : { writable: true }),
      configurable: true,
    });
    return { name, original };
  });
  // Last first, which lets the engine keep the object's fast layout.
  return () => {
    for (const { name, original } of originals.reverse()) {
      if (original) Object.defineProperty(target, name, original);
      else Reflect.deleteProperty(target, name);
    }
  };
}

function raise(error: Error): never {
  throw error;
}
