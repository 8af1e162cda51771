// Run by heap.test.ts as `node --expose-gc workloads.mjs <name> <rounds>`. It imports the built package, repeats one
// workload, and prints how far the heap grew after a warm-up and how many request inputs outlived their request.
import { setImmediate as tick } from 'node:timers/promises';
import {
  all,
  assisted,
  bind,
  bindEach,
  byName,
  Commit,
  Container,
  contribute,
  defineModule,
  defineScope,
  factory,
  fallback,
  Injectable,
  intercept,
  lazy,
  Name,
  named,
  optional,
  owned,
  provider,
  Rollback,
  runner,
  token,
  value,
} from 'tenon-di';

const User = token('User');
const Request = defineScope('request', { user: User });
const counts = { opened: 0, closed: 0 };
const resource = (...holds) => (counts.opened++, { holds, dispose: () => void counts.closed++ });
const scoped = { lifetime: 'scoped' };

class Product {
  constructor(user) {
    this.user = user;
  }
  dispose() {}
}

class Session {
  touch() {}
}

class Tx {
  constructor(user) {
    this.dispose = resource(user).dispose;
    this.user = user;
    counts.opened++;
  }
  async settle() {
    counts.closed++;
  }
}
for (const hook of [Commit, Rollback]) hook()(Tx.prototype, 'settle', { value: Tx.prototype.settle });

const app = new Container([
  bind(Tx).toSelf({ ...scoped, deps: [User] }),
  bind('made tx').toFactory([User], (user) => new Tx(user), scoped),
  bind('refused').toFactory([Tx], () => ({}), { ...scoped, commit: () => Promise.reject(new Error('refused')) }),
  bind('queue').toFactory([runner(Request, Tx)], (run) => ({ run }), { lifetime: 'singleton' }),
  Request,
  bind('config').toFactory([], () => ({}), { lifetime: 'singleton' }),
  bind('view').toFactory([User, 'config'], (user) => ({ user }), scoped),
  bind('tx').toFactory(['view'], resource, scoped),
  bind('connection').toAsyncFactory([User], async (user) => resource(user), scoped),
  bind('broken').toFactory(['tx'], (tx) => Array(-1).fill(tx), scoped),
  bind('pool').toAsyncFactory([lazy('config'), provider('temporary')], async (...handles) => ({ handles }), {
    lifetime: 'singleton',
  }),
  bind('query').toFactory(['pool', User], resource, scoped),
  bind('job').toFactory([], resource, scoped),
  bind('plain job').toFactory([], () => ({}), scoped),
  bind('temporary').toFactory(['config'], () => ({ dispose() {} })),
  bind('worker').toFactory(
    [provider(owned('job')), provider(owned('plain job')), provider('temporary'), factory(Product, [assisted()])],
    (jobs, plainJobs, temporaries, make) => ({ jobs, plainJobs, temporaries, make, dispose() {} }),
    { lifetime: 'singleton' },
  ),
]);
const longLived = app.createScope();

function use(container, key) {
  container.get(key);
  return container;
}
const request = (user, parent = app) => parent.createScope(Request, { user });
function withNewToken(user, make, parent = app) {
  const key = token('PerRequest');
  const parts = [bind(User).toValue(user), bind(key).toFactory(['view'], (view) => make(view, user), scoped)];
  return use(parent.createChild(parts), key);
}
const kept = [];
const touching = { of: Session, methods: ['touch'] };

const changing = new Container([
  Request,
  bindEach('log').toFactory([Name], (name) => ({ name })),
  bindEach('client').toFactory([Name, User], resource, scoped),
  bind('setting').toValue(0),
  bind('reader').toFactory([provider('setting')], (setting) => ({ setting }), { lifetime: 'singleton' }),
  bind('view').toFactory([User, optional('late')], (user) => ({ user }), scoped),
  fallback({ has: (key) => key === 'external', get: () => ({ dispose() {} }) }),
]);
const replacing = new Container();
// It is never used again, and so never catches up with a change.
kept.push(changing.createScope());

