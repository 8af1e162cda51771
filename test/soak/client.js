// Sends the requests numbered `from` up to `to` to a loopback port, and answers with a count of each outcome.
import { Agent, request } from 'node:http';

const TIMEOUT_MS = 30_000;

/** What each request of a hundred asks the server to do. */
const shares = { answer: 75, stream: 10, throw: 5, missing: 3, abandon: 4, cut: 2, stuck: 1 };
const plans = Object.entries(shares).flatMap(([plan, count]) => Array(count).fill(plan));
// 37 shares no factor with 100, so this visits every plan, well mixed.
const planOf = (id) => plans[(id * 37) % plans.length];

const statuses = { throw: 500, missing: 404 };
/** How often a whole body repeats the id. */
const repeats = { answer: 5, stream: 6, throw: 6 };

function outcomeOf(id, plan, status, body) {
  if (status !== (statuses[plan] ?? 200)) return 'unexpected';
  if (plan === 'missing') return 'failed';
  const ids = body.split(',').filter(Boolean);
  if (ids.some((other) => other !== String(id))) return 'crossed';
  if (plan === 'cut') return 'abandoned';
  if (ids.length !== repeats[plan]) return 'unexpected';
  return plan === 'throw' ? 'failed' : 'answered';
}

function send(agent, port, id) {
  const plan = planOf(id);
  const path = plan === 'missing' ? '/missing' : '/work';
  const headers = { 'x-id': id, 'x-plan': plan };
  return new Promise((resolve) => {
    const outgoing = request({ host: '127.0.0.1', port, path, headers, agent, timeout: TIMEOUT_MS });
    const hangUp = (outcome) => (resolve(outcome), outgoing.destroy());
    outgoing.on('continue', () => hangUp('abandoned'));
    outgoing.on('timeout', () => hangUp('unexpected'));
    outgoing.on('error', () => resolve('unexpected'));
    outgoing.on('response', (response) => {
      let body = '';
      response.setEncoding('utf8');
      response.on('data', (chunk) => {
        body += chunk;
        if (plan === 'cut' && body.endsWith(',')) hangUp(outcomeOf(id, plan, response.statusCode, body));
      });
      response.on('error', () => resolve('unexpected'));
      response.on('end', () => resolve(outcomeOf(id, plan, response.statusCode, body)));
    });
    outgoing.end();
  });
}

process.on('disconnect', () => process.exit());
process.on('message', async ({ port, from, to, concurrency }) => {
  const agent = new Agent({ keepAlive: true });
  const counts = { answered: 0, failed: 0, abandoned: 0, crossed: 0, unexpected: 0 };
  let next = from;
  async function work() {
    while (next < to) {
      const outcome = await send(agent, port, next++);
      counts[outcome]++;
    }
  }
  await Promise.all(Array.from({ length: concurrency }, work));
  agent.destroy();
  process.send(counts);
});
