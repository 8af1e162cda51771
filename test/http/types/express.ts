// Compiled by types.test.ts, and never run.
import express from 'express';
import { Container, defineScope, token } from 'tenon-di';
import { requestScope, scopeOf, type RequestScopeOptions } from 'tenon-di/express';

const User = token<string>('User');
const Http = defineScope('http', { user: User });
const app = new Container([Http]);

const server = express();
server.use(requestScope(app, { kind: Http, inputs: (_req, res) => ({ user: res.locals.user }) }));
server.get('/orders/:id', (req, res) => res.send(scopeOf(req).get(User).toUpperCase() + req.params.id));
server.get<{ id: number }>('/typed', requestScope(app), (req, res) => res.send(scopeOf(req).get(User)));
server.get('/:id', requestScope(app), (req, res) => res.send(req.params.id.toUpperCase()));
express.Router().use(requestScope(app));
// @ts-expect-error The scope belongs to the request.
server.get('/', (_req, res) => scopeOf(res));

requestScope(app, { ambient: true, graceMs: 5 });
requestScope(app, { kind: defineScope('plain') });
requestScope(app, { kind: Http, inputs: (req) => ({ user: req.get('x-user') ?? '' }) });
requestScope(async () => app, { kind: Http, inputs: async (req) => ({ user: req.get('x-user') ?? '' }) });
const options: RequestScopeOptions<{ user: string }> = { kind: Http, inputs: () => ({ user: '' }) };
requestScope((req) => scopeOf(req), options);
requestScope(app, { onDisposeError: (error, req) => [error, req.get('x-user') ?? ''] });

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
