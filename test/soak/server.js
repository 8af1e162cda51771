// The server under load. Its first message names the frameworks; each later one asks for a sample.
import { once } from 'node:events';
import { createServer } from 'node:http';
import { setImmediate as turn, setTimeout as sleep } from 'node:timers/promises';
import { Container, bind, defineScope, owned, provider, token } from 'tenon-di';
import { current, currentScope } from 'tenon-di/ambient';
import { frameworks } from './frameworks.js';

const GRACE_MS = 1000;

process.on('disconnect', () => process.exit());
const [{ names, fault }] = await once(process, 'message');
const counts = { opened: 0, disposed: 0, peak: 0, misused: 0, errors: 0 };
const leaked = [];

const Id = token('Id');
const Plan = token('Plan');
const Http = defineScope('http', { id: Id, plan: Plan });

class UnitOfWork {
  #open = true;
  constructor(id) {
    this.id = id;
    this.rows = Array(128).fill(id);
  }
  read() {
    if (!this.#open) counts.misused++;
    return this.id;
  }
  async dispose() {
    if (!this.#open) counts.misused++;
    this.#open = false;
    if (fault === 'leak') leaked.push(Array(2048).fill(this));
    await turn();
    counts.disposed++;
  }
}

class Audit {
  constructor(work) {
    this.work = work;
  }
  read() {
    return this.work.get().read();
  }
}

class Orders {
  constructor(work, account, audit, jobs) {
    Object.assign(this, { work, account, audit, jobs });
  }
  /** The request's id, as each way of reaching it gives it. */
  async ids() {
    const job = this.jobs.get();
    await job.dispose();
    return [this.work.read(), this.account.id, this.audit.read(), job.value.id, currentScope().get(Id)].join();
  }
}

class PlannedFailure extends Error {}

const Account = token('Account');
const Job = token('Job');
let lastId;
const app = new Container([
  Http,
  bind(UnitOfWork).toSelf({ deps: [Id], lifetime: Http }),
  bind(Account).toAsyncFactory(
    [Id],
    async (id) => ((lastId = id), await turn(), { id: fault === 'shared-data' ? lastId : id }),
    {
      lifetime: 'scoped',
    },
  ),
  bind(Job).toFactory([Id], (id) => ({ id, dispose() {} }), { lifetime: 'scoped' }),
  bind(Audit).toSelf({ deps: [current(UnitOfWork)], lifetime: 'singleton' }),
  bind(Orders).toSelf({ deps: [UnitOfWork, Account, Audit, provider(owned(Job))] }),
]);
app.verify();

const hangUpOf = (res) => res.destroyed || new Promise((resolve) => res.once('close', resolve));

async function handle(scope, res) {
  const plan = scope.get(Plan);
  if (plan === 'abandon' || plan === 'stuck') {
    // The client hangs up when it sees this, so the handler is sure to be running at the time.
    res.writeContinue();
    await hangUpOf(res);
    if (plan === 'stuck') await new Promise(() => {});
  }
  const orders = await scope.getAsync(Orders);
  await sleep(Number(scope.get(Id)) % 3);
  const ids = await orders.ids();
  if (plan === 'throw') throw new PlannedFailure(ids);
  if (plan !== 'stream' && plan !== 'cut') return ids;
  return (async function* () {
    yield `${ids},`;
    await (plan === 'cut' ? hangUpOf(res) : sleep(1));
    yield orders.work.read();
  })();
}

function unplanned(error) {
  if (counts.errors++ === 0) console.error(error);
}

function fail(error, scope) {
  if (!(error instanceof PlannedFailure)) unplanned(error);
  return `${error.message},${scope.get(UnitOfWork).read()}`;
}

const options = (header) => ({
  kind: Http,
  inputs(request) {
    const inputs = { id: header(request, 'x-id'), plan: header(request, 'x-plan') };
    return inputs.id % 3 === 0 ? turn(inputs) : inputs;
  },
  ambient: true,
  graceMs: GRACE_MS,
  onDisposeError: unplanned,
});

const listeners = await Promise.all(names.map((name) => frameworks[name]({ app, options, handle, fail })));

// Every request's scope gets a unit of work as it opens, a 404's too, so that its disposal can be counted.
const createScope = app.createScope.bind(app);
app.createScope = (...args) => {
  const scope = createScope(...args);
  scope.get(UnitOfWork);
  counts.peak = Math.max(counts.peak, ++counts.opened - counts.disposed);
  if (fault === 'no-dispose' && counts.opened === 1) scope.dispose = async () => {};
  return scope;
};

const served = Object.fromEntries(names.map((name) => [name, 0]));
const server = createServer((req, res) => {
  // The frameworks take turns. The plans repeat every hundred requests, so the turns shift by one each time.
  const id = Number(req.headers['x-id']);
  const index = (id + Math.floor(id / 100)) % names.length;
  served[names[index]]++;
  listeners[index](req, res);
});
await once(server.listen(0, '127.0.0.1'), 'listening');

let givenUpOn = 0;
process.on('message', async () => {
  const deadline = performance.now() + GRACE_MS * 3;
  while (counts.opened - counts.disposed > givenUpOn && performance.now() < deadline) await sleep(20);
  givenUpOn = counts.opened - counts.disposed;
  // Objects with finalisers need more than one collection.
  for (let i = 0; i < 3; i++) await turn(globalThis.gc());
  process.send({ ...counts, served, heap: process.memoryUsage().heapUsed });
});
process.send({ port: server.address().port });