const workloads = {
  'names through a transient family': (_user, round) => void changing.get(named('log', `tenant ${round}`)),
  'names through a scoped family': (user, round) => use(request(user, changing), named('client', round)).dispose(),
  'children that change': (user) => {
    const child = changing.createChild([bind(User).toValue(user)]);
    const scope = use(child.createScope(), 'view');
    child.add([bind('late').toValue(user)]);
    child.replace([bind('view').toFactory(['late'], resource, scoped)]);
    use(scope, 'view');
    return use(child, 'view').dispose();
  },
  'replacements of a setting': (user, round) => {
    // The first replacement stays on record, as a listed binding would, and the last is in force.
    for (const setting of round ? [user, 0] : [0]) changing.replace([bind('setting').toValue(setting)]);
    changing.get('reader').setting.get();
  },
  'replacements of a scoped service': (user, round) => {
    for (const held of round ? [user, 0] : [0])
      replacing.replace([bind('job').toFactory([], () => ({ held }), scoped)]);
  },
  'services from a fallback': (user) => void (changing.get('external').user = user),
  'scopes, disposed': (user) => use(request(user), 'tx').dispose(),
  'scopes, dropped': (user) => void use(request(user), 'view'),
  'children, disposed': (user) => use(app.createChild([bind(User).toValue(user)]), 'tx').dispose(),
  'children, dropped': (user) => void use(app.createChild([bind(User).toValue(user)]), 'view'),
  'children with a new token and factory, disposed': (user) => withNewToken(user, resource).dispose(),
  'children with a new token and factory, dropped': (user) => void withNewToken(user, (view) => ({ view })),

  'scopes that are dropped once the scope below them is disposed': (user) =>
    use(request(user, app.createScope()), 'tx').dispose(),
  'scopes of a long-lived scope': (user) => use(request(user, longLived), 'tx')[Symbol.dispose](),
  'scopes with an async service': async (user) => {
    const scope = request(user);
    await scope.getAsync('connection');
    await scope.dispose();
  },
  'scopes that are disposed during a creation': async (user) => {
    const scope = request(user);
    await Promise.allSettled([scope.getAsync('connection'), scope.dispose()]);
  },
  'scopes, the first of which starts an async singleton': async (user) => {
    const scope = request(user);
    await scope.getAsync('query');
    await scope.dispose();
  },
  'scopes, some of which are kept after disposal': (user, round) => {
    const scope = use(request(user), 'tx');
    if (round < 100) kept.push(scope);
    return scope.dispose();
  },
  'children with an intercepted value': (user) => {
    const parts = [
      bind(Session).toValue(Object.assign(new Session(), { user })),
      intercept(touching, [value(user)], (call) => call.proceed()),
    ];
    app.createChild(parts).get(Session).touch();
  },
  'classes made per request': () => {
    class Handler {}
    Injectable({ lifetime: 'scoped' })(Handler);
    app.createScope().get(Handler);
  },
  'scopes in which creation fails': async (user) => {
    const scope = request(user);
    await scope.getAsync('broken').catch(() => {});
    await scope.dispose();
  },
  'owned scopes of a singleton': (user) => (
    Object.assign(app.get('worker').plainJobs.get().value, { user }),
    app.get('worker').jobs.get().dispose()
  ),
  'transients of the root and of a singleton': (user) => {
    const { temporaries, make } = app.get('worker');
    app.get('temporary').user = temporaries.get().user = make(user).user;
  },
  'dependencies written inline': (user, round) => {
    const deps = [
      lazy('config'),
      provider(owned('plain job')),
      value(user),
      optional(token('New')),
      factory(Product, [value(user)]),
    ];
    for (const dep of [...deps, optional(`key ${round}`), all(Symbol()), byName(`key ${round}`)]) app.get(dep);
  },
  'names made per request': (user, round) => {
    app.has(named(User, `name ${round}`));
    app.get(optional(named('config', `name ${round}`)));
  },
  'children with a new string key, class, module and scope kind': (user, round) => {
    class Handler {}
    const kind = defineScope('inner');
    const parts = [
      kind,
      bind(`key ${round}`).toClass(Handler, { lifetime: kind }),
      contribute('plugins').toValue(user),
    ];
    use(app.createChild([defineModule('PerRequest', parts)]).createScope(kind), `key ${round}`);
  },
  'runs that commit or roll back': (user, round) => {
    const scope = request(user);
    if (round < 100) kept.push(scope);
    const key = [Tx, 'made tx', 'refused'][round % 3];
    return scope.run(() => (scope.get(key), round % 2 && Promise.reject(user))).catch(() => {});
  },
  'jobs of a runner': (user) => app.get('queue').run({ user }, () => user),
  'children that start and stop': async (user) => {
    const hooks = { lifetime: 'singleton', onStart: () => counts.opened++, onStop: () => counts.closed++ };
    const child = app.createChild([bind(User).toValue(user), bind('tenant').toFactory([User], resource, hooks)]);
    await child.start();
    await Promise.all([child.createScope().run((scope) => scope.get(Tx)), child.stop()]);
  },
  forks: (user) => use(app.fork([bind('config').toValue(user)]), 'config'),

  // Two real leaks, which the measurements must notice.
  'control: scopes with something to dispose, dropped': (user) => void use(request(user), 'tx'),
  'control: one input in a hundred is kept': (user, round) => void (round % 100 || kept.push(user)),
};

async function heapUsed() {
  // A WeakRef holds its target until the end of the turn, and finalizers run in a later one.
  for (let pass = 0; pass < 3; pass++) {
    await tick();
    globalThis.gc();
  }
  return process.memoryUsage().heapUsed;
}

const [name, rounds] = [process.argv[2], Number(process.argv[3])];
const watched = [];
async function repeat(from, to) {
  for (let round = from; round < to; round++) {
    const user = { round };
    if (round % (rounds / 100) === 0 || round < 100 || round === to - 1) watched.push(new WeakRef(user));
    const pending = workloads[name](user, round);
    if (pending instanceof Promise) await pending;
    if (round % 250 === 0) await tick();
    // A weak table stays as large as the longest gap between collections made it, so the warm-up has the same gaps.
    if (round % (rounds / 100) === 0) globalThis.gc();
  }
}

const warmUp = rounds / 10;
await repeat(0, warmUp);
const before = await heapUsed();
await repeat(warmUp, warmUp + rounds);
const growth = (await heapUsed()) - before;
const inputsAlive = watched.filter((input) => input.deref()).length;
console.log(
  JSON.stringify({ growth, inputsAlive, undisposed: counts.opened - counts.closed, rootDisposed: app.disposed }),
);
