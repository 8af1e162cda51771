import { expect, it } from 'vitest';
import { all, bind, bindEach, Container, contribute, defineScope, factory, fallback, intercept, named } from 'tenon-di';
import { runner, wrap, type Dep, type Graph, type Lifetime } from 'tenon-di';

const Job = defineScope('job', { id: 'Id' });
const Batch = defineScope('batch');
const service = (key: string, deps: Dep[], lifetime?: Lifetime) => bind(key).toFactory(deps, () => ({}), { lifetime });
const nameOf = (graph: Graph, id: string) => graph.nodes.find((node) => node.id === id)!.name;
const nodes = (graph: Graph) => graph.nodes.map(({ name, lifetime }) => `${name} ${lifetime}`).sort();
const edges = (graph: Graph) =>
  graph.edges.map(({ from, to, kind }) => `${nameOf(graph, from)} ${kind} ${nameOf(graph, to)}`).sort();

class Client {
  send() {}
}
class Report {}

it.each(['root', 'child'])("shows each service behind a runner once, in a %s's graph", (where) => {
  const parts = [
    Job,
    Batch,
    Client,
    intercept({ of: Client, methods: ['send'] }, [], (call) => call.proceed()),
    fallback({ has: (key) => key === 'Legacy', get: () => 1 }),
    bindEach('Repo').toFactory(['Tx'], () => ({})),
    service('Tx', ['Legacy', 'Legacy'], 'scoped'),
    wrap('Tx', [], (tx) => tx),
    contribute('Rule').toValue(1),
    contribute('Rule').toValue(2),
    wrap('Rule', [], (rule) => rule),
    wrap(named('Repo', 'a'), [], (repo) => repo),
    service('Handler', ['Id', named('Repo', 'a'), named('Repo', 'b'), all('Rule'), Client, factory(Report, [])], Job),
    service('Sweeper', ['Tx']),
  ];
  const graphOf = (...more: ReturnType<typeof service>[]) =>
    (where === 'root' ? new Container([...parts, ...more]) : new Container().createChild([...parts, ...more])).graph();
  const plain = graphOf();
  const graph = graphOf(service('Worker', [runner(Job, 'Handler'), runner(Batch, 'Sweeper')], 'singleton'));

  expect(graph.problems).toEqual([]);
  expect(nodes(graph)).toEqual([...nodes(plain), 'Worker singleton'].sort());
  expect(edges(graph)).toEqual([...edges(plain), 'Worker runner Handler', 'Worker runner Sweeper'].sort());
});

it("shows both a binding and the job's input that hides it", () => {
  const worker = service('Worker', [runner(Job, 'Log')], 'singleton');
  const graph = new Container([Job, bind('Id').toValue('none'), service('Log', ['Id']), worker]).graph();
  expect(nodes(graph)).toEqual(['Id input', 'Id value', 'Log transient', 'Worker singleton']);
  expect(edges(graph)).toEqual(['Log direct Id', 'Log direct Id', 'Worker runner Log']);
});
