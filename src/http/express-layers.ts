// Express shows a middleware nothing of what comes after it: neither errors nor promises. All of that passes through
// two methods of its Layer class, so those are wrapped, as tracing libraries do. A request without a scope is untouched.
import type { IncomingMessage, ServerResponse } from 'node:http';
import { expressRequests, type Next } from './express-request.js';
import { slot } from './slots.js';

type Handler = (...args: unknown[]) => unknown;

interface Layer {
  readonly handle: Handler;
}

interface Router {
  readonly stack?: Layer[];
}

type Dispatch = (this: Layer, ...args: unknown[]) => unknown;

const watched = slot<true>('watched');

/** Wraps the Layer class of the Express that serves this request, once. */
export function watchLayers(req: IncomingMessage): void {
  const { app } = req as { app?: { _router?: Router; router?: Router } };
  // In this order, because reading `router` throws in Express 4.
  watchLayersOf(app?._router ?? app?.router);
}

function watchLayersOf(router: Router | undefined): void {
  const layer = router?.stack?.[0];
  if (typeof layer?.handle !== 'function' || watched.get(layer)) return;
  const methods = Object.getPrototypeOf(layer) as Record<string, Dispatch | undefined>;
  const version4 = !methods.handleRequest;
  if (version4 && !methods.handle_request) return;
  watched.set(methods, true);

  const [onRequest, onError] = version4 ? ['handle_request', 'handle_error'] : ['handleRequest', 'handleError'];
  for (const name of [onRequest!, onError!]) {
    const dispatch = methods[name];
    if (dispatch) methods[name] = watchDispatch(dispatch, name === onError, version4);
  }
}

function watchDispatch(dispatch: Dispatch, forErrors: boolean, version4: boolean): Dispatch {
  // The arguments are (req, res, next), after the error if there is one.
  const reqIndex = forErrors ? 1 : 0;
  return function (...args) {
    const request = expressRequests.get(args[reqIndex] as IncomingMessage);
    if (!request) return dispatch.apply(this, args);
    if (forErrors) request.exchange.fail(args[0]);
    // Express tells error handlers by their four parameters, and skips a layer of the other kind.
    if ((this.handle.length === 4) !== forErrors) return dispatch.apply(this, args);
    args[reqIndex + 2] = request.enterLayer(args[reqIndex + 2] as Next, forErrors);
    // The layer before may have called `next` from a timer or a pool, where another scope is ambient, or none.
    return request.exchange.current.resume(() => dispatch.apply(standInFor(this, version4), args));
  };
}

const standIns = new WeakMap<Layer, { readonly handle: Handler; readonly layer: Layer }>();

/** The layer with a handler whose promise is followed. The application's own layer stays as it is. */
function standInFor(layer: Layer, version4: boolean): Layer {
  const { handle } = layer;
  const known = standIns.get(layer);
  if (known?.handle === handle) return known.layer;
  // A router that a library brings along may come from another copy of Express.
  watchLayersOf(handle as Router);

  const followed: Handler = (...args) => {
    const [req, , next] = args.slice(-3) as [IncomingMessage, ServerResponse, Next];
    const request = expressRequests.get(req)!;
    const result = handle(...args);
    if (!(result instanceof Promise)) return result;
    const release = request.exchange.lifetime.hold();
    result.then(release, (error: unknown) => {
      release();
      // Express 4 ignores the promise. Now that it has a listener, its rejection would not even be reported.
      if (version4) request.forwardRejection(error, next);
    });
    return result;
  };
  Object.defineProperties(followed, { name: { value: handle.name }, length: { value: handle.length } });
  const standIn = Object.create(layer, { handle: { value: followed } }) as Layer;
  standIns.set(layer, { handle, layer: standIn });
  return standIn;
}
