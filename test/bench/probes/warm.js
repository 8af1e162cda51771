// One contender's warm workloads. Like every probe, it takes a job as JSON in its argument and prints figures as JSON.
import { setImmediate } from 'node:timers/promises';
import { checkOperations } from '../check.js';
import { sampleInTurn, sampler } from '../timing.js';

const { library, options, workloads, effort } = JSON.parse(process.argv[2]);
const services = await import(`../.tmp/${library}.js`);
const { setUp } = await import(`../contenders/${library}.js`);

const counter = { calls: 0 };
const operations = setUp(options, counter);
await checkOperations(operations, services, counter);

const { open, ...timed } = operations;
const makeUser = () => new services.User();
const order = Uint8Array.from({ length: 4096 }, () => Math.random() * 16);
let position = 0;
timed.shuffled = () => operations.singleton(order[position++ & 4095]);
const inputs = { request: makeUser, commit: makeUser, async: makeUser, child: () => new services.Printer() };
const samplers = {};
for (const [name, operation] of Object.entries(timed)) {
  samplers[name] = await sampler(operation, inputs[name] ?? ((index) => index), { awaited: name === 'request' });
}

// Workloads that were not asked for are warmed too, so that a figure does not depend on the selection.
await sampleInTurn(samplers, effort.warmPasses, effort.sampleMs);
const chosen = Object.fromEntries(Object.entries(samplers).filter(([name]) => workloads.includes(name)));
const figures = await sampleInTurn(chosen, effort.timedPasses, effort.sampleMs);

// A container may have switched to other code as it got hot.
await checkOperations(operations, services, counter);
if (workloads.includes('memory')) figures.memory = await bytesPerOpenScope();
console.log(JSON.stringify(figures));

async function bytesPerOpenScope() {
  const user = makeUser();
  const held = new Array(40_000).fill(null);
  const before = await settledHeap();
  // A time limit keeps containers with large, slow scopes from filling the heap.
  const deadline = performance.now() + 3 * effort.sampleMs;
  let count = 0;
  while (count < held.length && (count < 1000 || performance.now() < deadline)) {
    const { scope, handler } = open(user);
    held[count++] = scope;
    held[count++] = handler;
  }
  const after = await settledHeap();
  // Reading `held` here keeps it alive through the second collection.
  return (after - before) / (held.filter((each) => each !== null).length / 2);
}

/** Collects until the heap stops shrinking: what weak references and finalisers hold takes more than one collection. */
async function settledHeap() {
  for (let last = Infinity; ;) {
    await setImmediate();
    globalThis.gc();
    const used = process.memoryUsage().heapUsed;
    if (used > last - 10_000) return used;
    last = used;
  }
}
