// Loads a real server, built on the package in dist/, from a second process, and checks that no request sees
// another's data, that every scope is disposed once, and that the heap stays flat.
import { fork } from 'node:child_process';
import { once } from 'node:events';
import { parseArgs } from 'node:util';
import { frameworks } from './frameworks.js';
import { faults, judge, report } from './verdict.js';

const USAGE = `Usage: node test/soak/run.js [--requests 200000] [--concurrency 64] [--framework all]

  --requests     how many to send
  --concurrency  how many are in flight at once
  --framework    ${Object.keys(frameworks).join(', ')}, or all of them in one server
  --fault        ${faults.join(', ')}: break the server on purpose, to see that the run fails`;

/** The heap is sampled after each round. */
const ROUNDS = 10;

function readOptions() {
  const text = { type: 'string' };
  const options = { requests: text, concurrency: text, framework: text, fault: text, help: { type: 'boolean' } };
  const { requests = '200000', concurrency = '64', framework = 'all', fault, help } = parseArgs({ options }).values;
  const names = framework === 'all' ? Object.keys(frameworks) : [framework];
  if (!Object.hasOwn(frameworks, names[0])) throw new Error(`There is no framework named ${framework}.`);
  if (!/^\d+$/.test(requests) || requests < ROUNDS)
    throw new Error(`--requests must be a whole number from ${ROUNDS}.`);
  if (!/^[1-9]\d*$/.test(concurrency)) throw new Error('--concurrency must be a whole number from 1.');
  if (fault !== undefined && !faults.includes(fault)) throw new Error(`There is no fault named ${fault}.`);
  return { requests: Number(requests), concurrency: Number(concurrency), names, fault, help };
}

/** Starts a process that answers each message with one message, and exits when this one does. */
function spawn(file, execArgv = []) {
  const child = fork(new URL(file, import.meta.url), { execArgv });
  const exited = once(child, 'exit');
  const died = exited.then(([code, signal]) => Promise.reject(new Error(`${file} ended with ${signal ?? code}.`)));
  died.catch(() => {});
  return {
    async ask(message) {
      child.send(message, () => {});
      return (await Promise.race([once(child, 'message'), died]))[0];
    },
    stop: () => (child.kill(), exited),
  };
}

/** The size of part `index` when `total` is split into `parts` as evenly as can be. */
const share = (total, parts, index) => Math.floor((total + index) / parts);

async function soak({ names, requests, concurrency, fault }) {
  const server = spawn('server.js', ['--expose-gc']);
  const client = spawn('client.js');
  try {
    const { port } = await server.ask({ names, fault });
    const began = performance.now();
    const seen = { answered: 0, failed: 0, abandoned: 0, crossed: 0, unexpected: 0 };
    const samples = [];
    for (let round = 0, from = 0; round < ROUNDS; round++) {
      const to = from + share(requests, ROUNDS, round);
      const counts = await client.ask({ port, from, to, concurrency });
      for (const name of Object.keys(seen)) seen[name] += counts[name];
      samples.push({ sent: to, ...(await server.ask('sample')) });
      from = to;
    }
    return { requests, seconds: (performance.now() - began) / 1000, ...judge(requests, seen, samples), ...seen };
  } finally {
    await Promise.all([client.stop(), server.stop()]);
  }
}

let options;
try {
  options = readOptions();
} catch (error) {
  console.error(`${error.message}\n\n${USAGE}`);
  process.exit(2);
}

if (options.help) console.log(USAGE);
else {
  const result = await soak(options);
  console.log(report(result));
  if (result.problems.length > 0) process.exitCode = 1;
}
