import { all, Assisted, factory, Inject, Injectable, lazy, optional, owned, provider, value } from 'tenon-di';
import type { Factory, Lazy, Owned, Provider } from 'tenon-di';
import { Db, Mailer, Port, Postgres, Url } from '../cast.js';

@Injectable()
export class Walk {
  constructor(_db: Db, @Assisted() _route: Assisted<string>) {}
}

@Injectable()
export class Fitting {
  constructor(
    @Inject(Url) _url: string,
    @Inject(Postgres) _db: Db,
    @Inject('untyped') _date: Date,
    @Inject(value('on')) _mode: 'on' | 'off',
    @Inject(provider(owned(Db))) _jobs: Provider<Owned<Db>>,
    @Inject(all(Db)) _dbs: readonly Db[],
    @Inject(factory(Walk)) _walks: Factory<typeof Walk>,
    @Inject(optional(Port)) _port?: number,
    @Inject(optional(Port)) _withDefault = 80,
  ) {}
  @Inject() emitted!: Db;
  connect(_db: Db, @Inject(Port) _port: number): void {}
}

// Two classes that refer to each other need no annotation beyond their parameters' types.
@Injectable()
export class Hen {
  constructor(@Inject(lazy(() => Egg)) readonly egg: Lazy<Egg>) {}
}
@Injectable()
export class Egg {
  constructor(
    readonly hen: Hen,
    @Inject(factory(() => Egg)) readonly twin: () => Egg,
  ) {}
}

// A base that only subclasses construct
export abstract class Base {
  protected constructor(@Inject(Url) readonly url: string) {}
}

@Injectable()
export class Unfitting {
  constructor(
    // @ts-expect-error `Mismatch<string, number>`
    @Inject(Url) _port: number,
    // @ts-expect-error `Mismatch<Mailer, Db>`
    @Inject(() => Mailer) _db: Db,
    // @ts-expect-error `Mismatch<Db | undefined, Db>`
    @Inject(optional(Db)) _required: Db,
    // @ts-expect-error `Mismatch<Lazy<Db>, Db>`
    @Inject(lazy(Db)) _notLazy: Db,
    // @ts-expect-error `Mismatch<Db[], Db>`
    @Inject(all(Db)) _single: Db,
    // @ts-expect-error `Mismatch<Factory<typeof Walk>, (route: number) => Walk>`
    @Inject(factory(Walk)) _walks: (route: number) => Walk,
  ) {}
  // @ts-expect-error `Mismatch<string, number>`
  connect(@Inject(Url) _port: number): void {}
}
