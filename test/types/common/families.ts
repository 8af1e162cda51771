import { bindEach, byName, Container, fallback, Name, named, token, type Binding, type Provider } from 'tenon-di';
import { Db, Postgres, typeOf, Url } from '../cast.js';

const app = new Container();
const Log = token<{ name: string }>('Log');
enum Level {
  Low,
  High,
}
abstract class Entity {}
declare const anyName: string | number | symbol | typeof Entity;

typeOf(app.get(named(Url, Level.High))).is<string>();
typeOf(app.get(named(Url, Symbol()))).is<string>();
typeOf(app.get(named(Url, Entity))).is<string>();
typeOf(app.get(named(Url, anyName))).is<string>();
typeOf(app.get(byName(Url))).is<ReadonlyMap<string, Provider<string>>>();
// @ts-expect-error `is not assignable to parameter`
named(Url, {});

typeOf(bindEach(Log).toFactory([Name], (name: string) => ({ name }))).is<Binding>();
bindEach(Log).toFactory([Url, Name], (url, name) => (typeOf(url).is<string>(), { name }));
bindEach(Db).toClass(Postgres);
// @ts-expect-error `is not assignable to parameter`
bindEach(Url).toValue(1);

declare const old: Map<string, number>;
typeOf(app.add([fallback(old)])).is<void>();
app.replace([fallback({ has: (key: string) => old.has(key), get: (key) => old.get(key) })]);
// @ts-expect-error `is not assignable to type 'boolean'`
fallback({ has: async () => true, get: () => 1 });
// @ts-expect-error `is not assignable to parameter`
app.add(bindEach(Url).toValue(''));
