import { all, asyncFactory, bind, byName, Container, defineModule, defineScope, factory, lazy } from 'tenon-di';
import { lazyProxy, named, optional, owned, provider, token, wrap } from 'tenon-di';
import type { Dep, Graph, Lifetime, Part } from 'tenon-di';
import { current } from 'tenon-di/ambient';
import { toDot, toMermaid } from 'tenon-di/diagram';
import { describe, expect, it } from 'vitest';
import { failure } from '../support/failure.js';
import { drawnByGraphviz, drawnByMermaid, type Drawn } from './drawn.js';
import { awkwardNames, graphOf } from './graphs.js';

const service = (key: string, deps: Dep[] = [], lifetime: Lifetime = 'transient') =>
  bind(key).toFactory(deps, () => ({}), { lifetime });
const graph = (...parts: Part[]) => new Container(parts).graph();
const redBoxes = ({ boxes }: Drawn) => boxes.flatMap((box) => (box.red ? [box.lines.join(' ')] : [])).sort();
const redArrows = ({ arrows }: Drawn) => arrows.flatMap((arrow) => (arrow.red ? [arrow.from + arrow.to] : [])).sort();

describe.each([
  ['toMermaid', toMermaid, drawnByMermaid],
  ['toDot', toDot, drawnByGraphviz],
])('%s', (name, write, draw) => {
  it('shows each lifetime in words, and in a colour shared by lifetimes that are alike', async () => {
    const request = defineScope('request', { user: token('User') });
    const { boxes } = await draw(
      graph(
        request,
        service('A'),
        service('B', [], 'singleton'),
        service('C', [], 'scoped'),
        service('D', [], request),
        bind('E').toValue(1),
        bind('F').toAlias('A'),
      ),
    );
    expect(Object.fromEntries(boxes.map((box) => [box.lines.join(' '), box.fill]))).toMatchObject({
      'A transient': '#ffffff',
      'B singleton': '#cfe3ff',
      'C scoped': '#d3f2d9',
      'D request': '#d3f2d9',
      'E value': '#fff3c4',
      'F alias': '#ececec',
    });
    expect(boxes.filter((box) => box.red)).toEqual([]);
  });

  it('frames the services of each module', async () => {
    const storage = defineModule('storage', [service('Db'), service('Pool')]);
    const { frames } = await draw(graph(storage, defineModule('mail', [service('Smtp')]), service('App', ['Db'])));
    expect(Object.fromEntries(frames.map((frame) => [frame.title, frame.members]))).toEqual({
      storage: ['Db', 'Pool'],
      mail: ['Smtp'],
    });
  });

  it('labels every edge but a direct one, dashes those that resolve later, and draws a repeated one once', async () => {
    const deps = ['B', 'B', optional('B'), lazy('B'), provider(owned('B'))];
    const { arrows } = await draw(graph(service('A', deps), service('B')));
    expect(arrows.map(({ from, to, label, dashed }) => `${from}${to} ${label} ${dashed}`).sort()).toEqual([
      'AB  false',
      'AB lazy true',
      'AB optional false',
      'AB provider(owned) true',
    ]);
  });

  it('dashes exactly those of the other handles that resolve later', async () => {
    class Made {}
    const deps = [all('B'), byName('B'), current('B'), lazyProxy('B'), owned('B')];
    const parts = [service('B'), bind(named('B', 'x')).toValue(1), Made];
    const { arrows } = await draw(graph(service('A', [...deps, factory(Made), asyncFactory(Made)]), ...parts));
    expect(Object.fromEntries(arrows.map(({ label, dashed }) => [label, dashed]))).toEqual({
      all: false,
      owned: false,
      asyncFactory: true,
      byName: true,
      current: true,
      factory: true,
      lazyProxy: true,
    });
  });

  it('marks a missing service and the arrow to it', async () => {
    const drawn = await draw(graph(service('A', ['B', 'X']), service('B')));
    expect(redBoxes(drawn)).toEqual(['X missing MISSING_BINDING']);
    expect(redArrows(drawn)).toEqual(['AX']);
  });

  it('marks exactly the loop of a cycle, and not a lazy edge beside it', async () => {
    const drawn = await draw(
      graph(service('A', ['B']), service('B', ['C', lazy('C')]), service('C', ['B', 'D']), service('D')),
    );
    expect(redBoxes(drawn)).toEqual(['B transient CYCLE', 'C transient CYCLE']);
    expect(redArrows(drawn)).toEqual(['BC', 'CB']);
  });

  it('marks a loop through a wrap, and a service that needs itself', async () => {
    const wrapper = wrap('B', [], (inner) => inner);
    const drawn = await draw(graph(service('A', ['B']), service('B', ['A']), wrapper, service('S', ['S'])));
    expect(redBoxes(drawn)).toEqual(['A', 'B', 'S', 'wrap(B)'].map((name) => `${name} transient CYCLE`));
    expect(redArrows(drawn)).toEqual(['Awrap(B)', 'BA', 'SS', 'wrap(B)B']);
  });

  it('marks the whole path from a singleton to its captive', async () => {
    const drawn = await draw(
      graph(service('A', [lazy('B')], 'singleton'), service('B', ['C']), service('C', [], 'scoped')),
    );
    expect(redBoxes(drawn)).toEqual(['C scoped CAPTIVE_DEPENDENCY']);
    expect(redArrows(drawn)).toEqual(['AB', 'BC']);
  });

  it('shows a problem that belongs to no service in a box of its own', async () => {
    const drawn = await draw({ nodes: [], edges: [], problems: [{ code: 'TOO_DEEP', message: '', nodes: [] }] });
    expect(redBoxes(drawn)).toEqual(['TOO_DEEP']);
  });

  it('keeps two services of one name apart', async () => {
    const { boxes } = await draw(graph(bind(token('Twin')).toValue(1), bind(token('Twin')).toValue(2)));
    expect(boxes.map((box) => box.lines[0])).toEqual(['Twin', 'Twin']);
  });

  it('draws an empty graph, and puts blank names in quotes', async () => {
    expect(await draw({ nodes: [], edges: [], problems: [] })).toEqual({ boxes: [], frames: [], arrows: [] });
    const { boxes, arrows } = await draw(graphOf(['', ' ']));
    expect(boxes.map((box) => box.lines.join()).sort()).toEqual(['" "," "', '"",""']);
    expect(arrows.map((arrow) => arrow.label).sort()).toEqual(['" "', '""']);
  });

  it.each(awkwardNames)('keeps %s as text in a name, lifetime, module and edge', async (text) => {
    const { boxes, frames, arrows } = await draw(graphOf([text, 'other']));
    expect(boxes).toHaveLength(2);
    expect(boxes.map((box) => box.lines)).toContainEqual([text, text]);
    expect(frames).toContainEqual({ title: text, members: [text] });
    expect(arrows).toHaveLength(2);
    expect(arrows).toContainEqual(expect.objectContaining({ from: text, to: 'other', label: text }));
  });

  it('spells out characters that cannot be shown', async () => {
    const { boxes } = await draw(graphOf(['a\nb\0\x1b\ud800\u202e\uffff']));
    expect(boxes[0]!.lines[0]).toBe('a\\u000ab\\u0000\\u001b\\ud800\\u202e\\uffff');
  });

  it('writes the same text for a graph that has been through JSON', () => {
    const original = graph(defineModule('m', [service('A', ['X', lazy('B')])]), service('B'));
    expect(write(JSON.parse(JSON.stringify(original)))).toBe(write(original));
  });

  const node = { id: 'a', name: 'A', lifetime: 'transient' };
  const sound = { nodes: [node], edges: [], problems: [] };
  it.each([
    ['it is a container, not a graph', new Container()],
    ['it is not an object', undefined],
    ['it is not an object', null],
    ['it has no "nodes" array', {}],
    ['it has no "problems" array', { nodes: [], edges: [] }],
    ['nodes[0] needs', { ...sound, nodes: [null] }],
    ['nodes[0] needs', { ...sound, nodes: [{ ...node, name: 1 }] }],
    ['nodes[1] needs an "id" of its own', { ...sound, nodes: [node, node] }],
    ['edges[0] needs', { ...sound, edges: [{ from: 'a', to: 'gone', kind: 'direct' }] }],
    ['problems[0] needs', { ...sound, problems: [{ code: 'CYCLE', nodes: ['gone'] }] }],
  ])('refuses what is not a graph: %s', (fault, argument) => {
    const error = failure(() => write(argument as Graph));
    expect(error.code).toBe('INVALID_ARGUMENT');
    expect(error.message).toContain(`${name}() cannot draw its argument: ${fault}`);
    expect(error.message).toContain(`${name}(container.graph())`);
  });
});
