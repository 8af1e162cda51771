import { AsyncLocalStorage } from 'node:async_hooks';
import { expect, it } from 'vitest';
import { bind, Container } from 'tenon-di';
import { gate } from './support.js';

it("goes on in each caller's own async context after a creation that they share", async () => {
  const caller = new AsyncLocalStorage<string>();
  const opening = gate();
  const app = new Container([
    bind('db').toAsyncFactory([], () => opening.promise, { lifetime: 'singleton' }),
    bind('who').toFactory(['db'], () => caller.getStore()),
  ]);
  const answers = ['ann', 'bob', 'cy'].map((name) => caller.run(name, () => app.getAsync('who')));
  caller.run('opener', () => opening.open());
  expect(await Promise.all(answers)).toEqual(['ann', 'bob', 'cy']);
});
