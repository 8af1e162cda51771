import { setImmediate } from 'node:timers/promises';
import { expect, it } from 'vitest';
import { bind, Container, provider } from 'tenon-di';
import { rejection } from '../support/failure.js';

it('ends a loop that a dependency keeps up after its consumer has failed', async () => {
  let tries = 0;
  const app = new Container([
    bind('consumer').toFactory(['part', 'part'], () => 0, { lifetime: 'singleton' }),
    bind('part').toAsyncFactory([provider('consumer')], async (consumer) => {
      if (++tries > 20_000) return 0;
      await setImmediate();
      return consumer.getAsync();
    }),
  ]);
  expect((await rejection(app.getAsync('consumer'))).code).toBe('CYCLE');
  for (let seen = -1; seen !== tries; await setImmediate(), await setImmediate()) seen = tries;
  expect(tries).toBeLessThan(4000);
});
