import {
  all,
  bind,
  bindDefault,
  Container,
  contribute,
  defineAspect,
  defineModule,
  defineScope,
  type Class,
  type Dep,
} from 'tenon-di';
import { intercept, lazy, optional, token, value, wrap } from 'tenon-di';
import type { Aspect, Binder, Binding, BindingOptions, Call, Key, Lazy, Lifetime, Module, Part } from 'tenon-di';
import type { ScopeKind } from 'tenon-di';
import { Clock, Db, Mailer, Port, Postgres, Server, typeOf, Url } from '../cast.js';

// toValue
typeOf(bind(Port).toValue(80, { dispose: (port) => typeOf(port).is<number>() })).is<Binding>();
bind(Clock).toValue({ now: () => 0 });
bind('anything').toValue(1);
bind<number>('typed').toValue(1);
bind(token<'on' | 'off'>('Mode')).toValue('on');
// @ts-expect-error `Argument of type 'string' is not assignable to parameter of type 'number'`
bind(Port).toValue('80');
// @ts-expect-error `'string' is not assignable to parameter of type 'number'`
bindDefault(Port).toValue('80');
// @ts-expect-error `'Mailer' is not assignable to parameter of type 'Db'`
contribute(Db).toValue(new Mailer());
// @ts-expect-error `'lifetime' does not exist`
bind(Port).toValue(80, { lifetime: 'singleton' });

// toClass
bind(Db).toClass(Postgres, { init: (db) => typeOf(db).is<Postgres>(), dispose: false, eager: true });
bind('server').toClass(Server, { deps: [() => Postgres, value(80)] });
bind('server').toClass(Server, { deps: ['db', Symbol()] });
// @ts-expect-error `Property 'query' is missing in type 'Mailer'`
bind(Db).toClass(Mailer);
// @ts-expect-error `Token<string>` `number`
bind('server').toClass(Server, { deps: [Db, Url] });
// @ts-expect-error `Source has 1 element(s) but target requires 2`
bind('server').toClass(Server, { deps: [Db] });
// @ts-expect-error `Did you mean '"singleton"'?`
bind(Db).toClass(Postgres, { lifetime: 'singelton' });

// toSelf checks its deps
bind(Server).toSelf({ deps: [Db, Port], init: (server) => typeOf(server).is<Server>() });
bind(Server).toSelf({ lifetime: 'scoped' });
bind(Server).toSelf();
// @ts-expect-error `Token<string>` `number`
bind(Server).toSelf({ deps: [Db, Url] });
// @ts-expect-error `Source has 1 element(s) but target requires 2`
bind(Server).toSelf({ deps: [Db] });
// @ts-expect-error `is not assignable to type 'undefined'`
bind(Server).toSelf({ deps: [Db, Port, Port] });
// @ts-expect-error `Mailer` `Db`
bind(Server).toSelf({ deps: [Mailer, Port] });
// @ts-expect-error `'typeof Mailer' is not assignable to type 'Key<Db>'`
bind(Server).toSelf({ deps: [() => Mailer, Port] });
// @ts-expect-error `undefined`
bindDefault(Server).toSelf({ deps: [optional(Db), Port] });

class Flexible {
  constructor(_db: Db, _mode?: 'on' | 'off', ..._ports: number[]) {}
}
bind(Flexible).toSelf({ deps: [Db] });
bind(Flexible).toSelf({ deps: [Db, value('on'), Port, Port] });
bind(Flexible).toSelf({ deps: [Db, value(undefined)] });
// @ts-expect-error `"dim"`
bind(Flexible).toSelf({ deps: [Db, value('dim')] });

// Factories
bind(Server).toFactory([Db, Port], (db, port) => new Server(db, port), { dispose: (it) => typeOf(it).is<Server>() });
bind('any').toFactory([lazy(Db), all(Port), optional(Url), () => Mailer, 'text'], (...args) =>
  typeOf(args).is<[Lazy<Db>, number[], string | undefined, Mailer, unknown]>(),
);
bind(Db).toAsyncFactory([Url], async () => new Postgres(), { init: (db) => typeOf(db).is<Db>() });
// @ts-expect-error `Type 'string' is not assignable to type 'number'`
bind(Port).toFactory([Url], (url) => url);
// @ts-expect-error `Type 'string' is not assignable to type 'number'`
bind(Port).toFactory([Url], (port: number) => port);
// @ts-expect-error `Expected 1 or more, but got 0`
bind(Port).toFactory([], (port: number) => port);
// @ts-expect-error `Promise<number>`
bind(Port).toFactory([], async () => 80);
// @ts-expect-error `PromiseLike<number>`
bind(Port).toAsyncFactory([], () => 80);

