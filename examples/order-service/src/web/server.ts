import { once } from 'node:events';
import { createServer, type RequestListener } from 'node:http';
import type { AddressInfo } from 'node:net';
import { Container, Inject, Injectable, OnStart, OnStop, PreDestroy } from 'tenon-di';
import { Config } from '../config.js';

/** The same two routes, four times over. A real service has one of these files. */
const frameworks = new Map<string, () => Promise<{ routes(app: Container): Promise<RequestListener> }>>([
  ['express', () => import('./express.js')],
  ['fastify', () => import('./fastify.js')],
  ['hono', () => import('./hono.js')],
  ['koa', () => import('./koa.js')],
]);

@Injectable({ lifetime: 'singleton' })
export class Server {
  readonly #http = createServer();

  constructor(
    private readonly app: Container,
    @Inject(Config) private readonly config: Config,
  ) {}

  @OnStart()
  async listen(): Promise<void> {
    const framework = await frameworks.get(this.config.framework)?.();
    if (!framework) throw new Error(`FRAMEWORK must be one of: ${[...frameworks.keys()].join(', ')}.`);
    const routes = await framework.routes(this.app);
    this.#http.on('request', (request, response) => {
      if (this.#http.listening) routes(request, response);
      // A closed server still gets requests over the connections that were busy when it closed.
      else response.writeHead(503, { connection: 'close' }).end();
    });
    await once(this.#http.listen(this.config.port, '127.0.0.1'), 'listening');
    console.log(`listening on http://127.0.0.1:${(this.#http.address() as AddressInfo).port}`);
  }

  /** Takes no more requests. The container waits for those that are running. */
  @OnStop()
  close(): void {
    this.#http.close();
  }

  @PreDestroy()
  disconnect(): void {
    this.#http.closeAllConnections();
  }
}
