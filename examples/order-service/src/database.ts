import pg from 'pg';
import { Inject, Injectable, PostConstruct, PreDestroy } from 'tenon-di';
import { Config } from './config.js';

// The key to items is checked only at COMMIT, so an order for an unknown item shows what a failed commit does.
// The lock keeps two instances that start together from creating the tables twice.
const SCHEMA = `
  SELECT pg_advisory_xact_lock(1);
  CREATE TABLE IF NOT EXISTS items (name text PRIMARY KEY, cents integer NOT NULL);
  CREATE TABLE IF NOT EXISTS orders (
    reference text PRIMARY KEY,
    item text NOT NULL REFERENCES items DEFERRABLE INITIALLY DEFERRED,
    quantity integer NOT NULL,
    shipped boolean NOT NULL DEFAULT false
  );
  CREATE TABLE IF NOT EXISTS shipments (reference text NOT NULL REFERENCES orders);
  INSERT INTO items VALUES ('chisel', 2400), ('mallet', 1800), ('saw', 4500) ON CONFLICT DO NOTHING;
`;

@Injectable({ lifetime: 'singleton' })
export class Database {
  readonly pool: pg.Pool;

  constructor(@Inject(Config) config: Config) {
    this.pool = new pg.Pool({ connectionString: config.databaseUrl, connectionTimeoutMillis: 10_000 });
    // Without a listener, an idle connection that breaks would end the process.
    this.pool.on('error', (error) => console.error(`An idle connection broke: ${error.message}`));
  }

  /** Runs before any start hook, so nothing listens until the tables exist. */
  @PostConstruct()
  async migrate(): Promise<void> {
    await this.pool.query(SCHEMA);
  }

  @PreDestroy()
  async close(): Promise<void> {
    console.log(`closing the pool, with ${this.pool.totalCount - this.pool.idleCount} connections in use`);
    await this.pool.end();
  }
}
