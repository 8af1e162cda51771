import { once } from 'node:events';
import { createServer, type IncomingMessage, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import { inspect } from 'node:util';
import { Inject, Injectable } from 'tenon-di';
import { Config, Log } from '../config.js';
import { Refusal } from '../refusal.js';
import { RequestScope } from '../scopes.js';
import { Routes } from './routes.js';
import { Sessions } from './sessions.js';

@Injectable({ lifetime: 'singleton' })
export class Server {
  readonly #running = new Set<Promise<void>>();
  readonly #http = createServer((request, response) => {
    const handling = this.#handle(request, response).finally(() => this.#running.delete(handling));
    this.#running.add(handling);
  });
  #requests = 0;

  constructor(
    private readonly sessions: Sessions,
    @Inject(Config) private readonly config: Config,
    @Inject(Log) private readonly log: Log,
  ) {}

  /** Listens on loopback and returns the address. */
  async listen(): Promise<string> {
    await once(this.#http.listen(this.config.port, '127.0.0.1'), 'listening');
    return `http://127.0.0.1:${(this.#http.address() as AddressInfo).port}`;
  }

  /** Stops listening and lets the running requests finish. */
  async close(): Promise<void> {
    const closed = once(this.#http.close(), 'close');
    while (this.#running.size > 0) await Promise.all(this.#running);
    this.#http.closeIdleConnections();
    await closed;
  }

  async #handle(request: IncomingMessage, response: ServerResponse): Promise<void> {
    const [status, body] = await this.#answer(request).catch((error): [number, unknown] => {
      if (error instanceof Refusal) return [error.status, { error: error.message }];
      this.log(inspect(error));
      return [500, { error: 'Something went wrong.' }];
    });
    response.shouldKeepAlive &&= this.#http.listening;
    response.writeHead(status, { 'content-type': 'application/json' }).end(JSON.stringify(body));
  }

  async #answer(request: IncomingMessage): Promise<[number, unknown]> {
    // The header takes the place of a login.
    const customer = request.headers['x-customer'];
    if (typeof customer !== 'string' || !customer) throw new Refusal(401, 'Say who you are in an X-Customer header.');

    await using scope = this.sessions.of(customer).createScope(RequestScope, { id: `r${++this.#requests}` });
    // Without this await, the scope would be disposed while the route is still at work.
    return await scope.get(Routes).answer(request);
  }
}
