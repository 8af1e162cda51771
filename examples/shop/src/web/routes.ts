import type { IncomingMessage } from 'node:http';
import { json } from 'node:stream/consumers';
import { Injectable } from 'tenon-di';
import { Orders } from '../orders/orders.js';
import { Refusal } from '../refusal.js';

@Injectable()
export class Routes {
  constructor(private readonly orders: Orders) {}

  async answer(request: IncomingMessage): Promise<[status: number, body: unknown]> {
    switch (`${request.method} ${request.url}`) {
      case 'GET /orders':
        return [200, await this.orders.history()];
      case 'POST /orders':
        return [201, await this.orders.place(await itemsOf(request))];
      default:
        throw new Refusal(404, 'The shop answers GET /orders and POST /orders.');
    }
  }
}

async function itemsOf(request: IncomingMessage): Promise<string[]> {
  if (!(Number(request.headers['content-length']) <= 10_000)) {
    throw new Refusal(413, 'Send a Content-Length of at most 10,000 bytes.');
  }
  const items = await json(request).catch(() => undefined);
  if (Array.isArray(items) && items.length > 0) return items;
  throw new Refusal(400, 'Send a JSON list of items, such as ["saw"].');
}
