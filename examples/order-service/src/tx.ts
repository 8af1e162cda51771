import type { PoolClient, QueryResult, QueryResultRow } from 'pg';
import { Commit, Injectable, Rollback } from 'tenon-di';
import { Database } from './database.js';

/** A broken connection also fails its next query, which is where that is dealt with. */
const ignore = (): void => {};

/** The transaction of one request or job. It takes a connection only at its first query. */
@Injectable({ lifetime: 'scoped' })
export class Tx {
  #client: PoolClient | undefined;
  /** A connection runs one statement at a time, so each waits for the one before. */
  #queue: Promise<unknown> = Promise.resolve();
  #state: 'open' | 'committing' | 'rolled back' = 'open';
  #running = false;
  #inTransaction = false;

  constructor(private readonly database: Database) {}

  async query<Row extends QueryResultRow>(text: string, values: unknown[] = []): Promise<QueryResult<Row>> {
    // Outside the transaction, a late statement would be saved by itself.
    if (this.#state !== 'open') throw settled();
    return this.#enqueue(async () => {
      if (!this.#client) await this.#begin();
      return this.#execute<Row>(text, values);
    });
  }

  @Commit()
  async commit(): Promise<void> {
    this.#state = 'committing';
    await this.#enqueue(async () => {
      if (!this.#client) return;
      const { command } = await this.#execute('COMMIT');
      // After a statement has failed, even if its error was caught, PostgreSQL answers COMMIT with ROLLBACK.
      if (command !== 'COMMIT') throw new Error('The transaction was aborted by an earlier statement.');
      this.#inTransaction = false;
      // Not left to dispose(): a slow client may take long to read the response.
      this.#release();
    });
  }

  @Rollback()
  async rollback(): Promise<void> {
    this.#state = 'rolled back';
    try {
      // A statement that is still running may take for ever. Closing its connection rolls back as well.
      if (!this.#client || this.#running) return;
      await this.#client.query('ROLLBACK');
      this.#inTransaction = false;
    } finally {
      this.#release();
    }
  }

  #enqueue<R>(step: () => Promise<R>): Promise<R> {
    const result = this.#queue.then(step);
    this.#queue = result.catch(ignore);
    return result;
  }

  async #begin(): Promise<void> {
    if (this.#rolledBack) throw settled();
    this.#client = (await this.database.pool.connect()).on('error', ignore);
    // The rollback may have come while this waited for a free connection.
    if (this.#rolledBack) return this.#release();
    this.#inTransaction = true;
    await this.#execute('BEGIN');
  }

  async #execute<Row extends QueryResultRow>(text: string, values?: unknown[]): Promise<QueryResult<Row>> {
    if (!this.#client || this.#rolledBack) throw settled();
    this.#running = true;
    return this.#client.query<Row>(text, values).finally(() => (this.#running = false));
  }

  get #rolledBack(): boolean {
    return this.#state === 'rolled back';
  }

  /** A connection that may still be in the transaction is closed, and not given to the next request. */
  #release(): void {
    if (!this.#inTransaction) this.#client?.off('error', ignore);
    this.#client?.release(this.#inTransaction);
    this.#client = undefined;
  }
}

const settled = (): Error => new Error('The transaction has been committed or rolled back, and takes no more queries.');
