// What happens when the stack really runs out.
import { describe, expect, test } from 'vitest';
import { bind, Container, provider } from 'tenon-di';
import { asyncFault, failure, settle } from './support.js';

describe('endless recursion', () => {
  test('through new children is an error, and does not abort the process when the stack is full', () => {
    const app = new Container([bind('a').toFactory([Container], (self) => self.createChild([]).get('a'))]);
    expect(['CYCLE', 'TOO_DEEP']).toContain(failure(() => app.get('a')).code);
  });

  test('of an async factory, before its first await, leaves no rejection unhandled and nothing to wait for', async () => {
    const unhandled: unknown[] = [];
    const listen = (reason: unknown) => unhandled.push(reason);
    const below = <T>(calls: number, act: () => T): T => (calls ? [below(calls - 1, act)][0]! : act());
    process.on('unhandledRejection', listen);
    try {
      // Each start makes the stack run out at another point.
      for (let calls = 0; calls < 30; calls++) {
        const app = new Container([bind('a').toAsyncFactory([provider('a')], async (a) => void (await a.getAsync()))]);
        expect(await asyncFault(below(calls, () => app.getAsync('a')))).toBe('CYCLE a > a');
        const disposal = app.dispose().then(() => 'disposed');
        expect(await Promise.race([disposal, settle()])).toBe('disposed');
      }
      await settle();
    } finally {
      process.off('unhandledRejection', listen);
    }
    expect(unhandled.length).toBe(0);
  });
});
