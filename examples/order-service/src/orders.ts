import { Injectable } from 'tenon-di';
import { Tx } from './tx.js';

const LIMIT_CENTS = 100_000;

/** An error that is the client's to mend. */
export class Refusal extends Error {
  constructor(
    readonly status: 400 | 402 | 404 | 409,
    message: string,
  ) {
    super(message);
  }
}

export interface Order {
  reference: string;
  item: string;
  quantity: number;
}

/** Never commits or rolls back: that is decided by how the request ends. */
@Injectable({ lifetime: 'scoped' })
export class Orders {
  constructor(private readonly tx: Tx) {}

  async place(body: unknown): Promise<Order> {
    const { reference, item, quantity } = readOrder(body);
    const insert = 'INSERT INTO orders (reference, item, quantity) VALUES ($1, $2, $3) ON CONFLICT DO NOTHING';
    const { rowCount } = await this.tx.query(insert, [reference, item, quantity]);
    if (!rowCount) throw new Refusal(409, `The order ${reference} exists.`);

    const { rows } = await this.tx.query<{ cents: number }>('SELECT cents FROM items WHERE name = $1', [item]);
    // The row is already written. Throwing takes it back.
    if (rows[0] && rows[0].cents * quantity > LIMIT_CENTS) throw new Refusal(402, 'The order is over the limit.');
    return { reference, item, quantity };
  }

  async find(reference: string): Promise<Order> {
    const { rows } = await this.tx.query<Order>('SELECT * FROM orders WHERE reference = $1', [reference]);
    if (!rows[0]) throw new Refusal(404, 'There is no such order.');
    return rows[0];
  }
}

function readOrder(body: unknown): Order {
  const { reference, item, quantity } = (body ?? {}) as Partial<Record<keyof Order, unknown>>;
  const isName = (value: unknown): value is string => typeof value === 'string' && /^[\w-]{1,64}$/.test(value);
  const isCount = (value: unknown): value is number =>
    Number.isInteger(value) && Number(value) > 0 && Number(value) < 1e6;
  if (isName(reference) && isName(item) && isCount(quantity)) return { reference, item, quantity };
  throw new Refusal(400, 'Send JSON such as {"reference":"a1","item":"saw","quantity":2}.');
}
