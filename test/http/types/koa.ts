// Compiled by types.test.ts, and never run.
import Koa from 'koa';
import { Container, defineScope, token } from 'tenon-di';
import { requestScope, scopeOf, type RequestScopeOptions } from 'tenon-di/koa';

const User = token<string>('User');
const Http = defineScope('http', { user: User });
const app = new Container([Http]);

new Koa().use(requestScope(app)).use((ctx) => (ctx.body = scopeOf(ctx).get(User).toUpperCase()));
new Koa<{ user: string }, { db: object }>().use(requestScope(app)).use((ctx) => scopeOf(ctx).get(User));
// @ts-expect-error The scope belongs to the context.
new Koa().use((ctx) => scopeOf(ctx.req));

requestScope(app, { ambient: true, graceMs: 5 });
requestScope(app, { kind: defineScope('plain') });
requestScope(app, { kind: Http, inputs: (ctx) => ({ user: ctx.get('x-user') }) });
requestScope(async () => app, { kind: Http, inputs: async (ctx) => ({ user: ctx.get('x-user') }) });
const options: RequestScopeOptions<{ user: string }> = { kind: Http, inputs: () => ({ user: '' }) };
requestScope((ctx) => scopeOf(ctx), options);
requestScope(app, { onDisposeError: (error, ctx) => [error, ctx.get('x-user')] });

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
