import { all, byName, Consumer, Container, ContainerError, forward, lazy, lazyProxy, named, optional } from 'tenon-di';
import { owned, provider, token, value } from 'tenon-di';
import type { Class, Dep, ErrorCode, Graph, Injection, Key, Lazy, Owned, Provider, Resolved, Token } from 'tenon-di';
import { Clock, Db, Port, Postgres, typeOf, Url } from '../cast.js';

const app = new Container([], { codegen: false });

// The assertion itself can fail.
// @ts-expect-error a subclass is another type
typeOf(new Postgres()).is<Db>();
// @ts-expect-error so is any
typeOf(0 as any).is<number>();

// Keys
typeOf(app.get(Db)).is<Db>();
typeOf(app.get(Clock)).is<Clock>();
typeOf(app.get(Url)).is<string>();
typeOf(app.get(token<boolean | null>('Flag'))).is<boolean | null>();
typeOf(app.get(token<() => Db>('MakeDb'))).is<() => Db>();
typeOf(app.get(token<typeof Db>('DbClass'))).is<typeof Db>();
typeOf(app.get('name')).is<unknown>();
typeOf(app.get(Symbol())).is<unknown>();
typeOf(app.get<Db>('name')).is<Db>();
typeOf(app.get<string>('name')).is<string>();
typeOf(app.get(() => Db)).is<Db>();
typeOf(app.get(() => Port)).is<number>();
typeOf(app.get(forward(() => Db))).is<Db>();
typeOf(app.get(Container)).is<Container>();
typeOf(app.get(Consumer)).is<string | undefined>();
typeOf(named(Db, 'replica')).is<Token<Db>>();
typeOf(named(Url, 'replica')).is<Token<string>>();
typeOf(Url.name).is<string>();
// @ts-expect-error `'number'`
app.get(42);
// @ts-expect-error `undefined`
app.get(undefined);
// @ts-expect-error `Db`
app.get(new Db());
// @ts-expect-error `Type 'string' is not assignable to type 'number'`
export const wrongToken: Token<number> = Url;
// @ts-expect-error `Injection<Lazy<Db>>`
app.has(lazy(Db));

// A class with a protected or private constructor is a key like any other.
class Guarded {
  protected constructor(readonly level: number) {}
}
class Sealed {
  private constructor(readonly seal: string) {}
}
typeOf(app.get(Guarded)).is<Guarded>();
typeOf(app.get(Sealed)).is<Sealed>();
typeOf(app.get(lazy(() => Sealed))).is<Lazy<Sealed>>();
typeOf(app.get(all(Guarded))).is<Guarded[]>();
typeOf(named(Sealed, 'one')).is<Token<Sealed>>();

// Handles
typeOf(app.get(value(new Db()))).is<Db>();
typeOf(app.get(optional(Db))).is<Db | undefined>();
typeOf(app.get(lazy(Db))).is<Lazy<Db>>();
typeOf(app.get(lazyProxy(() => Db))).is<Db>();
typeOf(app.get(provider(Url))).is<Provider<string>>();
typeOf(app.get(provider(owned(Db)))).is<Provider<Owned<Db>>>();
typeOf(app.get(lazy(optional(() => Db))).get()).is<Db | undefined>();
typeOf(app.get(all(Db))).is<Db[]>();
typeOf(app.get(all(Port))).is<number[]>();
typeOf(app.get(byName(Db))).is<ReadonlyMap<string, Provider<Db>>>();
// @ts-expect-error `'object'`
lazyProxy(Port);
// @ts-expect-error `possibly 'undefined'`
app.get(optional(Db)).query();
// @ts-expect-error `read-only`
app.get(owned(Db)).value = new Db();

// Promises are unwrapped by getAsync alone.
const Pending = token<Promise<Db>>('Pending');
typeOf(app.get(Pending)).is<Promise<Db>>();
typeOf(app.getAsync(Pending)).is<Promise<Db>>();
typeOf(app.getAsync(Db)).is<Promise<Db>>();
typeOf(app.getAsync<Db>('name')).is<Promise<Db>>();
typeOf(app.get(lazy(Pending)).getAsync()).is<Promise<Db>>();
typeOf(app.get(provider(Pending)).getAsync()).is<Promise<Db>>();

// The rest of the container
typeOf(app.has(Db)).is<boolean>();
typeOf(app.injectInto(new Postgres())).is<Postgres>();
typeOf(app.createChild([Db]).fork()).is<Container>();
typeOf(app.verify(Db, lazy(Url), () => Db)).is<void>();
typeOf(app.start()).is<Promise<void>>();
typeOf(app.graph(Db)).is<Graph>();
typeOf(app.graph().nodes[0]!.module).is<string | undefined>();
typeOf(app.graph().problems[0]!.code).is<ErrorCode>();
typeOf(app.dispose()).is<Promise<void>>();
// @ts-expect-error `read-only`
app.disposed = true;
// @ts-expect-error `'object'`
app.injectInto(1);
// @ts-expect-error `Did you mean to write 'codegen'?`
new Container([], { codgen: true });

export async function disposables() {
  await using scope = app.createScope();
  await using job = scope.get(owned(Db));
  using child = app.createChild([]);
  return [job, child];
}

export function narrow(error: unknown) {
  if (!(error instanceof ContainerError)) return;
  typeOf(error.code).is<ErrorCode>();
  typeOf(error.path).is<readonly string[]>();
  typeOf(error.errors).is<readonly unknown[]>();
  // @ts-expect-error `no overlap`
  return error.code === 'NOT_A_CODE';
}

// The named types serve users' own generic code.
export const keys: Key<Db>[] = [Db, Postgres, token<Postgres>('Db'), 'db', Symbol()];
export const deps: Dep<Db>[] = [...keys, () => Db, lazyProxy(Db) satisfies Injection<Db>];
export const classes: Class<Clock>[] = [Clock];
export const resolve = <D extends Dep>(dep: D): Resolved<D> => app.get(dep);
export const byToken = <T>(key: Token<T>): T => app.get(key);
export const byClass = <T>(key: Class<T>): T => app.get(key);
// @ts-expect-error `Token<string>`
export const wrongKey: Key<Db> = Url;
