// Compiled by types.test.ts, and never run.
import Fastify from 'fastify';
import { Container, defineScope, token } from 'tenon-di';
import { requestScope, scopeOf, type RequestScopeOptions } from 'tenon-di/fastify';

const User = token<string>('User');
const Http = defineScope('http', { user: User });
const app = new Container([Http]);

const server = Fastify();
await server.register(requestScope(app));
server.get<{ Params: { id: number } }>('/:id', async (request) => scopeOf(request).get(User).toUpperCase());
const http2 = Fastify({ http2: true });
await http2.register(requestScope(app));
http2.get('/', async (request) => scopeOf(request).get(User));
// @ts-expect-error The scope belongs to the request.
server.get('/', async (_request, reply) => scopeOf(reply));

requestScope(app, { ambient: true, graceMs: 5 });
requestScope(app, { kind: defineScope('plain') });
requestScope(app, { kind: Http, inputs: (request) => ({ user: String(request.headers['x-user']) }) });
requestScope(async () => app, { kind: Http, inputs: async (request) => ({ user: String(request.headers['x-user']) }) });
const options: RequestScopeOptions<{ user: string }> = { kind: Http, inputs: () => ({ user: '' }) };
requestScope((request) => scopeOf(request), options);
requestScope(app, { onDisposeError: (error, request) => [error, String(request.headers['x-user'])] });

// @ts-expect-error The kind has inputs.
requestScope(app, { kind: Http });
// @ts-expect-error An input is missing.
requestScope(app, { kind: Http, inputs: () => ({}) });
// @ts-expect-error An input has the wrong type.
requestScope(app, { kind: Http, inputs: () => ({ user: 7 }) });
// @ts-expect-error An async input may be undefined.
requestScope(app, { kind: Http, inputs: async () => ({ user: [''].at(0) }) });
// @ts-expect-error Inputs need a kind.
requestScope(app, { inputs: () => ({ user: '' }) });
// @ts-expect-error The option is misspelt.
requestScope(app, { grace: 5 });
// @ts-expect-error The function may pick nothing.
requestScope(() => [app].at(0));
