// What messages and Node's inspect() name, repeat and keep to themselves.
import { inspect } from 'node:util';
import { runInNewContext } from 'node:vm';
import { expect, it } from 'vitest';
import { bind, Container, defineScope, fallback, Injectable, provider, runner, token } from 'tenon-di';
import { failure, raise, rejection, service } from './support.js';

const Request = defineScope('request', { password: 'password' });
const Db = service('Db');

it('names the key and the scope in DISPOSED', async () => {
  const app = new Container([Request]);
  const [ended, open] = [1, 2].map(() => app.createScope(Request, { password: '' }));
  const handle = ended.get(provider(Db));
  await ended.dispose();
  for (const error of [
    failure(() => ended.get(Db)),
    failure(() => handle.get()),
    await rejection(ended.getAsync(Db)),
  ]) {
    expect(error.message).toMatch(/^The request scope was asked for Db, but it has been disposed/);
  }
  await app.dispose();
  expect(failure(() => open.get(Db)).message).toMatch(/request scope was asked for Db, but .*has been disposed/);
});

it('prints each problem of INVALID_GRAPH once, and still has them in errors', () => {
  const error = failure(() => new Container().verify('url', 'port'));
  expect(inspect(error).match(/Nothing is bound to \w+/g)).toEqual([
    'Nothing is bound to url',
    'Nothing is bound to port',
  ]);
  expect(error.errors).toHaveLength(2);
});

it("quotes an error of another realm, as those of Node's modules are under Jest", async () => {
  const foreign = runInNewContext('new Error("no such file")');
  const app = new Container([
    bind('config').toFactory([], () => raise(foreign)),
    bind('log').toValue({}, { dispose: () => raise(foreign) }),
  ]);
  expect(failure(() => app.get('config')).message).toContain('failed: no such file');
  expect((await rejection(app.dispose())).message).toContain('failed: no such file');
});

it('shows a short summary of a container, without its values', () => {
  const app = new Container([Request, bind('key').toValue('hunter2')]);
  const held = [
    app,
    app.createChild([bind('key').toValue('hunter2')]),
    app.createScope(Request, { password: 'hunter2' }),
  ];
  for (const container of held) {
    container.get('key');
    expect(inspect(container, { depth: null, showHidden: true })).toMatch(/^Container <[\w ]+>$/);
  }
});

it('tells inspect() that a container is disposed', async () => {
  const app = new Container();
  await app.dispose();
  expect(inspect(app)).toContain('disposed');
});

it.each<[string, string, (app: any) => unknown]>([
  ['run()', 'work', (app) => app.createScope().run()],
  ['run()', 'onError', (app) => app.createScope().run(() => {}, { onError: 1 })],
  ['stop()', 'timeoutMs', (app) => app.stop({ timeoutMs: -1 })],
  ['stop()', 'wait', (app) => app.stop({ wait: 1 })],
  ['runner()', 'kind', () => runner('job' as never, 'key')],
  ['runner()', 'dependency', () => runner(defineScope('job'), 1 as never)],
  ['@Injectable()', 'abstract', () => Injectable({ abstract: 1 as never })],
  ['fallback()', 'has', () => fallback({ has: (async () => true) as never, get() {} })],
])('names %s and its %s when that is wrong', async (call, argument, mistake) => {
  const { code, message } = await rejection((async () => mistake(new Container()))());
  expect(code).toBe('INVALID_ARGUMENT');
  expect(message).toContain(call);
  expect(message).toContain(argument);
});

it('names the kind of scope that has an unbound token as its input', () => {
  const User = token('User');
  defineScope('checkout', { user: User });
  expect(failure(() => new Container().get(User)).message).toContain('checkout');
});

it('advises toAsyncFactory() only to a service that was given a promise', () => {
  const adviceFor = (make: () => unknown) =>
    failure(() =>
      new Container([bind('db').toFactory([], make), bind('repo').toFactory(['db'], () => JSON.parse('{'))]).get(
        'repo',
      ),
    ).message;
  expect(adviceFor(async () => 1)).toContain('toAsyncFactory');
  expect(adviceFor(() => 1)).not.toContain('toAsyncFactory');
});