// toAlias
bind(Db).toAlias(Postgres);
bind(Db).toAlias(() => Postgres);
bind(Db).toAlias('db');
bind(token<Lazy<Db>>('LazyDb')).toAlias(lazy(Db));
// @ts-expect-error `Token<string>` `number`
bind(Port).toAlias(Url);
// @ts-expect-error `'typeof Mailer' is not assignable to type 'Key<Db>'`
bind(Db).toAlias(() => Mailer);

// A class with a private constructor can be bound, but not built.
class Sealed {
  private constructor(readonly seal: string) {}
  static create = () => new Sealed('');
}
bind(Sealed).toFactory([], Sealed.create);
wrap(Sealed, [], (inner) => (typeOf(inner).is<Sealed>(), inner));
// @ts-expect-error `'Db' is not assignable to parameter of type 'Sealed'`
bind(Sealed).toValue(new Db());
// @ts-expect-error `'private' constructor`
bind('sealed').toClass(Sealed);

// wrap
wrap(Db, [Port], (inner, port) => (typeOf([inner, port] as const).is<readonly [Db, number]>(), new Postgres()));
// @ts-expect-error `Property 'query' is missing in type 'Mailer'`
wrap(Db, [], () => new Mailer());
// @ts-expect-error `Property 'vacuum' is missing`
wrap(Db, [], (inner: Postgres) => inner);

// Interception
const Retry = defineAspect<{ times: number }>('Retry');
typeOf(Retry).is<Aspect<{ times: number }>>();
intercept(Retry, [Db], (...args) => typeOf(args).is<[Call<{ times: number }>, Db]>());
intercept({ of: Db, methods: ['query'] }, [], (call) => typeOf(call.proceed(call.args)).is<unknown>());
// @ts-expect-error `'time' does not exist`
intercept(Retry, [], (call) => call.options.time);

// Scopes
const Session = defineScope('session', { url: Url, db: Db });
const Job = defineScope('job', undefined, { within: Session });
typeOf(Session).is<ScopeKind<{ url: string; db: Db }>>();
export const lifetimes: Lifetime[] = ['transient', 'singleton', 'scoped', Session, Job];
const app = new Container([Session, Job]);
app.createScope(Session, { url: '', db: new Postgres() }).createScope(Job).createScope(Job, {});
// @ts-expect-error `Property 'db' is missing`
app.createScope(Session, { url: '' });
// @ts-expect-error `Expected 2 arguments, but got 1`
app.createScope(Session);
// @ts-expect-error `Type 'number' is not assignable to type 'string'`
app.createScope(Session, { url: 1, db: new Db() });
// @ts-expect-error `'extra' does not exist`
app.createScope(Session, { url: '', db: new Db(), extra: 1 });
// @ts-expect-error `Injection<Lazy<Db>>`
defineScope('job', { db: lazy(Db) });
// @ts-expect-error `ScopeKind`
defineScope('job', {}, { within: 'session' });

// Parts
const storage = defineModule('storage', [Db, Session, bind(Port).toValue(1)], { exports: [Db, Port, Sealed] });
typeOf(storage).is<Module>();
export const parts: Part[] = [storage, Job, Server];
// @ts-expect-error `Binder<number` `Part`
new Container([bind(Port)]);
// @ts-expect-error `Token<string>` `Part`
new Container([Url]);
// @ts-expect-error `Binding`
defineModule('storage', [], { exports: [bind(Port).toValue(1)] });

// Users' own generic helpers
export const constant = <T>(key: Key<T>, it: T): Binding => bind(key).toValue(it);
export const binder: Binder<Db> = bind(Db);
export const options: BindingOptions<Db> = { lifetime: Session, init: (db) => db.query() };
bind(Db).toClass(Postgres, options);

// Helpers that take any class or key

export const withDeps = (target: Class, deps: Dep[]) => [
  bind(target).toSelf({ deps }),
  bind('any').toClass(target, { deps }),
];
wrap(token<{ mode: 'read' | 'write'; size: number }>('Options'), [], (options) => ({ ...options, mode: 'write' }));
wrap(token<'read' | 'write'>('Mode'), [], () => 'write');
