// start(), jobs, stop(), its timeout and dispose() in random orders, with every hook and creation waiting for its turn.
import assert from 'node:assert/strict';
import fc from 'fast-check';
import { afterEach, beforeEach, test, vi } from 'vitest';
import { tuning } from '../../src/run/tuning.js';
import { hookedApps, hookedJobs, HookedWorld, type Step, type Thing } from '../model/hooked-apps.js';
import { patience, runs, tally } from '../model/runs.js';
import { forbidUnhandledRejections, settle } from './settle.js';

forbidUnhandledRejections();
tuning.hotAfter = 0;
beforeEach(() => void vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout'] }));
afterEach(() => void vi.useRealTimers());

const races = fc.record({
  services: hookedApps,
  plans: hookedJobs,
  scheduler: fc.scheduler(),
  codegen: fc.boolean(),
  /** What else happens, and how many turns pass before stop() and before that. */
  interruption: fc.constantFrom('nothing', 'timeout', 'dispose'),
  delays: fc.tuple(fc.nat(8), fc.nat(3)),
});
type Race = typeof races extends fc.Arbitrary<infer T> ? T : never;

async function play({ services, plans, scheduler, codegen, interruption, delays }: Race, note: (what: string) => void) {
  const turn = () => scheduler.schedule(Promise.resolve());
  const turns = async (count: number) => {
    while (count--) await turn();
  };
  const violations: string[] = [];
  const busy = new Map<Thing, Step>();
  const succeeded = { commit: new Set<Thing>(), start: new Set<Thing>() };
  async function during(step: Step, thing: Thing) {
    // A start or stop hook that has been cut off is the one thing that disposal does not wait for.
    const mayOverlap = interruption === 'timeout' && thing.job < 0;
    if (busy.has(thing) && !mayOverlap) violations.push(`${step} during ${busy.get(thing)}`);
    if (step === 'stop' && thing.service.forward && !succeeded.start.has(thing)) violations.push('stop before start');
    if (step === 'commit' && world.root.disposed) note('commit during disposal');
    const fails = step === 'commit' && world.took(step, thing.job).length - 1 === plans[thing.job]!.failingCommit;
    busy.set(thing, step);
    await turn();
    busy.delete(thing);
    if (fails) throw 'fault';
    if (step === 'commit' || step === 'start') succeeded[step].add(thing);
  }
  const world = new HookedWorld(services, codegen, during, turn);
  const { root } = world;
  const codeOf = (call: Promise<void>) => call.then(() => 'done').catch(({ code }) => code as string);

  let leftByStop: Thing[] = [];
  const stopping = turns(delays[0]).then(() => {
    if (interruption === 'timeout') void turns(delays[1]).then(() => vi.advanceTimersByTime(30_000));
    if (interruption === 'dispose') void turns(delays[1]).then(() => root.dispose());
    return codeOf(root.stop()).finally(
      () => (leftByStop = world.things.filter(({ steps }) => !steps.includes('dispose'))),
    );
  });
  const jobs = plans.map((plan, id) => turn().then(async () => [root.disposed, await world.run(id, plan)] as const));
  let outcomes: [string, string, ...(readonly [boolean, string])[]] | undefined;
  void Promise.all([codeOf(root.start()), stopping, ...jobs]).then((all) => (outcomes = all));
  do {
    await scheduler.waitIdle();
    await settle();
  } while (scheduler.count());

  assert.ok(outcomes, 'it hangs');
  const [started, stopped, ...ends] = outcomes;
  assert.match(started, /^(done|DISPOSED)$/);
  assert.match(stopped, interruption === 'timeout' ? /^(done|STOP_TIMED_OUT)$/ : /^done$/);
  if (stopped === 'done') assert.deepEqual(leftByStop, [], 'left when stop() had finished');
  assert.deepEqual([violations, vi.getTimerCount()], [[], 0]);
  [`start ${started}`, `stop ${stopped}`].forEach(note);
  for (const [id, [wasLate, end]] of ends.entries()) {
    note(`job ${end}`);
    const mayBeCut = wasLate || interruption === 'dispose' || stopped !== 'done' || plans[id]!.ending === 'disposes';
    assert.match(end, mayBeCut ? /^(saved|thrown|COMMIT_FAILED|DISPOSED)$/ : /^(saved|thrown|COMMIT_FAILED)$/);
  }
  for (const thing of world.things) {
    const { service, job, steps } = thing;
    const end = ends[job]?.[1];
    const expected =
      job < 0
        ? [
            succeeded.start.has(thing) && 'start',
            service.backward && (!service.forward || succeeded.start.has(thing)) && 'stop',
          ]
        : [
            service.forward && (end === 'saved' || (end === 'COMMIT_FAILED' && steps[0] === 'commit')) && 'commit',
            service.backward && end !== 'saved' && !succeeded.commit.has(thing) && 'rollback',
          ];
    // A start hook that was cut off is stopped when it finishes, which may be after its disposal.
    const inOrder = job < 0 && stopped !== 'done' ? (all: unknown[]) => [...all].sort() : (all: unknown[]) => all;
    assert.deepEqual(inOrder(steps), inOrder([...expected.filter(Boolean), 'dispose']), `${service.name} of ${end}`);
  }
}

test('however start, work and stop interleave, each instance settles once, as its run says', patience, async () => {
  const { count, expectEach } = tally('hook races');
  await fc.assert(
    fc.asyncProperty(races, (race) => play(race, count)),
    runs(300, 0.2),
  );
  expectEach([
    ...['start done', 'start DISPOSED', 'stop done', 'stop STOP_TIMED_OUT', 'commit during disposal'],
    ...['saved', 'thrown', 'COMMIT_FAILED', 'DISPOSED'].map((end) => `job ${end}`),
  ]);
});
