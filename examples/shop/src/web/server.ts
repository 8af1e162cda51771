import { once } from 'node:events';
import { createServer, type IncomingMessage, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import { inspect } from 'node:util';
import { Inject, Injectable, OnStart, OnStop } from 'tenon-di';
import { Config, Log } from '../config.js';
import { Refusal } from '../refusal.js';
import { RequestScope } from '../scopes.js';
import { Routes } from './routes.js';
import { Sessions } from './sessions.js';

@Injectable({ lifetime: 'singleton' })
export class Server {
  readonly #http = createServer((request, response) => void this.#handle(request, response));
  #listening: Promise<string> | undefined;
  #requests = 0;

  constructor(
    private readonly sessions: Sessions,
    @Inject(Config) private readonly config: Config,
    @Inject(Log) private readonly log: Log,
  ) {}

  /** Listens on loopback, unless it does so already, and returns the address. */
  @OnStart()
  listen(): Promise<string> {
    return (this.#listening ??= once(this.#http.listen(this.config.port, '127.0.0.1'), 'listening').then(() => {
      const address = `http://127.0.0.1:${(this.#http.address() as AddressInfo).port}`;
      this.log(`listening on ${address}`);
      return address;
    }));
  }

  /** Stops listening, and waits for the clients that are still there. The container waits for abandoned requests. */
  @OnStop()
  async close(): Promise<void> {
    if (!this.#http.listening) return;
    await once(this.#http.close(), 'close');
    this.log('server closed');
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

    const scope = this.sessions.of(customer).createScope(RequestScope, { id: `r${++this.#requests}` });
    return scope.run(() => scope.get(Routes).answer(request));
  }
}
