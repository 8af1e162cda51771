import { setTimeout as sleep } from 'node:timers/promises';
import { Inject, Injectable, OnStart, OnStop, defineScope, runner, token, type Runner } from 'tenon-di';
import { Database } from './database.js';
import { Tx } from './tx.js';

const POLL_MS = 200;

const Reference = token<string>('Reference');
export const Job = defineScope('job', { reference: Reference });

/** Ships one order. Its two statements are saved together or not at all. */
@Injectable({ lifetime: Job })
export class Shipment {
  constructor(
    private readonly tx: Tx,
    @Inject(Reference) private readonly reference: string,
  ) {}

  async send(): Promise<void> {
    const claim = 'UPDATE orders SET shipped = true WHERE reference = $1 AND NOT shipped';
    // Another instance of the service may have been quicker.
    const { rowCount } = await this.tx.query(claim, [this.reference]);
    if (rowCount) await this.tx.query('INSERT INTO shipments VALUES ($1)', [this.reference]);
  }
}

/** Runs a job for each order that is not shipped. One that fails is rolled back, and found again by a later poll. */
@Injectable({ lifetime: 'singleton' })
export class ShippingWorker {
  readonly #stopping = new AbortController();
  #loop: Promise<void> | undefined;

  constructor(
    private readonly database: Database,
    @Inject(runner(Job, Shipment)) private readonly run: Runner<typeof Job, Shipment>,
  ) {}

  @OnStart()
  start(): void {
    this.#loop = this.#work(this.#stopping.signal);
  }

  @OnStop()
  async stop(): Promise<void> {
    this.#stopping.abort();
    await this.#loop;
  }

  async #work(signal: AbortSignal): Promise<void> {
    while (!signal.aborted) {
      await this.#shipWaiting(signal).catch((error) => console.error(error));
      await sleep(POLL_MS, undefined, { signal }).catch(() => {});
    }
  }

  async #shipWaiting(signal: AbortSignal): Promise<void> {
    const { rows } = await this.database.pool.query('SELECT reference FROM orders WHERE NOT shipped LIMIT 1000');
    for (const { reference } of rows) {
      if (signal.aborted) return;
      await this.run({ reference }, (shipment) => shipment.send()).catch((error) => console.error(error));
    }
  }
}
