// Plays a story with its steps overlapping. Each function returns what it met, for the tally.
import assert from 'node:assert/strict';
import type fc from 'fast-check';
import type { ContainerError } from 'tenon-di';
import type { Op, Story } from '../model/app.js';
import { Comparison } from '../model/compare.js';
import { isHandle } from '../model/real.js';
import { disposeRoot, Driver } from './driver.js';
import { settle } from './settle.js';

export interface Race {
  story: Story;
  scheduler: fc.Scheduler;
  codegen: boolean;
  /** See `Hooks`. */
  surprises: boolean;
  /** Chooses the call of user code that misbehaves, or the moment of disposal. */
  chosen: number;
}

/** Releases what is scheduled until nothing is left. Work that is still pending then would never finish. */
async function finish<T>(scheduler: fc.Scheduler, work: Promise<T>): Promise<T> {
  let settled = false;
  const mark = () => (settled = true);
  work.then(mark, mark);
  do {
    await scheduler.waitIdle();
    await settle();
  } while (scheduler.count());
  assert.ok(settled, 'it hangs');
  return work;
}

const turnOf = (scheduler: fc.Scheduler, label: string) => scheduler.schedule(Promise.resolve(), label);
const opens = (op: Op) => op.op === 'scope' || op.op === 'child';
const codesOf = (errors: (ContainerError | undefined)[]) => errors.flatMap((error) => error?.code ?? []);

async function microtasks(count: number) {
  for (let tick = 0; tick < count; tick++) await null;
}

/** Begins each step in its turn. The first scopes open at once, so that most steps find one that fits. */
const beginAll = (driver: Driver, scheduler: fc.Scheduler, ops: Op[]) =>
  ops.map((op, at) => (opens(op) && at < 5 ? driver.step(op) : turnOf(scheduler, op.op).then(() => driver.step(op))));

/** Disposes the root. Once that has finished nothing is left, and once `others` have too, nothing more was built. */
async function close(driver: Driver, others: Promise<ContainerError | undefined>[]) {
  const { made, violations } = driver.world;
  const error = await driver.step(disposeRoot);
  const countBuilt = () => made.filter(({ supplied }) => !supplied).length;
  const built = countBuilt();
  assert.deepEqual(driver.leaked(), [], 'left when dispose() had finished');
  const errors = await Promise.all(others);
  await settle();
  assert.equal(countBuilt(), built, 'built after disposal');
  assert.deepEqual(violations, []);
  return [...errors, error];
}

/** Like `finish`, for work that ends in `close`, which itself waits for a turn of the event loop. */
const finishClosing = async <T>(scheduler: fc.Scheduler, work: Promise<T>) => {
  work.catch(() => {});
  await finish(scheduler, Promise.resolve());
  return finish(scheduler, work);
};

function assertOnlyFault(errors: (ContainerError | undefined)[]) {
  for (const error of errors) if (error?.code === 'CREATION_FAILED' && error.cause !== 'fault') throw error;
  for (const error of errors) if (error?.code === 'DISPOSAL_FAILED') assert.deepEqual(error.errors, ['fault']);
}

export async function overlap({ story, scheduler, codegen }: Race): Promise<string[]> {
  const met: string[] = [];
  let paused = 0;
  const pause = (label: string) => (paused++, turnOf(scheduler, label).then(() => paused--));
  const ops = story.ops.flatMap((op): Op[] => {
    if (op.op === 'get' || op.op === 'getAsync') return [{ ...op, op: 'getAsync' }];
    return opens(op) || op.op === 'start' ? [op] : [];
  });
  const turn = (op: Op) =>
    op.op === 'scope' && op.at === 0
      ? Promise.resolve()
      : turnOf(scheduler, op.op).then(() => paused && met.push(`${op.op} during a creation`));
  await finish(scheduler, new Comparison(story, codegen, () => {}, { pause }).race(ops, turn));
  return met;
}

export async function scramble({ story, scheduler, codegen, surprises, chosen }: Race): Promise<string[]> {
  let calls = 0;
  const driver = new Driver(story, codegen, {
    surprises,
    pause: (label) => turnOf(scheduler, label),
    during() {
      if (calls++ === chosen) throw 'fault';
    },
  });
  const steps = beginAll(driver, scheduler, story.ops);
  const closing = async () => {
    for (let turn = 0; turn < 4; turn++) await turnOf(scheduler, 'before the end');
    return close(driver, steps);
  };
  const errors = await finishClosing(scheduler, closing());
  assertOnlyFault(errors);
  return codesOf(errors);
}

/** The scheduler acts only where user code waits. This also reaches the gaps between the container's own callbacks. */
export async function interrupt({ story, scheduler, codegen, surprises, chosen }: Race): Promise<string[]> {
  const met: string[] = [];
  const ops = story.ops.flatMap((op): Op[] => {
    if (op.op === 'get' || op.op === 'getAsync') return [{ ...op, op: 'getAsync' }];
    return opens(op) || op.op === 'start' ? [op] : [];
  });
  for (let ticks = chosen % 2; ticks < 16; ticks += 2) {
    const driver = new Driver(story, codegen, { surprises });
    const steps = ops.map((op) => driver.step(op));
    await microtasks(ticks);
    const errors = await finishClosing(scheduler, close(driver, steps));
    assertOnlyFault(errors);
    met.push(...codesOf(errors));
  }
  return met;
}

export async function force({ story, scheduler, codegen, surprises, chosen }: Race): Promise<string[]> {
  const driver = new Driver(story, codegen, {
    surprises,
    during: (_moment, _label, args) => chosen % 2 && args.filter(isHandle).forEach((handle) => handle.get()),
    async pause(label, args) {
      if (driver.world.made.length > 50_000) throw new Error('Endless recursion went unnoticed.');
      if (driver.world.made.length < 100) await turnOf(scheduler, label);
      for (const handle of args.filter(isHandle)) await handle.getAsync();
    },
  });
  const isSound = driver.root?.graph().problems.length === 0;
  const ops = story.ops.filter(({ op }) => !op.startsWith('dispose'));
  const errors = await finish(scheduler, Promise.all(beginAll(driver, scheduler, ops)));
  errors.push(await finish(scheduler, driver.step(disposeRoot)));
  assertOnlyFault(errors);
  assert.deepEqual(driver.world.violations, []);
  return isSound ? codesOf(errors) : [];
}

/** One call of user code takes a step of the story itself, in the middle of whatever the container is doing. */
export async function reenter({ story, scheduler, codegen, surprises, chosen }: Race): Promise<string[]> {
  const met: string[] = [];
  const steps: Promise<ContainerError | undefined>[] = [];
  const changes = story.ops.filter((op) => 'parts' in op);
  let calls = 0;
  const driver: Driver = new Driver(story, codegen, {
    surprises,
    pause: (label) => turnOf(scheduler, label),
    during(moment) {
      if (calls++ % 3 !== chosen % 3 || calls > 60) return;
      // Stories seldom dispose, so that is mixed in.
      const turn = chosen + calls;
      const ops = changes.length && turn % 2 ? changes : story.ops;
      const op = turn % 16 ? ops[turn % ops.length]! : { op: 'dispose' as const, at: chosen % 3 };
      met.push(`${op.op} in ${moment}`);
      steps.push(driver.step(op));
    },
  });
  steps.push(...beginAll(driver, scheduler, story.ops));
  await finish(scheduler, Promise.all(steps));
  const errors = await finishClosing(scheduler, close(driver, steps));
  assertOnlyFault([...errors, ...(await finish(scheduler, Promise.all(steps)))]);
  return met;
}
