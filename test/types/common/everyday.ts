// Idioms that users bring from other containers.
import { all, bind, bindDefault, Container, contribute, factory, forward, Inject, Injectable, lazy } from 'tenon-di';
import { named, optional, PostConstruct, provider, token, wrap } from 'tenon-di';
import type { Class, Dep, Injection, Key, Lazy, Provider, Resolved, Token } from 'tenon-di';
import { Clock, Db, Mailer, Port, Postgres, Server, typeOf, Url } from '../cast.js';

const app = new Container();

// A type argument names the result.
typeOf(app.get<Db>(Db)).is<Db>();
typeOf(app.get<Db>(Postgres)).is<Db>();
typeOf(app.get<Clock>(Clock)).is<Clock>();
typeOf(app.get<number>(Port)).is<number>();
typeOf(app.get<string>(Url)).is<string>();
typeOf(app.get<Db[]>(all(Db))).is<Db[]>();
typeOf(app.get<Lazy<Db>>(lazy(Db))).is<Lazy<Db>>();
typeOf(app.get<typeof Db>(Db)).is<Db>();
typeOf(app.getAsync<Db>(Db)).is<Promise<Db>>();
typeOf(app.getAsync<string>(Url)).is<Promise<string>>();
export const byKey = <T>(key: Key<T>): T => app.get<T>(key);
export const byDep = <T>(dep: Dep<T>): Promise<T> => app.getAsync<T>(dep);
bind<Db>(Db).toClass(Postgres);
bind<Clock>(Clock).toValue({ now: () => 0 });
bind<Server>(Server).toSelf();
bindDefault<number>(Port).toValue(80);
contribute<Db>(Db).toClass(Postgres);
// @ts-expect-error `Mailer`
app.get<Db>(Mailer);
// @ts-expect-error `Db`
app.get<Postgres>(Db);
// @ts-expect-error `Token<string>`
app.getAsync<number>(Url);
// @ts-expect-error `Mailer`
bind<Db>(Mailer);

// all() fits plain and readonly arrays.
@Injectable({ deps: [all(Db), all(Db), lazy(all(Db))] })
export class Pool {
  @Inject(all(Port)) ports!: number[];
  // @ts-expect-error `Mismatch<number[], string[]>`
  @Inject(all(Port)) urls!: string[];
  constructor(_plain: Db[], _fixed: readonly Db[], _later: Lazy<Db[]>) {}
}
export const dbs: Db[] = app.get(all(Db));
bind(Port).toFactory([all(Db)], (each: Db[]) => each.length);

// A generic class is one key for all its type arguments.
class Cache<T> {
  items: T[] = [];
  put = (_item: T): void => {};
}
class Texts extends Cache<string> {}
class Pooled<T extends Db> extends Cache<T> {}

declare const someMailer: Class<Mailer>;

export class Orders {
  @Inject(Cache) direct!: Cache<number>;
  @Inject(() => Cache) arrow!: Cache<number>;
  @Inject(forward(() => Cache)) forwarded!: Cache<number>;
  @Inject(optional(Cache)) maybe?: Cache<number>;
  @Inject(lazy(Cache)) later!: Lazy<Cache<number>>;
  @Inject(provider(() => Cache)) each!: Provider<Cache<number>>;
  @Inject(all(Cache)) every!: Cache<number>[];
  @Inject(named(Cache, 'orders')) byName!: Cache<number>;
  @Inject(factory(Cache)) make!: () => Cache<number>;
  @Inject(Pooled) pooled!: Cache<Postgres>;
  // @ts-expect-error `Mismatch<Cache<unknown>, Db>`
  @Inject(Cache) other!: Db;
  // @ts-expect-error `Mismatch<Texts, Cache<number>>`
  @Inject(Texts) closed!: Cache<number>;
  // @ts-expect-error `Mismatch<Pooled<Db>, Cache<number>>`
  @Inject(Pooled) beyondItsConstraint!: Cache<number>;
  // @ts-expect-error `Mismatch<Cache<string>, Cache<number>>`
  @Inject(token<Cache<string>>('Texts')) byToken!: Cache<number>;
  // @ts-expect-error `Mismatch<Mailer, Db>`
  @Inject(someMailer) byVariable!: Db;
}
typeOf(app.get<Cache<number>>(Cache)).is<Cache<number>>();
typeOf(app.get(Cache)).is<Cache<unknown>>();
bind(Cache).toValue(new Cache<number>());
bind(Cache).toClass(Texts);
bind(token<Cache<number>>('Numbers')).toClass(Cache);
bind(Port).toFactory([Cache], (cache: Cache<number>) => cache.items.length);
wrap(Cache, [], (inner: Cache<number>) => inner);
// @ts-expect-error `Db`
bind(Cache).toValue(new Db());

// Other keys, and helpers that are generic in the key, see no difference.
typeOf(app.get(lazy(token<any>('Anything')))).is<Lazy<any>>();
export const later = <D extends Dep>(dep: D): Injection<Lazy<Resolved<D>>> => lazy(dep);
export const laterOf = <T>(key: Class<T>): Injection<Lazy<T>> => lazy(key);
export const laterBy = <T>(key: Token<T>): Injection<Lazy<T>> => lazy(key);
export const fixed = <C extends Class>(key: C, it: Resolved<C>) => bind(key).toValue(it);
export const fixedOf = <T>(key: Class<T>, it: T) => bind(key).toValue(it);
export const derived = <D extends Dep>(dep: D, make: (it: Resolved<D>) => number) => bind(Port).toFactory([dep], make);
export const derivedOf = <T>(key: Class<T>, make: (it: T) => number) => bind(Port).toFactory([key], make);
export const derivedBy = <T>(key: Token<T>, make: (it: T) => number) => bind(Port).toFactory([key], make);

// Decorators inside a generic mixin
export function Stamped<C extends new (...args: any[]) => object>(Base: C) {
  @Injectable({ lifetime: 'scoped' })
  class Mixed extends Base {
    @Inject(Clock) clock!: Clock;
    // @ts-expect-error `Mismatch<Mailer, Db>`
    @Inject(Mailer) db!: Db;
    @PostConstruct() stamp(): void {}
  }
  @Injectable({ deps: [Db] })
  class Listed extends Base {}
  return [Mixed, Listed];
}
