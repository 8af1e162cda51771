import { setTimeout as sleep } from 'node:timers/promises';
import { Container, bind, token } from 'tenon-di';
import { expect } from 'vitest';
import { FOR_EVER, until } from './support.js';

export const Tx = token<object>('Tx');
export const patient = { graceMs: FOR_EVER };

/** The ways in which the events of one transaction may go. */
export const COMMITTED = ['commit', 'committed', 'dispose'];
export const ROLLED_BACK = ['rollback', 'dispose'];
export const REFUSED = ['commit', 'rollback', 'dispose'];

export const refusal = new Error('a deferred constraint failed');
export const refuse = () => sleep(5).then(() => Promise.reject(refusal));

/** A scoped Tx that records its hooks. `save` is the body of its commit, and `undo` of its rollback. */
export function transactions(save: () => Promise<unknown> = () => sleep(5), undo?: () => Promise<unknown>) {
  const events: string[] = [];
  const parts = [
    bind(Tx).toFactory([], () => ({ dispose: () => void events.push('dispose') }), {
      lifetime: 'scoped',
      async commit() {
        events.push('commit');
        await save();
        events.push('committed');
      },
      async rollback() {
        events.push('rollback');
        await undo?.();
      },
    }),
  ];
  const ends = (expected: string[]) => until(() => expect(events).toEqual(expected));
  return { parts, app: new Container(parts), events, ends };
}
