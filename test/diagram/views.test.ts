import { bind, Container, defineModule, lazy, token, type Dep, type Graph, type Part } from 'tenon-di';
import { focusView, moduleView, problemView, type View } from 'tenon-di/diagram';
import { describe, expect, it } from 'vitest';
import { failure } from '../support/failure.js';
import { drawnByGraphviz, drawnByMermaid, type Drawn } from './drawn.js';
import { awkwardNames, graphOf } from './graphs.js';
import { app, broken } from './marketplace.js';

const service = (key: string, ...deps: Dep[]) => bind(key).toFactory(deps, () => ({}));
const graph = (...parts: Part[]) => new Container(parts).graph();
const nameOf = (view: View, id: string) => view.nodes.find((node) => node.id === id)!.name;
const namesOf = (view: View) => view.nodes.map((node) => node.name).sort();
const edgesOf = (view: View) =>
  view.edges
    .map(({ from, to, count }) => `${nameOf(view, from)}>${nameOf(view, to)}${count ? ` ${count}` : ''}`)
    .sort();
const problemsOf = (view: View) =>
  view.problems.map(({ code, nodes }) => [code, ...nodes.map((id) => nameOf(view, id))].join(' ')).sort();

const chain = graph(
  service('A', 'B'),
  service('B', 'C', 'Log'),
  service('C', 'D', 'Log'),
  service('D', lazy('E'), 'Log'),
  service('E', 'F', 'Log'),
  service('F', 'G', 'G'),
  service('G'),
  service('Log'),
  service('Aside', 'E'),
);

describe('focusView', () => {
  it('goes two steps each way, and does not turn round', () => {
    const view = focusView(chain, 'D');
    const distances = Object.fromEntries(view.nodes.map((node) => [node.name, node.distance]));
    expect(distances).toEqual({ B: -2, C: -1, D: 0, E: 1, Log: 1, F: 2 });
    expect(edgesOf(view)).toEqual(['B>C', 'C>D', 'D>E', 'D>Log', 'E>F', 'E>Log']);
  });

  it('counts what it leaves out, at each node and in all', () => {
    const view = focusView(chain, 'D');
    expect(Object.fromEntries(view.nodes.map((node) => [node.name, node.omitted]))).toEqual({
      B: { needs: 1, neededBy: 1 },
      C: { needs: 1, neededBy: 0 },
      E: { needs: 0, neededBy: 1 },
      F: { needs: 1, neededBy: 0 },
      Log: { needs: 0, neededBy: 2 },
    });
    expect(view.omitted).toEqual({ services: 3, problems: 0 });
  });

  it.each([
    [0, 'D'],
    [1, 'C D E Log'],
    [Infinity, 'A B C D E F G Log'],
  ])('with the depth %d shows %s', (depth, names) => {
    expect(namesOf(focusView(chain, 'D', { depth })).join(' ')).toBe(names);
  });

  it('gives the same through a wider view as from the graph itself', () => {
    const narrow = (from: Graph) => focusView(from, 'Checkout', { depth: 1 });
    expect(narrow(focusView(app.graph(), 'Checkout'))).toEqual(narrow(app.graph()));
  });

  it('ends in a loop, and has every service of that name in focus', () => {
    const twins = ['x', 'y'].map((name) =>
      defineModule(name, [service('Log', lazy(name)), service(name, 'Log')], { exports: [name] }),
    );
    const view = focusView(graph(...twins, service('Other')), 'Log', { depth: Infinity });
    expect(edgesOf(view)).toEqual(['Log>x', 'Log>y', 'x>Log', 'y>Log']);
  });

  it('takes a class or a token', () => {
    class Db {}
    const Port = token<number>('Port');
    const whole = graph(Db, bind(Port).toValue(80));
    expect([Db, Port].flatMap((key) => namesOf(focusView(whole, key)))).toEqual(['Db', 'Port']);
  });

  it('keeps the part of a problem that it shows, and counts the problems that it does not', () => {
    const view = focusView(broken.graph(), 'Suggestions', { depth: 1 });
    expect(problemsOf(view)).toEqual(['CAPTIVE_DEPENDENCY Suggestions Facets']);
    expect([view.problems[0]!.endsOutside, view.omitted!.problems]).toEqual([true, 2]);
  });

  it.each([
    ['checkout', 'Did you mean Checkout or CheckoutRoutes?'],
    ['Chekcout', 'Did you mean Checkout or CheckoutRoutes?'],
    ['Kogger', 'Did you mean Logger?'],
    ['Gateway', 'Did you mean CardGateway or BankGateway?'],
    ['MyLedgerService', 'Did you mean Ledger?'],
    ['Zebra', 'It has Config, Clock,'],
  ])('answers the unknown name %s with: %s', (name, hint) => {
    const { code, message } = failure(() => focusView(app.graph(), name));
    expect([code, message]).toEqual(['INVALID_ARGUMENT', expect.stringContaining(hint)]);
  });

  it.each([
    ['the service must be', undefined, undefined],
    ['depth must be a whole number', 'D', { depth: -1 }],
    ['depth must be a whole number', 'D', { depth: 1.5 }],
    ['depth must be a whole number', 'D', { depth: '2' }],
    ['there is no option "steps"', 'D', { steps: 1 }],
    ['the options must be an object', 'D', 1],
  ])('refuses a wrong argument: %s', (words, name: any, options: any) => {
    expect(failure(() => focusView(chain, name, options)).message).toContain(`focusView(): ${words}`);
  });
});

