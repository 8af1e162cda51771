import { assisted, asyncFactory, bind, Container, factory, token, value } from 'tenon-di';
import type { Assisted, AssistedSlot, AsyncFactory, Factory } from 'tenon-di';
import { Db, Mailer, Port, Server, typeOf, Url } from '../cast.js';

const app = new Container();
declare function argumentsOf<A extends unknown[]>(make: (...args: A) => unknown): A;

class Walk {
  constructor(route: Assisted<string>, _db: Db, leash: Assisted<boolean>) {
    // An assisted parameter is used as the plain type, and a plain value fits it.
    const plain: [string, boolean] = [route, leash];
    new Walk(plain[0], new Db(), true);
  }
  walk(): void {}
}

const walks = app.get(factory(Walk));
typeOf(walks).is<Factory<typeof Walk>>();
typeOf(argumentsOf(walks)).is<[string, boolean]>();
typeOf(walks('park', true)).is<Walk>();
typeOf(app.get(factory(() => Walk))('park', true)).is<Walk>();
typeOf(app.get(asyncFactory(Walk))).is<AsyncFactory<typeof Walk>>();
typeOf(app.get(asyncFactory(Walk))('park', true)).is<Promise<Walk>>();
typeOf(argumentsOf(app.get(factory(Server)))).is<[]>();
typeOf(assisted()).is<AssistedSlot>();
// @ts-expect-error `Argument of type 'number' is not assignable to parameter of type 'string'`
walks(1, true);
// @ts-expect-error `Expected 2 arguments, but got 1`
walks('park');
// @ts-expect-error `Expected 2 arguments, but got 3`
walks('park', new Db(), true);
// @ts-expect-error `Token<string>`
factory(Url);

// Nothing but Assisted<T> makes an argument: not any, unknown, never or an index signature.
class Loose {
  constructor(_a: any, _b: unknown, _c: Record<string, any>, _d: object, _id: Assisted<number>, _e?: any) {}
}
typeOf(argumentsOf(app.get(factory(Loose)))).is<[number]>();

// An optional assisted parameter stays, as an optional argument.
class Note {
  constructor(_text: Assisted<string>, _db?: Db, _colour?: Assisted<'red' | 'blue'>, _size: Assisted<number> = 1) {}
}
const notes = app.get(factory(Note));
notes('text');
notes('text', 'red');
notes('text', undefined, 2);
// @ts-expect-error `"green"`
notes('text', 'green');

// Awkward argument types keep their shape.
class Awkward {
  constructor(
    _nullable: Assisted<string | null>,
    _missing: Assisted<Db | undefined>,
    _record: Assisted<Record<string, number>>,
    _callback: Assisted<(n: number) => void>,
    _list: Assisted<readonly Db[]>,
  ) {}
}
typeOf(argumentsOf(app.get(factory(Awkward)))).is<
  [string | null, Db | undefined, Record<string, number>, (n: number) => void, readonly Db[]]
>();
class Untyped {
  constructor(_unknown: Assisted<unknown>, _other: Assisted<unknown>) {}
}
app.get(factory(Untyped))(null, 'anything');

// A class that cannot be decorated
typeOf(argumentsOf(app.get(factory(Server, [Db, assisted()])))).is<[number]>();
typeOf(argumentsOf(app.get(factory(Server, [assisted(), value(80)])))).is<[Db]>();
typeOf(app.get(asyncFactory(Server, [assisted(), assisted()]))(new Db(), 80)).is<Promise<Server>>();
// @ts-expect-error `'string' is not assignable to parameter of type 'number'`
app.get(factory(Server, [Db, assisted()]))('80');
// @ts-expect-error `Mailer` `Db`
factory(Server, [Mailer, assisted()]);
// @ts-expect-error `Source has 1 element(s) but target requires 2`
asyncFactory(Server, [assisted()]);

class Retrying {
  constructor(_port: number, _times?: number) {}
}
app.get(factory(Retrying, [Port, assisted()]))();
app.get(factory(Retrying, [Port, assisted()]))(3);

// Behind a token
bind(token<(route: string, leash: boolean) => Walk>('Walks')).toAlias(factory(Walk));
// @ts-expect-error `Walk`
bind(token<(route: number) => Walk>('Walks')).toAlias(factory(Walk));
