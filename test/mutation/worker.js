// Runs tests for runner.js. Each request gets a new copy of the package and its tests, so no mutant meets the caches
// of another.
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { resolve } from 'node:path';
import { setImmediate } from 'node:timers/promises';
import { compileFunction } from 'node:vm';
import { parentPort } from 'node:worker_threads';
import { collect, runTest, vitest } from './collect.js';

const filename = resolve('test/mutation/.tmp/bundle.cjs');
const require = createRequire(filename);
const evaluate = compileFunction(`'use strict';${readFileSync(filename, 'utf8')}`, ['module', 'require', '$mutant'], {
  filename,
});

/** Loads the package. The result finds a test by the positions of its suite and of itself. */
function load(mutant) {
  vitest.vi.useRealTimers().unstubAllGlobals().restoreAllMocks();
  for (const key of Object.getOwnPropertySymbols(globalThis)) {
    if (!key.description.startsWith('tenon-di')) continue;
    globalThis[key].disable?.();
    delete globalThis[key];
  }
  // The first copy of the package to load would otherwise supply these for all.
  delete Reflect.decorate;
  delete Reflect.metadata;
  const module = {};
  evaluate(module, (name) => (name === 'vitest' ? vitest : require(name)), mutant);
  const { suites, tuning } = module.exports;
  const usual = { ...tuning };
  const testsOf = (suite) => {
    if (suite.tests) return suite.tests;
    Object.assign(tuning, usual, { hotAfter: suite.engine === 'generated' ? 0 : Infinity });
    const tests = collect(`${suite.engine} ${suite.file}`, suite.load);
    const tuned = { ...tuning };
    const run = (test) => (Object.assign(tuning, tuned), runTest(test));
    return (suite.tests = tests.map((test) => ({ name: test.name, run: () => run(test) })));
  };
  return { suites, testsOf };
}

const describeError = (error) => (error instanceof Error ? String(error.message) : typeof error).slice(0, 500);

let stray;
for (const event of ['unhandledRejection', 'uncaughtException']) {
  process.on(event, (error) => {
    // A test that listens too is about this very event.
    if (process.listenerCount(event) === 1) stray ??= describeError(error);
  });
}

/** These take as long as all the other tests of faults together. */
const TOO_SLOW = /reentry.*without end/;

/** Runs every test, and counts the mutants that each reaches. */
async function survey() {
  const coverage = { static: {}, perTest: {} };
  let hits = coverage.static;
  const cover = (...ids) => ids.forEach((id) => (hits[id] = (hits[id] ?? 0) + 1));
  const results = [];
  for (const index of load({ id: -1, cover }).suites.keys()) {
    const { suites, testsOf } = load({ id: -1, cover });
    for (const [position, { name, run }] of testsOf(suites[index]).entries()) {
      if (TOO_SLOW.test(name)) continue;
      const id = `${index}.${position}`;
      const start = performance.now();
      hits = coverage.perTest[id] = {};
      const failure = await run().then(() => undefined, describeError);
      hits = coverage.static;
      results.push({ id, name, failure, timeSpentMs: performance.now() - start });
    }
  }
  await setImmediate();
  return { results, coverage, stray };
}

/** Runs the tests in the order given, up to the first that fails. A mutant is inactive while modules load. */
async function attempt({ ids, mutantId = -1, hitLimit = Infinity }) {
  let hits = 0;
  const hit = () => {
    if (++hits > hitLimit) throw new Error('The mutant is in an endless loop.');
    return true;
  };
  const mutant = { id: -1, hit, cover: undefined };
  const { suites, testsOf } = load(mutant);
  let failure;
  let count = 0;
  while (failure === undefined && count < ids.length) {
    const [index, position] = ids[count++].split('.');
    const test = testsOf(suites[index])[position];
    mutant.id = mutantId;
    failure = await test.run().then(() => undefined, describeError);
    mutant.id = -1;
  }
  await setImmediate();
  return { count, failure, stray, hung: hits > hitLimit };
}

// While tests run, only they keep this thread alive. So it exits when one waits for something that can never happen.
parentPort.on('message', async (request) => {
  parentPort.unref();
  stray = undefined;
  parentPort.postMessage(await (request.ids ? attempt(request) : survey()));
  parentPort.ref();
});
