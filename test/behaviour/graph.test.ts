import { describe, expect, it } from 'vitest';
import { all, asyncFactory, bind, byName, Container, contribute, defineAspect, defineModule } from 'tenon-di';
import { defineScope, factory, Inject, Injectable, intercept, lazy, lazyProxy, named, optional, owned } from 'tenon-di';
import { provider, token, value, wrap, type ContainerError, type Dep, type Graph } from 'tenon-di';
import { failure, journal, service } from './support.js';

const [A, B, C] = ['A', 'B', 'C'].map((name) => token<any>(name));
const nameOf = (graph: Graph) => (id: string) => graph.nodes.find((node) => node.id === id)!.name;
const nodes = (graph: Graph) => graph.nodes.map(({ name, lifetime }) => `${name} ${lifetime}`).sort();
const edges = (graph: Graph) =>
  graph.edges.map(({ from, to, kind }) => `${nameOf(graph)(from)} ${kind} ${nameOf(graph)(to)}`).sort();
const faults = (graph: Graph) =>
  graph.problems.map((problem) => [problem.code, ...problem.nodes.map(nameOf(graph))].join(' '));

describe('graph', () => {
  it('is plain JSON, the same each time, and builds nothing', () => {
    const { built, resource } = journal();
    const app = new Container([defineModule('shop', [resource('Orders', 'scoped', [resource('Db', 'singleton'), A])])]);
    const graph = app.graph();
    expect(JSON.parse(JSON.stringify(graph))).toStrictEqual(graph);
    graph.nodes.length = 0;
    expect(nodes(app.graph())).toEqual(['A missing', 'Db singleton', 'Orders scoped']);
    expect([app.graph(), built]).toEqual([app.fork().graph(), []]);
  });

  it('gives each node its lifetime', () => {
    const Job = defineScope('job', { b: B });
    const app = new Container([
      Job,
      bind(A).toValue(1),
      bind(C).toAlias(A),
      service('Task', Job, [B]),
      service('Fresh'),
    ]);
    expect(nodes(app.graph())).toEqual(['A value', 'B input', 'C alias', 'Fresh transient', 'Task job']);
    expect(edges(app.graph())).toEqual(['C alias A', 'Task direct B']);
  });

  it('names the module that lists a binding', () => {
    const inner = defineModule('inner', [bind(A).toValue(1)]);
    const app = new Container([
      defineModule('outer', [inner, bind(B).toValue(2)], { exports: [] }),
      bind(C).toValue(3),
    ]);
    const modules = Object.fromEntries(app.graph().nodes.map((node) => [node.name, node.module]));
    expect(modules).toEqual({ A: 'inner', B: 'outer', C: undefined });
  });

  it('gives namesakes ids of their own', () => {
    const graph = new Container([service('Twin'), service('Twin')]).graph();
    expect(new Set(graph.nodes.map((node) => node.id)).size).toBe(2);
  });

  it('has one node for a service that several lifetimes use', () => {
    const Helper = service('Helper', 'transient', [service('Leaf')]);
    const graph = new Container([
      service('One', 'singleton', [Helper]),
      service('Two', 'scoped', [Helper]),
      Helper,
    ]).graph();
    expect(nodes(graph)).toEqual(['Helper transient', 'Leaf transient', 'One singleton', 'Two scoped']);
    expect(edges(graph)).toEqual(['Helper direct Leaf', 'One direct Helper', 'Two direct Helper']);
  });

  it('covers the bindings and the given roots', () => {
    const app = new Container([bind(A).toValue(1)]);
    expect(nodes(app.graph(lazy(service('Root'))))).toEqual(['A value', 'Root transient']);
    expect(nodes(app.graph())).toEqual(['A value']);
  });

  it("shows a child's view", () => {
    const child = new Container([service('Parrot', 'transient', [A])]).createChild([bind(A).toValue(1)]);
    expect([edges(child.graph()), child.graph().problems]).toEqual([['Parrot direct A'], []]);
  });

  const Leaf = service('Leaf');
  it.each(
    Object.entries({
      direct: () => Leaf,
      optional: optional(Leaf),
      all: all(Leaf),
      lazy: lazy(Leaf),
      lazyProxy: lazyProxy(Leaf),
      provider: provider(Leaf),
      owned: owned(Leaf),
      factory: factory(Leaf),
      asyncFactory: asyncFactory(Leaf),
      'provider(owned)': provider(owned(Leaf)),
      'lazy(provider(all))': lazy(provider(all(Leaf))),
    } as Record<string, Dep>),
  )('marks an edge as %s', (kind, dep) => {
    expect(edges(new Container([service('Top', 'transient', [dep])]).graph())).toEqual([`Top ${kind} Leaf`]);
  });

  it('has an edge to each contribution and each name, and none for constants and absent keys', () => {
    const Top = service('Top', 'transient', [all(A), byName(B), value(1), optional(C)]);
    const one = named(B, 'one');
    const app = new Container([Top, contribute(A).toValue(1), contribute(A).toValue(2), bind(one).toValue(3)]);
    expect(edges(app.graph())).toEqual(['Top all A', 'Top all A', `Top byName ${one.name}`]);
  });

  it('marks fields, methods and interceptors', () => {
    const Traced = defineAspect('Traced');
    @Injectable()
    class Top {
      @Inject(service('InField')) field: unknown;
      set(@Inject(service('InMethod')) _got: unknown) {}
      @Traced() run() {}
    }
    const app = new Container([Top, intercept(Traced, [service('Tracer')], () => 0)]);
    expect(edges(app.graph())).toEqual([
      'Top field InField',
      'Top intercept intercept(Traced)',
      'Top method InMethod',
      'intercept(Traced) direct Tracer',
    ]);
  });

  it('marks wraps', () => {
    const graph = new Container([
      service('Top', 'transient', [A]),
      bind(A).toValue(1),
      wrap(A, [Leaf], () => 0),
    ]).graph();
    expect(edges(graph)).toEqual(['Top direct wrap(A)', 'wrap(A) direct Leaf', 'wrap(A) wrap A']);
  });

  it('has the problems that verify reports, with their nodes', () => {
    const Cache = service('Cache', 'singleton', [service('Helper', 'transient', [service('Work', 'scoped')])]);
    const app = new Container([
      service('Entry', 'transient', [A]),
      bind(A).toAlias(B),
      bind(B).toAlias(A),
      service('Broken', 'transient', [C]),
      Cache,
    ]);
    const graph = app.graph();
    expect(faults(graph).sort()).toEqual([
      'CAPTIVE_DEPENDENCY Cache Helper Work',
      'CYCLE A B',
      'MISSING_BINDING Broken C',
    ]);
    const reported = failure(() => app.verify()).errors as ContainerError[];
    expect(graph.problems.map((problem) => problem.message)).toEqual(reported.map((error) => error.message));
  });
});
