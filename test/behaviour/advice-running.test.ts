// Applies each fix that a message advises while services are built, used or disposed.
import { AsyncResource } from 'node:async_hooks';
import { EventEmitter } from 'node:events';
import { mock } from 'node:test';
import { expect, vi } from 'vitest';
import { asyncFactory, bind, Container, defineScope, factory, lazy, provider, type Dep } from 'tenon-di';
import { currentScope, runInScope } from 'tenon-di/ambient';
import { isolate, isolateAsync } from 'tenon-di/testing';
import { advises, get } from './advice.js';
import { service } from './support.js';

const connect = async () => ({ query: () => 'rows' });
const db = (options = {}) => bind('db').toAsyncFactory([], connect, options);
const Report = service('Report', 'transient', ['db']);

advises('an async service', () => get(Report, db()), {
  'getAsync()': () => new Container([db()]).getAsync(Report),
  async 'an eager singleton and await start()'() {
    const app = new Container([db({ lifetime: 'singleton', eager: true })]);
    await app.start();
    app.get(Report);
  },
});
advises('an async product', () => get(factory(Report), db())(), {
  'asyncFactory()': () => get(asyncFactory(Report), db())(),
});
advises('an async service behind a handle', () => get(provider('db'), db()).get(), {
  'getAsync()': () => get(provider('db'), db()).getAsync(),
});

const rows = bind('rows').toFactory(['db'], (db: any) => db.query());
advises('an async function in toFactory', () => get('rows', rows, bind('db').toFactory([], connect)), {
  toAsyncFactory: async () => expect(await new Container([rows, db()]).getAsync('rows')).toBe('rows'),
});

const recursive = (handle: (dep: Dep) => Dep, use: (handle: any) => unknown, lifetime: 'singleton' | 'transient') =>
  get('tree', bind('tree').toFactory([handle('tree')], use, { lifetime }));
advises('a handle that is used during creation', () => recursive(lazy, (self) => self.get(), 'singleton'), {
  'call it after': () => recursive(lazy, (self) => () => self.get(), 'singleton')(),
});
advises('endless recursion', () => recursive(provider, (self) => self.get(), 'transient'), {
  'Give the recursion an end'() {
    let depth = 0;
    expect(recursive(provider, (self) => (depth++ < 2 ? [self.get()] : 'leaf'), 'transient')).toEqual([['leaf']]);
  },
  'after creation has finished': () => recursive(provider, (self) => () => self.get(), 'transient')(),
});

async function afterRequest(use: (work: Promise<unknown>, scope: Container, app: Container) => Promise<unknown>) {
  const app = new Container([db({ lifetime: 'scoped' })]);
  const scope = app.createScope();
  return use(scope.getAsync('db'), scope, app);
}
advises('a scope that ends too soon', () => afterRequest((work, scope) => Promise.all([work, scope.dispose()])), {
  'Await the work': () => afterRequest((work, scope) => work.then(() => scope.dispose())),
  'open a new scope': () =>
    afterRequest((work, scope, app) =>
      Promise.allSettled([work, scope.dispose()]).then(() => app.createScope().getAsync('db')),
    ),
});

const Session = defineScope('session', {});
const Request = defineScope('request', {}, { within: Session });
const kinds = () => new Container([Session, Request]);
advises('a kind outside the one that it is within', () => kinds().createScope(Request, {}), {
  'Open the session scope first': () => kinds().createScope(Session, {}).createScope(Request, {}),
});

function holding(object: object, options = {}) {
  const app = new Container([bind('it').toFactory([], () => object, { lifetime: 'singleton', ...options })]);
  app.get('it');
  return app;
}
const bin = () => ({ dispose: (item: { close(): void }) => item.close() });
advises('a dispose(item) that is no disposer', () => holding(bin()).dispose(), {
  'dispose: false': () => holding(bin(), { dispose: false }).dispose(),
});

const slow = () => ({ [Symbol.asyncDispose]: vi.fn(async () => {}) });
advises('plain using with an async disposer', () => holding(slow())[Symbol.dispose](), {
  async 'await using'() {
    await using app = holding(slow());
    expect(app.disposed).toBe(false);
  },
  async 'await dispose()'() {
    const pool = slow();
    const app = holding(pool);
    expect(() => app[Symbol.dispose]()).toThrow();
    await app.dispose();
    expect(pool[Symbol.asyncDispose]).toHaveBeenCalledOnce();
  },
});

function listening(prepare: (listener: () => unknown) => () => unknown) {
  const events = new EventEmitter();
  runInScope(new Container(), () => events.on('paid', prepare(currentScope)));
  events.emit('paid');
}
advises('no current scope', currentScope, { 'runInScope(scope, fn)': () => runInScope(new Container(), currentScope) });
advises('no current scope in a listener', () => listening((listener) => listener), {
  'AsyncResource.bind()': () => listening((listener) => AsyncResource.bind(listener)),
});

advises('an async unit', () => isolate(Report, { fn: vi.fn, real: [db()] }), {
  'await isolateAsync()': () => isolateAsync(Report, { fn: vi.fn, real: [db()] }),
});
advises('a mock in place of its maker', () => isolate(Report, { fn: vi.fn() as never }), {
  'vi.fn': () => isolate(Report, { fn: vi.fn }),
  '() => mock.fn()': () => isolate(Report, { fn: () => mock.fn() }),
});
const withRealDb = () => isolate(Report, { fn: vi.fn, real: [bind('db').toValue('real')] });
advises('the mock of a real service', () => withRealDb().mockOf('db'), {
  'container.get()': () => expect(withRealDb().container.get('db')).toBe('real'),
});
