// The benchmark's command. It prints a Markdown report; a missed target is reported, a wrong result fails the run.
import { spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { parseArgs } from 'node:util';
import * as catalogue from './catalogue.js';
import { generate } from './generate.js';
import { install } from './install.js';
import { report } from './report.js';

const contenderNames = catalogue.contenders.map(({ name }) => name);
const workloadNames = Object.keys(catalogue.workloads);

const usage = `Usage: npm run bench -- [options]

  --only a,b       ${contenderNames.join(', ')}
                   (hand always runs, as the baseline)
  --workloads a,b  ${workloadNames.join(', ')}
  --rounds n       how many times each contender is run, in a new process (default 5, or 1 with --quick)
  --quick          short samples: enough to see that it works, too short to quote`;

/** `repeats` is how many cold starts, and how many pairs of scaling graphs, go into a round. */
const efforts = {
  full: { rounds: 5, sampleMs: 15, warmPasses: 7, timedPasses: 5, repeats: 3 },
  quick: { rounds: 1, sampleMs: 8, warmPasses: 4, timedPasses: 3, repeats: 1 },
};

/** A cold start slower than this is taken once: repeating it would fill the run and change no verdict. */
const SLOW_START_MS = 3000;

function fail(message) {
  console.error(message);
  process.exit(1);
}

function readFlags() {
  const [text, flag] = [{ type: 'string' }, { type: 'boolean' }];
  try {
    return parseArgs({ options: { only: text, workloads: text, rounds: text, quick: flag, help: flag } }).values;
  } catch (error) {
    return fail(`${error.message}\n\n${usage}`);
  }
}

function choose(list, known, what) {
  const chosen = list?.split(',') ?? known;
  for (const name of chosen) if (!known.includes(name)) fail(`There is no ${what} "${name}".\n\n${usage}`);
  return known.filter((name) => chosen.includes(name));
}

function runProbe(probe, { name, library, options, generatesCode }, job) {
  const { status, stdout, error } = spawnSync(
    process.execPath,
    [
      // Bytecode that is flushed between two readings of the heap would be taken off the size of a scope.
      ...(probe === 'cold' ? [] : ['--expose-gc', '--no-flush-bytecode']),
      ...(generatesCode ? [] : ['--disallow-code-generation-from-strings']),
      fileURLToPath(new URL(`probes/${probe}.js`, import.meta.url)),
      JSON.stringify({ library, options, ...job }),
    ],
    { encoding: 'utf8', stdio: ['ignore', 'pipe', 'inherit'], timeout: 120_000 },
  );
  if (status !== 0) fail(`The ${probe} probe failed for ${name}. ${error?.message ?? ''}`);
  return JSON.parse(stdout);
}

function measure(contenders, workloads, rounds, effort) {
  const samples = Object.fromEntries(contenders.map(({ name }) => [name, {}]));
  function runEach(probe, group) {
    if (!workloads.some((name) => catalogue.workloads[name].probe === probe)) return;
    for (const contender of group) {
      if (probe === 'cold' && samples[contender.name].cold?.[0] > SLOW_START_MS) continue;
      const figures = runProbe(probe, contender, { workloads, effort });
      for (const [key, value] of Object.entries(figures)) (samples[contender.name][key] ??= []).push(value);
    }
  }

  for (let round = 0; round < rounds; round++) {
    console.error(`Round ${round + 1} of ${rounds}`);
    // The order alternates, so that a machine that drifts favours nobody.
    const order = round % 2 === 0 ? contenders : contenders.toReversed();
    runEach('warm', order);
    for (let i = 0; i < effort.repeats; i++) runEach('cold', order);
    runEach(
      'scaling',
      order.filter(({ library }) => library === 'tenon'),
    );
  }
  return samples;
}

const flags = readFlags();
if (flags.help) {
  console.log(usage);
  process.exit(0);
}

const only = choose(flags.only, contenderNames, 'contender');
const contenders = catalogue.contenders.filter(({ name }) => name === 'hand' || only.includes(name));
const workloads = choose(flags.workloads, workloadNames, 'workload');
const effort = flags.quick ? efforts.quick : efforts.full;
const rounds = Number(flags.rounds ?? effort.rounds);
if (!Number.isInteger(rounds) || rounds < 1) fail(`--rounds takes a whole number from 1 up, not "${flags.rounds}".`);

const libraries = new Set(contenders.map(({ library }) => library));
if (libraries.has('tenon') && !existsSync(new URL('../../dist/index.js', import.meta.url))) {
  fail('tenon-di is not built. Run `npm run build` first.');
}

const versions = install();
for (const library of libraries) generate(library);
const samples = measure(contenders, workloads, rounds, effort);
console.log(report({ samples, contenders, workloads, rounds, quick: flags.quick, versions }));
