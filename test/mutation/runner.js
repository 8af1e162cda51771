// A test runner for Stryker. Its Vitest runner starts a thread and collects every test for each mutant, which takes
// far longer than the few tests that kill most. This one keeps its thread, and tries the likeliest killers first.
import { readFileSync, writeFileSync } from 'node:fs';
import { Worker } from 'node:worker_threads';

/** Stryker starts a new runner after a hang, so what the first run learnt of the tests is kept in a file. */
const SURVEY = 'test/mutation/.tmp/survey.json';

const passed = ({ failure, stray, hung }) => failure === undefined && !stray && !hung;

export class Runner {
  #worker;
  #answer;
  #tests;
  /** The tests that have killed a mutant, the latest first. Mutants come in the order of the source. */
  #killers = [];

  capabilities() {
    return { reloadEnvironment: true };
  }

  async dryRun() {
    const { results, coverage, stray } = await this.#ask({});
    if (!results || stray) return { status: 'error', errorMessage: stray ?? 'A test never ends.' };
    writeFileSync(SURVEY, JSON.stringify(results));
    const tests = results.map(({ failure, ...test }) => ({
      ...test,
      // These are Stryker's numbers for a success and a failure.
      status: failure === undefined ? 0 : 1,
      failureMessage: failure,
    }));
    return { status: 'complete', tests, mutantCoverage: coverage };
  }

  async mutantRun({ activeMutant, testFilter, hitLimit }) {
    const mutated = (ids) => this.#ask({ ids, mutantId: Number(activeMutant.id), hitLimit });
    let ids = this.#inOrder(testFilter, activeMutant);
    for (;;) {
      const { count, failure, stray, hung } = await mutated(ids);
      if (hung) return { status: 'timeout' };
      if (failure === undefined) {
        return stray ? { status: 'error', errorMessage: stray } : { status: 'survived', nrOfTests: count };
      }

      // The tests ran out of their usual order, so a kill counts only if those that it takes pass without the mutant.
      const killer = ids[count - 1];
      const killsAlone = count === 1 || !passed(await mutated([killer]));
      if (passed(await this.#ask({ ids: killsAlone ? [killer] : ids.slice(0, count) }))) {
        this.#killers = [killer, ...this.#killers.filter((id) => id !== killer)];
        return { status: 'killed', killedBy: [killer], failureMessage: failure, nrOfTests: count };
      }
      ids = ids.slice(count);
    }
  }

  async dispose() {
    await this.#worker?.terminate();
  }

  /** Recent killers, then the rest from the quickest. Only `run/` differs by engine, so elsewhere a test runs once. */
  #inOrder(ids, { fileName }) {
    this.#tests ??= new Map(JSON.parse(readFileSync(SURVEY, 'utf8')).map((test) => [test.id, test]));
    const tests = ids.map((id) => this.#tests.get(id));
    const names = new Set(tests.map(({ name }) => name));
    const repeats = ({ name }) => name.startsWith('generated') && names.has(name.replace('generated', 'closures'));
    const ranks = new Map(this.#killers.map((id, index) => [id, index - this.#killers.length]));
    const latest = this.#killers.slice(0, 3);
    const isWorthTrying = ({ id, timeSpentMs }) => timeSpentMs < 20 || latest.includes(id);
    const rank = (test) => (isWorthTrying(test) && ranks.get(test.id)) || test.timeSpentMs;
    return tests
      .filter((test) => /src.run./.test(fileName) || !repeats(test))
      .sort((a, b) => rank(a) - rank(b))
      .map(({ id }) => id);
  }

  #ask(request) {
    if (!this.#worker) {
      let crash;
      const resourceLimits = { maxOldGenerationSizeMb: 1024, maxYoungGenerationSizeMb: 96 };
      this.#worker = new Worker(new URL('worker.js', import.meta.url), { resourceLimits })
        .on('message', (reply) => this.#answer(reply))
        .on('error', (error) => (crash = String(error)))
        .on('exit', () => {
          this.#worker = undefined;
          this.#answer(crash ? { stray: crash } : { hung: true });
        });
    }
    this.#worker.postMessage(request);
    return new Promise((resolve) => (this.#answer = resolve));
  }
}

export const strykerPlugins = [{ kind: 'TestRunner', name: 'bundle', injectableClass: Runner }];
