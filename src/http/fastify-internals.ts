// Fastify has no public way to see hooks that were added before a plugin, or those of a 404. This file holds all that
// is read of its internals. If they are not found, requests still settle, and only code that outlives them is unseen.
import type { FastifyInstance, FastifyRequest } from 'fastify';

/** A hook, handler or error handler. */
export type StepFunction = (this: unknown, ...args: unknown[]) => unknown;

/** Each inherits from the one that gets the errors it throws. */
export interface ErrorHandler {
  func?: StepFunction;
}

/** The hooks that run for a request. */
export const HOOK_NAMES = [
  'onRequest',
  'preParsing',
  'preValidation',
  'preHandler',
  'preSerialization',
  'onSend',
  'onError',
  'onResponse',
  'onTimeout',
  'onRequestAbort',
] as const;
export type HookName = (typeof HOOK_NAMES)[number];

/** What Fastify runs for one route. A list has the hooks of `server` first, in the same order, then the route's own. */
export interface RouteContext extends Record<HookName, StepFunction[] | null> {
  readonly server: FastifyInstance;
  handler: StepFunction;
  errorHandler: ErrorHandler;
}

type Hooks = Record<HookName | 'onRoute', unknown[]>;

/** Reads a property that Fastify keeps under a private symbol. Each installed copy has symbols of its own. */
function reader<T>(description: string): (object: object | null) => T | undefined {
  const known: symbol[] = [];
  return (object) => {
    if (!object) return undefined;
    let key = known.find((each) => each in object);
    for (let owner: object | null = object; owner && !key; owner = Object.getPrototypeOf(owner) as object | null) {
      key = Object.getOwnPropertySymbols(owner).find((each) => each.description === description);
      if (key) known.push(key);
    }
    return key && (object as Record<symbol, T>)[key];
  };
}

/** The context of the route that serves a request. */
export const contextOf: (request: FastifyRequest) => RouteContext | undefined = reader('fastify.context');

/** The context that `reply.callNotFound()` switches to. It has the route's own `onSend` hooks. */
export const notFoundContextOf: (context: RouteContext) => RouteContext | undefined = reader('fastify.404ContextKey');

/** The hooks of an instance, with those of its ancestors. */
export const hooksOf: (server: object | null) => Hooks | undefined = reader('fastify.hooks');

const errorHandlerOf = reader<ErrorHandler>('fastify.errorHandler');

/** Where a step was added. With neither `hook` nor `errorHandler`, it belongs to a route of `server`. */
export interface Origin {
  readonly server: FastifyInstance;
  /** A position among the hooks of `server`. */
  readonly hook?: { readonly name: HookName; readonly index: number };
  readonly errorHandler?: ErrorHandler;
}

/** The plugin as registered on one instance. */
export class Registration {
  readonly #server: FastifyInstance;
  /** How many hooks the instance had by then. */
  readonly #earlier: Map<HookName, number>;

  constructor(server: FastifyInstance) {
    this.#server = server;
    this.#earlier = new Map(HOOK_NAMES.map((name) => [name, hooksOf(server)?.[name].length ?? 0]));
  }

  /** Whether this one was registered on an ancestor of the other's instance. */
  surrounds(other: Registration): boolean {
    return inherits(other.#server, this.#server);
  }

  /** Whether a step was added under this registration: on its instance after it, or on a descendant. */
  covers({ server, hook, errorHandler }: Origin): boolean {
    if (server !== this.#server && !inherits(server, this.#server)) return false;
    const parent = Object.getPrototypeOf(this.#server) as object | null;
    if (errorHandler) {
      const inherited = errorHandlerOf(parent);
      return !inherited || (inherited !== errorHandler && !inherits(inherited, errorHandler));
    }
    const hooks = hook && hooksOf(server)?.[hook.name];
    if (!hook || !hooks || hook.index >= hooks.length) return true;

    // Ancestors pass hooks down even after a child exists, so position does not tell. One function may be added twice.
    const count = (list: unknown[] = []): number => list.filter((each) => each === hooks[hook.index]).length;
    const earlier = hooksOf(this.#server)?.[hook.name].slice(0, this.#earlier.get(hook.name));
    return count(hooks.slice(0, hook.index + 1)) > Math.max(count(earlier), count(hooksOf(parent)?.[hook.name]));
  }
}

function inherits(object: object, ancestor: object): boolean {
  return Object.prototype.isPrototypeOf.call(ancestor, object);
}
