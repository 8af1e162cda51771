// Compiled by types.test.ts, and never run.
import { Hono } from 'hono';
import { Container, defineScope, token } from 'tenon-di';
import { requestScope, scopeOf, type RequestScopeOptions } from 'tenon-di/hono';

const User = token<string>('User');
const Http = defineScope('http', { user: User });
const app = new Container([Http]);

const server = new Hono<{ Variables: { user: string }; Bindings: { DB: object } }>();
server.use(requestScope(app, { kind: Http, inputs: (c) => ({ user: c.get('user') }) }));
server.get('/:id', requestScope(app), (c) => c.text(scopeOf(c).get(User).toUpperCase() + c.req.param('id')));
// @ts-expect-error The scope belongs to the context.
server.get('/', (c) => c.text(scopeOf(c.req).get(User)));

requestScope(app, { ambient: true, graceMs: 5 });
requestScope(app, { kind: defineScope('plain') });
requestScope(app, { kind: Http, inputs: (c) => ({ user: c.req.header('x-user') ?? '' }) });
requestScope(async () => app, { kind: Http, inputs: async (c) => ({ user: c.req.header('x-user') ?? '' }) });
const options: RequestScopeOptions<{ user: string }> = { kind: Http, inputs: () => ({ user: '' }) };
requestScope((c) => scopeOf(c), options);
requestScope(app, { onDisposeError: (error, c) => [error, c.req.header('x-user') ?? ''] });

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
