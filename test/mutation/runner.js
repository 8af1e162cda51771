// A test runner for Stryker. Its Vitest runner starts a thread and collects every test for each mutant, which takes
// far longer than the few tests that kill most. This one keeps its thread, and tries the likeliest killers first.
import { readFileSync, writeFileSync } from 'node:fs';
import { Worker } from 'node:worker_threads';

/** Stryker starts a new runner after a hang, so what the first run learnt of the tests is kept in a file. */
const SURVEY = 'test/mutation/.tmp/survey.json';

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
    const ids = this.#inOrder(testFilter, activeMutant);
    const { count, failure, stray, hung } = await this.#ask({ ids, mutantId: Number(activeMutant.id), hitLimit });
    if (hung) return { status: 'timeout' };
    if (failure === undefined) {
      return stray ? { status: 'error', errorMessage: stray } : { status: 'survived', nrOfTests: count };
    }

    // The tests ran out of their usual order, so the kill counts only if they pass without the mutant.
    const killer = ids[count - 1];
    const control = await this.#ask({ ids: ids.slice(0, count) });
    if (control.hung || control.stray || control.failure !== undefined) {
      await this.dispose();
      return { status: 'error', errorMessage: `This fails without the mutant: ${this.#tests.get(killer).name}` };
    }
    this.#killers = [killer, ...this.#killers.filter((id) => id !== killer)];
    return { status: 'killed', killedBy: [killer], failureMessage: failure, nrOfTests: count };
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
    const rank = ({ id, timeSpentMs }) => (timeSpentMs < 20 && ranks.get(id)) || timeSpentMs;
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
