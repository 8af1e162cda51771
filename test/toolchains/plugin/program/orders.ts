import { Inject, Injectable, type Assisted, type Factory, type Lazy as Later } from 'tenon-di';
import type * as di from 'tenon-di';
import type { Clock, Database, Metrics, Rule, Tracer, Tuning } from './barrel.js';
import type { Mailer } from './mailer.js';
import type { Locale } from './types/locale.js';

@Injectable()
export class Receipt {
  constructor(
    readonly db: Database,
    readonly buyer: Assisted<string>,
  ) {}
}

@Injectable({ lifetime: 'singleton' })
export class Orders {
  @Inject() readonly fieldClock?: Clock;
  @Inject() readonly fieldTuning: Tuning = { fast: true };
  methodDb: Database | undefined;

  constructor(
    readonly db: Database,
    readonly clock: Clock,
    readonly mailer: Later<Mailer>,
    readonly rules: readonly Rule[],
    readonly receipts: Factory<typeof Receipt>,
    readonly jobs: di.Provider<di.Owned<Database>>,
    readonly tracer: Tracer | null,
    readonly metrics?: Metrics,
    readonly tuning?: Tuning,
    readonly locale?: Locale,
    readonly retries = 3,
  ) {}

  @Inject()
  connect(db: Database) {
    this.methodDb = db;
  }

  fail(): never {
    throw new Error('on purpose');
  }
}

@Injectable()
export class Broken {
  constructor(readonly tuning: Tuning) {}
}
