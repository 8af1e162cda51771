// What other versions of the package find in the records that all copies share, and what this one does with theirs.
import { setImmediate } from 'node:timers/promises';
import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import { describe, expect, it } from 'vitest';
import { Container, defineAspect, Inject, Injectable, intercept, named } from 'tenon-di';
import { wrappers } from '../behaviour/class-wrappers.js';

const shared = (globalThis as any)[Symbol.for('tenon-di')];

describe('the weaver', () => {
  /** Runs `check` in a process where another copy has installed `weaver`. */
  function after(weaver: unknown, check: () => void) {
    const own = shared.weaver;
    shared.weaver = weaver;
    try {
      check();
    } finally {
      shared.weaver = own;
    }
  }

  it.each([
    ['is installed by the first aspect', undefined],
    ['takes the place of one from before revisions', () => undefined],
  ])('%s', (_, older) => {
    after(older, () => {
      const Loud = defineAspect('Loud');
      @Injectable()
      class Greeter {
        @Loud() greet() {
          return 'hello';
        }
      }
      const app = new Container([intercept(Loud, [], (call) => `${call.proceed()}!`)]);
      expect(app.get(Greeter).greet()).toBe('hello!');
      expect(shared.weaver.revision).toBeGreaterThan(0);
    });
  });

  it.each([0, 1])('yields to one that is %d revisions ahead', (ahead) => {
    defineAspect('First');
    const other = Object.assign(() => undefined, { revision: shared.weaver.revision + ahead });
    after(other, () => {
      defineAspect('Second');
      expect(shared.weaver).toBe(other);
    });
  });
});

it('files the members of a wrapped class under the wrapper, where older copies look for them', () => {
  const wrapped = wrappers['a wrapper function'] as ClassDecorator;
  @wrapped
  @Injectable()
  class Accounts {
    @Inject('url') url!: string;
  }
  expect(shared.members.get(Accounts)).toMatchObject([{ role: 'field', name: 'url' }]);
});

it('forgets the names that nothing holds, and their key with the last of them', async () => {
  setFlagsFromString('--expose-gc');
  const collectGarbage: () => void = runInNewContext('gc');
  const namesOf = (key: string) => shared.namedPrimitives.has(key) && [...shared.namedPrimitives.get(key).keys()];
  const held = named('tenant', 'held');
  named('tenant', 'dropped');
  named('session', 'dropped');
  named('region', 'revived');

  await setImmediate();
  collectGarbage();
  const revived = named('region', 'revived');
  for (let turn = 0; turn < 100 && (namesOf('session') || turn < 5); turn++) await setImmediate();

  expect(['tenant', 'session', 'region'].map(namesOf)).toEqual([['held'], false, ['revived']]);
  expect(named('tenant', 'held')).toBe(held);
  expect(named('region', 'revived')).toBe(revived);
});
