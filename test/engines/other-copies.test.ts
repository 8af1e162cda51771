// What other versions of the package find in the records that all copies share, and what this one does with theirs.
import { setImmediate } from 'node:timers/promises';
import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import { describe, expect, it } from 'vitest';
import { Container, defineAspect, Inject, Injectable, intercept, named } from 'tenon-di';
import { wrappers } from '../behaviour/class-wrappers.js';
import { hooked, isPending } from '../behaviour/hooked.js';
import { asyncFault, raise } from '../behaviour/support.js';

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

describe("the unit of work that another copy's adapter begins", () => {
  function begin(behaviour = {}) {
    const { log, unit } = hooked();
    const reported: any[] = [];
    const scope = new Container().createScope();
    const work = (scope as any)[Symbol.for('tenon-di.begin-work')](
      () => 'a request',
      (error: unknown) => reported.push(error),
    );
    return { log, reported, scope, work, useTx: () => scope.get(unit('Tx', [], behaviour)) };
  }

  it('needs settling once its scope has built something with a commit hook', () => {
    const { work, useTx } = begin();
    expect(work.needsSettling).toBe(false);
    useTx();
    expect(work.needsSettling).toBe(true);
  });

  it('gives nothing to wait for if there is nothing to settle, even in a disposed scope', async () => {
    const { scope, work } = begin();
    await scope.dispose();
    expect([begin().work.commit(), begin().work.rollBack(), work.commit()]).toEqual([undefined, undefined, undefined]);
  });

  it('rolls back without disposing, and then refuses to commit', async () => {
    const { log, scope, work, useTx } = begin();
    useTx();
    await work.rollBack();
    expect([log, scope.disposed]).toEqual([['rollback Tx'], false]);
    expect(await asyncFault(work.commit())).toBe('DISPOSED');
  });

  it('leaves the rollback to a disposal that has begun', async () => {
    const { log, scope, work, useTx } = begin();
    useTx();
    scope
      .createScope()
      .get(hooked().unit('Inner', [], { rollback: () => setImmediate().then(() => log.push('inner')) }));
    const disposal = scope.dispose();
    expect(work.rollBack()).toBeUndefined();
    await disposal;
    expect(log).toEqual(['inner', 'rollback Tx']);
  });

  it('reports a failed disposal as one error, and ends all the same', async () => {
    const stuck = new Error('stuck');
    const { reported, work, useTx } = begin({ dispose: () => raise(stuck) });
    useTx();
    await work.end();
    expect(reported).toMatchObject([{ code: 'DISPOSAL_FAILED', errors: [stuck] }]);
  });
});

it("makes stop() wait for a request that another copy's adapter expects", async () => {
  const app = new Container();
  const done = (app as any)[Symbol.for('tenon-di.expect-work')](() => 'a request');
  const stopping = app.stop();
  expect(await isPending(stopping)).toBe(true);
  done();
  await stopping;
  expect(app.disposed).toBe(true);
});
