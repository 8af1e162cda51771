// Compares the hooks that a container calls with those that the rules call for, worked out from the description alone.
import assert from 'node:assert/strict';
import fc from 'fast-check';
import { test } from 'vitest';
import { tuning } from '../../src/run/tuning.js';
import { askedBy, hookedApps, hookedJobs, HookedWorld, isSingleton, needs } from './hooked-apps.js';
import type { JobPlan, Service, Thing } from './hooked-apps.js';
import { patience, runs, tally } from './runs.js';

type Note = (what: string) => void;

const names = (services: Service[]) => services.map(({ name }) => name).sort();
const servicesOf = (things: Thing[]) => things.map(({ service }) => service);

/** One entry for each instance that the job's scope comes to own. */
function builtFor(plan: JobPlan, services: Service[]): Service[] {
  const built: Service[] = [];
  const build = (service: Service) => {
    if (isSingleton(service) || (service.lifetime !== 'transient' && built.includes(service))) return;
    built.push(service);
    for (const dep of service.deps) if (!dep.isLazy || plan.forcesLazies) build(dep.service);
  };
  askedBy(plan, services).forEach(build);
  return built;
}

/** A transient may have several instances, of which a consumer holds only some, so only what is cached counts. */
function assertConsumersFirst(things: Thing[], note: Note) {
  for (const [at, later] of servicesOf(things).entries()) {
    for (const earlier of servicesOf(things.slice(0, at))) {
      if (earlier.lifetime !== 'transient')
        assert.ok(!needs(later, earlier), `${later.name} came after ${earlier.name}`);
      if (needs(earlier, later)) note('in order');
    }
  }
}

function checkJob(world: HookedWorld, id: number, plan: JobPlan, built: Service[], outcome: string, note: Note) {
  const committing = built.filter(({ forward }) => forward);
  const fails = plan.failingCommit < committing.length;
  const expected = { returns: fails ? 'COMMIT_FAILED' : 'saved', throws: 'thrown', disposes: 'DISPOSED' }[plan.ending];
  assert.equal(outcome, expected);
  note(outcome);
  const commits = world.took('commit', id);
  assert.equal(commits.length, plan.ending !== 'returns' ? 0 : fails ? plan.failingCommit + 1 : committing.length);
  const saved = fails ? commits.slice(0, -1) : commits;
  const things = world.things.filter(({ job }) => job === id);
  assert.deepEqual(names(servicesOf(things)), names(built), 'built');
  for (const thing of things) {
    const isUndone = outcome !== 'saved' && !saved.includes(thing) && thing.service.backward;
    const steps = [commits.includes(thing) && 'commit', isUndone && 'rollback', 'dispose'];
    assert.deepEqual(thing.steps, steps.filter(Boolean), thing.service.name);
    note(`${thing.steps[0]} by ${thing.service.written}`);
  }
  const phases = world.events.flatMap(([step, { job }]) =>
    job === id ? ['commit', 'rollback', 'dispose'].indexOf(step) : [],
  );
  assert.deepEqual(phases, [...phases].sort(), 'commits, then rollbacks, then disposers');
  assertConsumersFirst(commits, note);
  for (const thing of things.filter(({ service, steps }) => service.forward && steps[0] !== 'commit')) {
    const overtaken = commits.find(({ service }) => service.lifetime !== 'transient' && needs(thing.service, service));
    assert.equal(overtaken, undefined, `${thing.service.name} was passed over`);
  }
  assertConsumersFirst(world.took('rollback', id), note);
}

async function play(services: Service[], plans: JobPlan[], failingStart: number, codegen: boolean, note: Note) {
  const world: HookedWorld = new HookedWorld(services, codegen, (step, { job }) => {
    const failing = step === 'start' ? failingStart : step === 'commit' && plans[job]!.failingCommit;
    if (world.took(step, job).length - 1 === failing) throw 'fault';
  });
  const singletons = services.filter(isSingleton);
  const starting = singletons.filter(({ forward }) => forward);
  const fails = failingStart < starting.length;
  const failure = await world.root.start().catch(({ code }) => code);
  assert.equal(failure, fails ? 'START_FAILED' : undefined);
  assert.equal(world.root.disposed, fails);
  note(failure ?? 'started');
  for (const [id, plan] of fails ? [] : plans.entries()) {
    checkJob(world, id, plan, builtFor(plan, services), await world.run(id, plan), note);
  }
  await world.root.stop();

  const starts = world.took('start', -1);
  assert.equal(starts.length, fails ? failingStart + 1 : starting.length);
  const running = servicesOf(fails ? starts.slice(0, -1) : starts);
  const stopping = singletons.filter((each) => each.backward && (!each.forward || running.includes(each)));
  assert.deepEqual(names(servicesOf(world.took('stop', -1))), names(stopping), 'stopped');
  assert.deepEqual(names(servicesOf(world.took('dispose', -1))), names(singletons), 'disposed');
  assertConsumersFirst([...starts].reverse(), note);
  assertConsumersFirst(world.took('stop', -1), note);
  return world.events.map(([step, thing]) => `${step} ${thing.service.name} ${world.things.indexOf(thing)}`);
}

test('on random applications both engines call the hooks that the rules call for, in order', patience, async () => {
  const { count, expectEach } = tally('hooks');
  await fc.assert(
    fc.asyncProperty(hookedApps, hookedJobs, fc.nat(7), fc.nat(1), async (services, plans, failingStart, hotAfter) => {
      tuning.hotAfter = hotAfter;
      const closures = await play(services, plans, failingStart, false, count);
      assert.deepEqual(await play(services, plans, failingStart, true, () => {}), closures);
    }),
    runs(300),
  );
  const ways = ['decorators', 'options', 'decorators of a result', 'decorators inside a wrap'];
  expectEach([
    ...['started', 'START_FAILED', 'saved', 'thrown', 'DISPOSED', 'COMMIT_FAILED', 'in order'],
    ...ways.flatMap((way) => [`commit by ${way}`, `rollback by ${way}`]),
  ]);
});
