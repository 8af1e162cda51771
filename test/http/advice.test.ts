// Each test meets a message of the adapters, and then does what it advises.
import { Hono } from 'hono';
import { Container, defineScope, token } from 'tenon-di';
import { requestScope, scopeOf } from 'tenon-di/hono';
import { afterEach, expect, test, vi } from 'vitest';
import { failure } from '../support/failure.js';

afterEach(() => vi.unstubAllGlobals());

const User = token<string>('User');
const Http = defineScope('http', { user: User });
const app = new Container([Http]);
const inputs = () => ({ user: 'ann' });

async function answerOf(server: Hono) {
  server.get('/', (c) => c.text(scopeOf(c).get(User))).onError((error, c) => c.text(error.message));
  return (await server.request('/')).text();
}
const answerWith = (options: any) => answerOf(new Hono().use(requestScope(app, options)));

test.each([
  ['pass the result as kind', { inputs }],
  ['Pass inputs: (request) => ({ user: ... })', { kind: Http }],
])('"%s" mends the options', async (advice, options) => {
  expect(failure(() => answerWith(options)).message).toContain(advice);
  expect(await answerWith({ kind: Http, inputs })).toBe('ann');
});

test('adding requestScope() ahead of the handler gives it a scope', async () => {
  expect(await answerOf(new Hono())).toContain('Add requestScope() ahead of this handler');
  expect(await answerWith({ kind: Http, inputs })).toBe('ann');
});

test('an Error that inputs throws reaches the error handler as it is', async () => {
  expect(await answerWith({ kind: Http, inputs: () => Promise.reject('Who?') })).toContain('Throw an Error');
  expect(await answerWith({ kind: Http, inputs: () => Promise.reject(new Error('Who?')) })).toBe('Who?');
});

test('importing tenon-di/ambient supplies AsyncLocalStorage', async () => {
  const options = { kind: Http, inputs, ambient: true };
  vi.stubGlobal('process', Object.create(process, { getBuiltinModule: { value: undefined } }));
  expect(failure(() => answerWith(options)).message).toContain("Put import 'tenon-di/ambient' ahead of this call");
  await import('tenon-di/ambient');
  expect(await answerWith(options)).toBe('ann');
});