describe('moduleView', () => {
  const whole = graph(
    defineModule('web', [service('Home', 'Db', 'Db', 'Pool', lazy('Smtp')), service('Admin', 'Home', lazy('Db'))]),
    defineModule('storage', [service('Db', 'Pool'), service('Pool', 'Url')]),
    defineModule('mail', [service('Smtp', 'Gone')]),
    service('Url'),
  );

  it('has a node for each module, and counts the pairs of services between them', () => {
    const view = moduleView(whole);
    const sizes = Object.fromEntries(view.nodes.map((node) => [node.name, node.services]));
    expect(sizes).toEqual({ web: 2, storage: 2, mail: 1, '(no module)': 1 });
    expect(edgesOf(view)).toEqual(['storage>(no module) 1', 'web>mail 1', 'web>storage 3']);
    expect(view.edges.filter((edge) => edge.kind === 'deferred').map((edge) => nameOf(view, edge.to))).toEqual([
      'mail',
    ]);
    expect(moduleView(view)).toEqual(view);
  });

  it('has a node for the services of another container', () => {
    const nodes = whole.nodes.map((node) => (node.name === 'Url' ? { ...node, lifetime: 'external' } : node));
    expect(edgesOf(moduleView({ ...whole, nodes }))).toContain('storage>(external) 1');
  });

  it('places each problem in its modules', () => {
    expect(problemsOf(moduleView(broken.graph()))).toEqual([
      'CAPTIVE_DEPENDENCY search catalog',
      'CYCLE shipping',
      'MISSING_BINDING payments',
    ]);
    const loop = graph(
      defineModule('a', [service('A', 'B'), service('C', 'A')]),
      defineModule('b', [service('B', 'C')]),
    );
    expect(problemsOf(moduleView(loop))).toEqual(['CYCLE a b']);
  });
});

describe('problemView', () => {
  it('keeps only the paths and loops of the problems', () => {
    const view = problemView(broken.graph());
    expect(edgesOf(view)).toEqual([
      'Categories>CategoryRepo',
      'Facets>Categories',
      'FraudCheck>RiskModel',
      'Packing>Shipments',
      'Shipments>ShippingRates',
      'ShippingRates>Packing',
      'Suggestions>Facets',
    ]);
    expect(view.problems).toEqual(broken.graph().problems);
    expect([view.nodes.length, view.omitted]).toEqual([9, { services: 142, problems: 0 }]);
  });

  it('is empty for a sound graph', () => {
    expect(problemView(chain)).toEqual({ nodes: [], edges: [], problems: [], omitted: { services: 9, problems: 0 } });
  });
});

