// What the program in program/ must see, whatever has built it.
import assert from 'node:assert/strict';

/** Every edge of the graph, as consumer, kind and dependency. */
const edges = [
  'Home lazy Home',
  'Mailer lazy Orders',
  'Orders all Rule',
  'Orders all Rule',
  'Orders direct Clock',
  'Orders direct Db',
  'Orders direct Metrics',
  'Orders factory Receipt',
  'Orders field Clock',
  'Orders lazy Mailer',
  'Orders method Db',
  'Orders provider(owned) Db',
  'Page lazy Home',
  'Receipt direct Db',
];

const places = [
  'Clock src/app.ts:12',
  'Db src/db.ts:4',
  'Home src/home.ts:5',
  'Mailer src/mailer.ts:5',
  'Metrics src/app.ts:13',
  'Orders src/orders.ts:16',
  'Page src/page.ts:5',
  'Receipt src/orders.ts:8',
  'Rule src/app.ts:14',
  'Rule src/app.ts:15',
];

/** Judges the output of program/main.ts. `maps` says whether its stack traces went through source maps. */
export function judge(output, { maps = true } = {}) {
  const { graph, broken, stack, ...seen } = JSON.parse(output);
  assert.deepEqual(seen, {
    sameDb: [true, true, true, true],
    times: [42, 42],
    cycle: true,
    subclass: true,
    rules: ['first', 'second'],
    buyer: 'ada',
    optional: ['null', 'metrics', 'undefined', 'undefined', '3'],
    fieldTuning: { fast: true },
  });

  // A bundler may rename a class that refers to itself.
  const names = new Map(graph.nodes.map(({ id, name }) => [id, name.replace(/^_|\$?\d+$/g, '')]));
  assert.deepEqual(
    graph.edges.map(({ from, kind, to }) => `${names.get(from)} ${kind} ${names.get(to)}`).sort(),
    edges,
  );
  assert.deepEqual(graph.problems, []);
  assert.deepEqual(graph.nodes.map(({ id, place }) => `${names.get(id)} ${place}`).sort(), places);

  assert.match(broken, /parameter 1 of _?Broken, at src\/orders\.ts:47\n/);
  assert.match(broken, /in src\/noisy\.ts.*\n\n {2}import .*; export const Tuning = token<Tuning>\('Tuning'\);$/);
  if (maps) assert.match(stack, /src\/orders\.ts:41:11\)?$/);
}
