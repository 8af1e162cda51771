// Wraps every hook, handler and error handler of a route. Each then runs in the scope that it was added under, and
// keeps that scope while it runs. A request without a scope is untouched.
import type { FastifyInstance, FastifyRequest, RouteOptions } from 'fastify';
import {
  HOOK_NAMES,
  contextOf,
  hooksOf,
  notFoundContextOf,
  type ErrorHandler,
  type HookName,
  type RouteContext,
  type StepFunction,
} from './fastify-internals.js';
import { followedRequests, type FollowedRequest } from './fastify-request.js';
import { slot } from './slots.js';

const watched = slot<true>('watched');

/** Wraps the steps of the route that serves this request, once. */
export function watchRoute(request: FastifyRequest): void {
  const context = contextOf(request);
  if (!context || watched.get(context)) return;
  watchContext(context);
  const notFound = notFoundContextOf(context);
  if (notFound) watchContext(notFound);
}

function watchContext(context: RouteContext): void {
  watched.set(context, true);
  const { server } = context;
  for (const name of HOOK_NAMES) {
    // In place, since Fastify is going through the list of onRequest hooks at this moment.
    context[name]?.forEach((hook, index, hooks) => (hooks[index] = watchHook(hook, server, name, index)));
  }
  context.handler = wrap(context.handler, 0, (followed, call, args) =>
    followed.runHandler({ server }, () => call(args)),
  );
  context.errorHandler = watchErrorHandler(context.errorHandler, server);
}

/** These run before there is a reply. One in callback style may answer, and then never calls `done`. */
const BEFORE_HANDLER: readonly HookName[] = ['onRequest', 'preParsing', 'preValidation', 'preHandler'];
const WITH_PAYLOAD: readonly HookName[] = ['preParsing', 'preSerialization', 'onSend', 'onError'];

function watchHook(hook: StepFunction, server: FastifyInstance, name: HookName, index: number): StepFunction {
  const origin = { server, hook: { name, index } };
  const doneIndex = name === 'onRequestAbort' ? 1 : WITH_PAYLOAD.includes(name) ? 3 : 2;
  const takesDone = hook.length > doneIndex;
  const mayAnswer = BEFORE_HANDLER.includes(name);

  return wrap(hook, 0, (followed, call, args) => {
    if (!takesDone) return followed.run(origin, () => call(args));
    const finished = mayAnswer ? followed.expectCallback() : followed.exchange.lifetime.hold();
    const done = args[doneIndex] as StepFunction;
    args[doneIndex] = (...results: unknown[]) => {
      finished();
      return done(...results);
    };
    try {
      const result = followed.run(origin, () => call(args));
      if (result instanceof Promise) result.then(finished, finished);
      return result;
    } catch (error) {
      finished();
      throw error;
    }
  });
}

/** Copies the chain, because its links are shared with other routes and its root with other servers. */
function watchErrorHandler(errorHandler: ErrorHandler, server: FastifyInstance): ErrorHandler {
  if (!errorHandler?.func) return errorHandler;
  const next = watchErrorHandler(Object.getPrototypeOf(errorHandler) as ErrorHandler, server);
  const func = wrap(errorHandler.func, 1, (followed, call, args) => {
    followed.exchange.fail(args[0]);
    return followed.run({ server, errorHandler }, () => call(args));
  });
  return Object.assign(Object.create(next) as ErrorHandler, errorHandler, { func });
}

/** Follows the handlers of `@fastify/websocket`, which get `(socket, request)`. */
export function watchWebSockets(server: FastifyInstance): void {
  const onRoute = (route: RouteOptions & { websocket?: boolean; wsHandler?: unknown }): void => {
    const key = route.websocket ? 'handler' : 'wsHandler';
    const handler = route[key];
    if (typeof handler !== 'function') return;
    const wrapper = wrap(handler as StepFunction, 1, (followed, call, args) =>
      followed.exchange.follow(() => call(args)),
    );
    Object.assign(route, { [key]: wrapper });
  };
  // It has to come first: that plugin's own hook hides the handler in a closure.
  hooksOf(server)?.onRoute.unshift(onRoute);
}

type Around = (followed: FollowedRequest, call: (args: unknown[]) => unknown, args: unknown[]) => unknown;

function wrap(step: StepFunction, requestIndex: number, around: Around): StepFunction {
  // The contexts of a 404 share their steps.
  if (watched.get(step)) return step;
  const wrapper: StepFunction = function (...args) {
    const followed = followedRequests.get(args[requestIndex] as object);
    return followed ? around(followed, (given) => step.apply(this, given), args) : step.apply(this, args);
  };
  watched.set(wrapper, true);
  // Fastify's route printer and tracing tools show the name.
  return Object.defineProperty(wrapper, 'name', { value: step.name });
}
