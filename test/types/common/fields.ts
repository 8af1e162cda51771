import { all, Inject, Injectable, lazy, optional, type Lazy } from 'tenon-di';
import { Db, Mailer, Port, Postgres, Url } from '../cast.js';

@Injectable()
export class Fitting {
  @Inject(Url) url!: string;
  @Inject(Url) readonly wider: string | number = 0;
  @Inject(Postgres) db!: Db;
  @Inject(() => Mailer) private mailer!: Mailer;
  @Inject(lazy(Db)) protected later!: Lazy<Db>;
  @Inject(optional(Port)) port?: number;
  @Inject(optional(Port)) withDefault = 80;
  @Inject(all(Db)) dbs: readonly Db[] = [];
  @Inject('untyped') date!: Date;
  @Inject(Url) set address(_url: string) {}
  @Inject() start(): void {}
  @Inject({ deps: [Db, Port] }) connect(_db: Db, _port: number): void {}
}

export class Unfitting {
  // @ts-expect-error `Mismatch<string, number>`
  @Inject(Url) port!: number;
  // @ts-expect-error `Mismatch<Db, Postgres>`
  @Inject(Db) narrower!: Postgres;
  // @ts-expect-error `Mismatch<Lazy<Db>, Db>`
  @Inject(lazy(Db)) notLazy!: Db;
  // @ts-expect-error `Mismatch<Mailer, Db>`
  @Inject(() => Mailer) forward!: Db;
}