describe.each([
  ['focusView', (whole: Graph) => focusView(whole, 'Packing')],
  ['moduleView', moduleView],
  ['problemView', problemView],
])('%s', (name, view) => {
  it('gives plain JSON, and leaves its argument as it was', () => {
    const whole = broken.graph();
    expect(JSON.parse(JSON.stringify(view(whole)))).toStrictEqual(view(whole));
    expect(whole).toEqual(broken.graph());
  });

  it('refuses a container', () => {
    expect(failure(() => view(app as any)).message).toContain(`${name}(container.graph()`);
  });
});

describe.each([
  ['Mermaid', drawnByMermaid],
  ['Graphviz', drawnByGraphviz],
])('a view drawn by %s', (_, draw) => {
  const boxesOf = ({ boxes }: Drawn) => boxes.map((box) => box.lines.join(' | '));

  it('marks what is left out, and gives the place of the focus', async () => {
    const whole = broken.graph();
    const nodes = whole.nodes.map((node) => ({ ...node, place: `src/${node.name}.ts:3` }));
    const drawn = await draw(focusView({ ...whole, nodes }, 'Suggestions', { depth: 1 }));
    expect(boxesOf(drawn)).toContain('Suggestions | singleton, in search | src/Suggestions.ts:3');
    expect(boxesOf(drawn)).toContain('Facets | transient, in search | +1 in, +2 out | leads to CAPTIVE_DEPENDENCY');
    expect(drawn.caption).toMatch(/^Shows 5 of 150 services\. Leaves out 2 problems\. \+n counts/);
  });

  it('has one box for each module, and a count on each arrow', async () => {
    const drawn = await draw(moduleView(app.graph()));
    expect([drawn.boxes.length, drawn.frames, drawn.caption]).toEqual([13, [], undefined]);
    expect(boxesOf(drawn)).toContain('web | 22 services');
    expect(drawn.arrows).toContainEqual({ from: 'storage', to: 'platform', label: '15', dashed: false, red: false });
    expect(drawn.arrows).toContainEqual({ from: 'payments', to: 'orders', label: '1', dashed: true, red: false });
  });

  it('folds the users of a logger by module, and still names each', async () => {
    const view = focusView(app.graph(), 'Logger');
    const drawn = await draw(view);
    expect(drawn.boxes.length).toBeLessThan(30);
    expect(boxesOf(drawn)).toContain('2 services in accounts: | Login, Signup | +8 out');
    const words = new Set(boxesOf(drawn).join(' ').match(/\w+/g));
    expect(namesOf(view).filter((name) => !words.has(name))).toEqual([]);
    expect(drawn.caption).toMatch(/^Shows 73 of 150 services/);
  });

  it('says that a sound graph has no problems', async () => {
    expect(await draw(problemView(chain))).toMatchObject({ boxes: [], caption: 'No problems in 9 services.' });
  });

  it('keeps awkward names as text', async () => {
    const whole = graphOf(awkwardNames);
    const modules = await draw(moduleView(whole));
    expect(modules.boxes.map((box) => box.lines[0]).sort()).toEqual([...awkwardNames].sort());
    const text = awkwardNames[5]!;
    const nodes = whole.nodes.map((node) => ({ ...node, place: text }));
    const focus = await draw(focusView({ ...whole, nodes }, text, { depth: 0 }));
    expect(focus.boxes[0]!.lines).toEqual([text, `${text}, in ${text}`, text, '+1 in, +1 out']);
  });

  it('gives an external service its own colour, and dashes a runner', async () => {
    const nodes = [
      { id: 'a', name: 'Worker', lifetime: 'singleton' },
      { id: 'b', name: 'Legacy', lifetime: 'external' },
    ];
    const drawn = await draw({ nodes, edges: [{ from: 'a', to: 'b', kind: 'runner' }], problems: [] });
    expect(drawn.boxes).toContainEqual({ lines: ['Legacy', 'external'], fill: '#eadcff', red: false });
    expect(drawn.arrows).toMatchObject([{ label: 'runner', dashed: true }]);
  });
});
