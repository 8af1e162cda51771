import { join } from 'node:path';
import { focusView, moduleView, problemView, toDot, toMermaid } from 'tenon-di/diagram';
import { describe, expect, it } from 'vitest';
import { broken } from '../diagram/marketplace.js';
import { checkout, moduleOf, refusal, tenon } from './project.js';

const marketplace = (name: string) => ['graph', join(checkout, 'test/diagram/marketplace.js'), '--export', name];

it.each([
  ['--modules', moduleView(broken.graph())],
  ['--focus Quotes', focusView(broken.graph(), 'Quotes')],
  ['--focus Quotes --depth 1', focusView(broken.graph(), 'Quotes', { depth: 1 })],
  ['--problems', problemView(broken.graph())],
])('prints the view %s in each format', (flags, view) => {
  const run = (format: string) => tenon([...marketplace('broken'), ...flags.split(' '), '--format', format]);
  expect(JSON.parse(run('json').stdout)).toEqual(view);
  expect(run('mermaid')).toEqual({ status: 0, stdout: toMermaid(view), stderr: '' });
  expect(run('dot').stdout).toBe(toDot(view));
});

it('draws a graph that is too large to read, and names the views on standard error', () => {
  const { status, stdout, stderr } = tenon(marketplace('broken'));
  expect([status, stdout]).toEqual([0, toMermaid(broken.graph())]);
  expect(stderr).toMatch(/150 services.*too large to read[^]*--modules[^]*--focus[^]*--depth[^]*--problems/);
  expect(tenon([...marketplace('broken'), '--format', 'json']).stderr).toBe('');
});

it('says when a view is still large, or is empty', () => {
  expect(tenon([...marketplace('app'), '--focus', 'Logger']).stderr).toContain('For fewer, pass --depth 1.');
  expect(tenon([...marketplace('app'), '--problems'])).toMatchObject({
    status: 0,
    stderr: 'tenon: The graph has no problems, so this view is empty.\n',
  });
});

it('gives the nearest names for an unknown focus', () => {
  expect(refusal([...marketplace('app'), '--focus', 'Qoutes'])).toContain('called "Qoutes". Did you mean Quotes or ');
});

it.each([
  ['graph a.js --modules --problems', '--modules and --problems are different views. Choose one.'],
  ['graph a.js --depth 1', '--depth goes with --focus <service>.'],
  ['graph a.js --focus A --depth 1.5', '--depth takes a whole number from 0 up, not "1.5".'],
  ['graph a.js --focus A --focus B', '--focus takes one service.'],
  ['check a.js --problems', 'Only "tenon graph" takes --problems.'],
])('refuses "tenon %s"', (line, message) => {
  expect(refusal(line.split(' '))).toBe(`tenon: ${message}\nSee "tenon --help".\n`);
});

it('prints the places that a graph has in tenon why', () => {
  const file = moduleOf(`
    export const app = new Container([service('App', ['Orders']), service('Orders', ['Db']), service('Db')]);
    const graph = app.graph();
    graph.nodes.forEach((node) => (node.place = 'src/' + node.name.toLowerCase() + '.ts:12'));
    app.graph = () => graph;`);
  expect(tenon(['why', file, 'Db']).stdout).toBe(`Db (transient, at src/db.ts:12) is needed by Orders.

  App → Orders → Db

Declared at:
  App     src/app.ts:12
  Orders  src/orders.ts:12
`);
});

it('draws a few problems of each code when there are thousands, and counts the others', () => {
  const file = moduleOf(`
    const holders = Array.from({ length: 2000 }, (_, i) => service('S' + i, ['Logger'], 'singleton'));
    export const app = new Container([service('Logger', [], 'scoped'), ...holders, service('Last', ['Gone'])]);`);
  const { stdout, stderr } = tenon(['graph', file, '--problems', '--format', 'dot']);
  expect(stderr).toContain('With 2001 problems, this view is too large to read. "tenon check" lists them.');
  expect(stdout).toContain('CAPTIVE_DEPENDENCY');
  expect(stdout).toContain('MISSING_BINDING');
  expect(stdout).toContain('Shows 39 of 2002 services. Leaves out 1963 problems.');
});

describe('10,000 services in 100 modules', () => {
  const file = moduleOf(`
    const needs = (i) => (i < 100 ? [] : ['S' + ((i * 7919) % (i >> 1 | 1)), 'S' + (104729 % (i >> 1))]);
    const part = (m, j) => service('S' + (m * 100 + j), ['Logger', ...needs(m * 100 + j)]);
    const modules = Array.from({ length: 100 }, (_, m) => defineModule('m' + m, Array.from({ length: 100 }, (_, j) => part(m, j))));
    export const app = new Container([service('Logger'), ...modules]);`);

  it.each([
    ['--modules', 101, 200],
    ['--focus=Logger', 16, 15],
  ])('give an SVG for %s with %i boxes and at most %i arrows', (flag, boxes, arrows) => {
    const { stdout } = tenon(['graph', file, flag, '--format', 'svg']);
    expect(stdout.match(/class="node"/g)).toHaveLength(boxes);
    expect(stdout.match(/class="edge"/g)!.length).toBeLessThanOrEqual(arrows);
    expect(stdout).toContain('+n counts the arrows that are not drawn.');
  });
});

it('finds a class that no binding leads to once it is named as a root, as the message advises', () => {
  const file = moduleOf(`
    export class Report {}
    (await import('tenon-di')).Injectable()(Report);
    export const app = new Container([service('Db')]);`);
  expect(refusal(['graph', file, '--focus', 'Report'])).toContain('name it with --root');
  expect(tenon(['graph', file, '--focus', 'Report', '--root', 'Report']).stdout).toContain('Report<br>transient');
});
