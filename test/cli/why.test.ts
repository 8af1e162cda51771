import { expect, it } from 'vitest';
import { appOf, moduleOf, refusal, tenon } from './project.js';

const why = (...args: string[]) => tenon(['why', ...args]).stdout;
const pathsIn = (output: string) => output.split('\n').filter((line) => line.startsWith('  '));

const shop = appOf(`
  service('App', ['Billing', 'Orders']),
  service('Billing', [lazy('Orders')]),
  service('Orders', ['Db', 'Billing']),
  service('Backup', [provider('Db')]),
  defineModule('storage', [service('Db', [], 'singleton')])`);

it('names the consumers, then each path, shortest first', () => {
  expect(tenon(['why', shop, 'Db'])).toEqual({
    status: 0,
    stderr: '',
    stdout: `Db (singleton, in storage) is needed by Backup and Orders.

  Backup ─provider→ Db
  App → Orders → Db
  App → Billing ─lazy→ Orders → Db
`,
  });
});

it('says so when --limit hides a path, and only then', () => {
  expect(why(shop, 'Db', '--limit', '2')).toMatch(/Orders → Db\n\nThere are more paths than these 2\./);
  expect(why(shop, 'Db', '--limit', '3')).not.toContain('more paths');
});

it('says when nothing needs the service', () => {
  expect(why(shop, 'App')).toBe('App (transient) is needed by no other service.\n');
});

it('leads to a missing service', () => {
  expect(why(appOf(`service('App', ['Gone'])`), 'Gone')).toBe('Gone (missing) is needed by App.\n\n  App → Gone\n');
});

it('starts inside a loop that nothing else needs', () => {
  const loop = appOf(`service('A', [lazy('B')]), service('B', ['A', 'Db']), service('Db')`);
  expect(pathsIn(why(loop, 'Db'))).toEqual(['  A ─lazy→ B → Db']);
  expect(pathsIn(why(loop, 'A'))).toEqual(['  B → A']);
});

it('explains each service of that name, up to the limit', () => {
  const file = appOf(`...['x', 'y', 'z'].map((name) =>
    defineModule(name, [service('Log'), service(name, ['Log'])], { exports: [name] }))`);
  expect(pathsIn(why(file, 'Log'))).toEqual(['  x → Log', '  y → Log', '  z → Log']);
  expect(why(file, 'Log', '--limit', '2')).toContain('These are 2 of the 3 services of that name.');
});

it('suggests a name for a service that is not there', () => {
  expect(refusal(['why', shop, 'order'])).toContain('no service called "order". Did you mean Orders?');
  expect(refusal(['why', shop, 'Zebra'])).toMatch(/It has .*Billing[^]*--root/);
});

it('keeps control characters in names away from the terminal', () => {
  expect(pathsIn(why(appOf(`service('\\x1b[2J', ['Db']), service('Db')`), 'Db'))).toEqual(['  \\u001b[2J → Db']);
});

it('shows ten distinct paths out of 2^200, and folds what they share', () => {
  const diamonds = appOf(`service('T200'), ...Array.from({ length: 200 }, (_, i) => [
    service('T' + i, ['L' + i, 'R' + i]), service('L' + i, ['T' + (i + 1)]), service('R' + i, ['T' + (i + 1)]),
  ]).flat()`);
  const output = why(diamonds, 'T200');
  const [first, ...others] = pathsIn(output);
  expect(first!.split(' → ')).toHaveLength(401);
  expect(new Set(others).size).toBe(9);
  for (const path of others) {
    const folded = [...path.matchAll(/… (\d+) as in the first path …/g)].map((match) => Number(match[1]) - 1);
    expect(folded.reduce((sum, more) => sum + more, path.split(' → ').length)).toBe(401);
    expect(path.length).toBeLessThan(200);
  }
  expect(output).toContain('There are more paths than these 10.');
});

it('does not wander through the 60! dead ends of a knot of lazy services', () => {
  const knot = moduleOf(`
    const names = Array.from({ length: 60 }, (_, i) => 'K' + i), handles = names.map((name) => lazy(name));
    export default new Container([
      service('App', ['Hub']), service('Hub', ['Db', ...handles]), service('Db'),
      ...names.map((name) => service(name, [lazy('Hub'), ...handles])),
    ]);`);
  expect(why(knot, 'Db')).toBe('Db (transient) is needed by Hub.\n\n  App → Hub → Db\n');
});

it('stays short for a service with 10,000 consumers', () => {
  const output = why(appOf(`service('Db'), ...Array.from({ length: 1e4 }, (_, i) => service('S' + i, ['Db']))`), 'Db');
  expect(output).toContain('and 9990 more.');
  expect(output.length).toBeLessThan(500);
});
