import { assisted, defineAspect, defineScope, factory, Injectable, lazy, optional, value } from 'tenon-di';
import { PostConstruct, PreDestroy, type Assisted, type Factory, type Lazy } from 'tenon-di';
import { Db, Mailer, Port, Postgres, Url } from '../cast.js';

@Injectable()
export class Bare {}

@Injectable({ lifetime: defineScope('job', { url: Url }), deps: [Postgres, lazy(() => Later), optional(Url), 'key'] })
export class Described {
  constructor(_db: Db, _later: Lazy<Later>, _url: string | undefined, _untyped: Date) {}
}

@Injectable({ deps: [Db] })
export class Later {
  constructor(_db: Db, _optional?: number) {}
}

@Injectable({ deps: [] })
export class Inheriting extends Error {}

// @ts-expect-error `Mismatch<[Db, string], [_db: Db, _port: number]>`
@Injectable({ deps: [Db, Url] })
export class WrongToken {
  constructor(_db: Db, _port: number) {}
}

// @ts-expect-error `Mismatch<[number, Db], [_db: Db, _port: number]>`
@Injectable({ deps: [Port, Db] })
export class WrongOrder {
  constructor(_db: Db, _port: number) {}
}

// @ts-expect-error `Mismatch<[Db], [_db: Db, _port: number]>`
@Injectable({ deps: [Db] })
export class TooShort {
  constructor(_db: Db, _port: number) {}
}

// @ts-expect-error `Mismatch<[Db, number], [_db: Db]>`
@Injectable({ deps: [Db, Port] })
export class TooLong {
  constructor(_db: Db) {}
}

// @ts-expect-error `Mismatch<[Mailer], [_db: Db]>`
@Injectable({ deps: [() => Mailer] })
export class WrongForward {
  constructor(_db: Db) {}
}

// @ts-expect-error `Mismatch<[Db | undefined], [_db: Db]>`
@Injectable({ deps: [optional(Db)] })
export class NotOptional {
  constructor(_db: Db) {}
}

// @ts-expect-error `Did you mean '"singleton"'?`
@Injectable({ lifetime: 'singelton' })
export class Misspelt {}

// assisted() in deps and Assisted<T> on the parameter go together.
@Injectable({ deps: [Db, assisted(), assisted()] })
export class Query {
  constructor(_db: Db, _text: Assisted<string>, _limit?: Assisted<number>) {}
}

@Injectable({ deps: [factory(Query), factory(Query), value(1)] })
export class Repository {
  constructor(_named: Factory<typeof Query>, _spelt: (text: string) => Query, _loose: any) {}
}

// @ts-expect-error `AssistedNeedsBoth<"assisted()", string>`
@Injectable({ deps: [Db, assisted()] })
export class UnmarkedParameter {
  constructor(_db: Db, _text: string) {}
}

// @ts-expect-error `AssistedNeedsBoth<string`
@Injectable({ deps: [Url] })
export class UnmarkedDep {
  constructor(_text: Assisted<string>) {}
}

// Plain JavaScript style
Injectable({ deps: [Db] })(Later);
// @ts-expect-error `Mismatch<[string]`
Injectable({ deps: [Url] })(Later);

// Hooks and aspects
const Timed = defineAspect('Timed');
const Retry = defineAspect<{ times: number }>('Retry');

@Timed()
@Injectable()
export class Marked {
  @PostConstruct() async open(): Promise<void> {}
  @PreDestroy() protected close(): void {}
  @Retry({ times: 3 }) run(_id: number): void {}
  // @ts-expect-error `Expected 1 arguments, but got 0`
  @Retry() forgotten(): void {}
  // @ts-expect-error `Type 'string' is not assignable to type 'number'`
  @Retry({ times: 'three' }) mistyped(): void {}
}
