// The conformance program. It uses the services of one dialect, and reports what it saw for the runner to judge.
import { bind, Container, ContainerError, intercept } from 'tenon-di';
import { toMermaid } from 'tenon-di/diagram';
import { Http, Log, Loud, Url } from './keys.js';

export async function observe({ Db, Orders, RushOrders, Billing, Typed, observeClasses, parts = [] }, options) {
  const log = [];
  const app = new Container(
    [
      Http,
      RushOrders,
      bind(Url).toValue('db://shop'),
      bind(Log).toValue(log),
      intercept(Loud, [], (call) => call.proceed().toUpperCase()),
      ...parts,
    ],
    options,
  );
  app.verify(Orders);

  const tooEarly = attempt(() => app.get(Db)).code;
  const db = await app.getAsync(Db);
  const scope = app.createScope(Http, { user: 'ada' });
  const orders = scope.get(Orders);
  const rush = scope.get(RushOrders);

  const seen = {
    tooEarly,
    url: db.url,
    singleton: orders.db === db,
    scoped: scope.get(Orders) === orders && app.createScope(Http, { user: 'bo' }).get(Orders) !== orders,
    field: orders.user,
    inherited: rush !== orders && rush.db === db && rush.user === 'ada',
    cycle: orders.billing.get() instanceof Billing && orders.billing.get().orders === orders,
    receipt: orders.receipt('tea').print(),
    outsideScope: attempt(() => app.get(Orders)).code,
    byTypeAlone: attempt(() => app.get(Typed).db === db),
    drawn: toMermaid(app.graph(Orders)).includes('"Url<br>value"'),
    hot: runHot(app, Orders),
    classes: observeClasses(),
    log,
  };
  await app[Symbol.asyncDispose]();
  return seen;
}

function attempt(action) {
  try {
    return { result: action() };
  } catch (error) {
    if (!(error instanceof ContainerError)) throw error;
    return { code: error.code, message: error.message };
  }
}

/** Serves enough requests for the container to want generated code, and watches whether it gets any. */
function runHot(app, Orders) {
  const RealFunction = globalThis.Function;
  let codegen = 'not tried';
  const compile = (args) => {
    codegen = 'refused';
    const compiled = new RealFunction(...args);
    codegen = 'used';
    return compiled;
  };
  // Bun drops the `new` from `new Function`.
  globalThis.Function = new Proxy(RealFunction, {
    construct: (_, args) => compile(args),
    apply: (_, _this, args) => compile(args),
  });
  try {
    let right = 0;
    for (let request = 0; request < 5000; request++) {
      const user = `user ${request}`;
      if (app.createScope(Http, { user }).get(Orders).user === user) right++;
    }
    return { right, codegen };
  } finally {
    globalThis.Function = RealFunction;
  }
}
