// Plays a story again and again, and each time makes another call of user code throw.
import assert from 'node:assert/strict';
import type { Story } from '../model/app.js';
import type { Moment } from '../model/real.js';
import { disposeRoot, Driver } from './driver.js';
import { settle } from './settle.js';

const thrownValues = [new Error('boom'), 'text', undefined, null, 0, Object.create(null), Symbol('thrown')];

/** Plays the story while the user code that is called in turn number `faulty` throws, once. */
async function play(story: Story, codegen: boolean, faulty: number) {
  const moments: Moment[] = [];
  const thrown = thrownValues[faulty % thrownValues.length];
  const driver = new Driver(story, codegen, {
    during(moment) {
      if (moments.push(moment) - 1 === faulty) throw thrown;
    },
  });
  const codes: (string | undefined)[] = [];
  // A start() that fails disposes the container, so there is no second try.
  for (const step of [...story.ops.filter(({ op }) => op !== 'start'), disposeRoot]) {
    const op = step.op === 'disposeNow' ? { ...step, op: 'dispose' as const } : step;
    const before = moments.length;
    let error = await driver.step(op);
    // Branches that run beside a failed one may go on for a while.
    if (error?.code === 'CREATION_FAILED') await settle();
    if (before <= faulty && faulty < moments.length) {
      const disposing = moments[faulty] === 'dispose';
      assert.equal(error?.code, disposing ? 'DISPOSAL_FAILED' : 'CREATION_FAILED', 'how the fault is reported');
      assert.deepEqual(disposing ? error.errors : [error.cause], [thrown], 'what was thrown');
      error = await driver.step(op);
    }
    codes.push(error?.code);
  }
  assert.deepEqual(driver.world.violations, []);
  assert.deepEqual(driver.leaked(), [], 'never disposed');
  return { moments, codes, trace: driver.world.trace };
}

/** Fails each call in turn, or `most` of them, evenly spread, if there are more. Returns the moments that failed. */
export async function sweep(story: Story, most: number, offset: number): Promise<Moment[]> {
  const sound = await play(story, false, -1);
  const calls = sound.moments.length;
  const turns = Math.min(calls, most);
  const failed: Moment[] = [];
  for (let turn = 0; turn < turns; turn++) {
    const faulty = (offset + Math.floor((turn * calls) / turns)) % calls;
    const closures = await play(story, false, faulty);
    assert.deepEqual(closures.codes, sound.codes, `outcomes after a fault in call ${faulty}`);
    assert.deepEqual((await play(story, true, faulty)).trace, closures.trace, 'the engines differ');
    failed.push(sound.moments[faulty]!);
  }
  return failed;
}
