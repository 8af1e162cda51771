import * as React from 'react';
import { StrictMode, Suspense, useEffect } from 'react';
import { bind, Container, defineScope, factory, forward, lazy, optional, provider, value } from 'tenon-di';
import { ContainerProvider, Scope, useService } from 'tenon-di/react';
import { describe, expect, inject, it } from 'vitest';
import { allowNoComplaints, Boundary, gate, Id, page, Panel, pastGrace } from './support.js';
import { Show, sleep, until, world, type Thing } from './support.js';

allowNoComplaints();

it('runs on React 19, or on the version that the configuration names', () => {
  expect(parseInt(React.version)).toBe(inject('react' as never) ?? 19);
});

const panel = (id: string, children = <Show of="store" />) => (
  <Scope kind={Panel} inputs={{ id }}>
    {children}
  </Scope>
);

describe.concurrent.each([
  ['without StrictMode', (tree: any) => tree],
  ['under StrictMode', (tree: any) => <StrictMode>{tree}</StrictMode>],
])('%s', (_, mode) => {
  it('has one instance from the first render until the Scope unmounts', async () => {
    const { app, alive } = world();
    const root = page(app, mode);
    root.render(panel('a'));
    expect(root.text()).toBe('[store a]');
    await sleep(pastGrace);
    expect(alive()).toEqual(['store a']);
    root.unmount();
    await until(() => expect(alive()).toEqual([]));
    expect(app.disposed).toBe(false);
  });

  it('keeps the scope for the same input values, and replaces it for others', async () => {
    const { app, made, alive } = world();
    const root = page(app, mode);
    for (const id of ['a', 'a', 'b', 'b', 'a']) {
      root.render(panel(id));
      expect(root.text()).toBe(`[store ${id}]`);
    }
    await until(() => expect(alive()).toEqual(['store a']));
    expect(made.map((thing) => thing.name)).toEqual(['store a', 'store b', 'store a']);
  });

  it('gives each component its own transient, and the same one at each render', () => {
    const root = page(world().app, mode);
    const [first, second] = [new Set<Thing>(), new Set<Thing>()];
    for (let i = 0; i < 3; i++)
      root.render(
        <>
          <Show of="transient" seen={first} />
          <Show of="transient" seen={second} />
        </>,
      );
    expect([first.size, second.size, new Set([...first, ...second]).size]).toEqual([1, 1, 2]);
  });

  it('gives sibling plain scopes their own services', () => {
    const seen = new Set<Thing>();
    const scope = (
      <Scope>
        <Show of="scoped" seen={seen} />
        <Show of="scoped" seen={seen} />
      </Scope>
    );
    page(world().app, mode).render(
      <>
        {scope}
        {scope}
      </>,
    );
    expect(seen.size).toBe(2);
  });

  it('reopens an inner scope with the outer one, but not the outer with the inner', async () => {
    const Tab = defineScope('tab', { name: 'TabName' }, { within: Panel });
    const { app, made, alive } = world(undefined, Tab);
    const root = page(app, mode);
    const tree = (id: string, name: string) =>
      panel(
        id,
        <Scope kind={Tab} inputs={{ name }}>
          <Show of="store" />
          <Show of="scoped" />
        </Scope>,
      );
    root.render(tree('a', 'x'));
    root.render(tree('a', 'y'));
    root.render(tree('b', 'y'));
    expect(made.map((thing) => thing.name)).toEqual(['store a', 'scoped', 'scoped', 'store b', 'scoped']);
    await until(() => expect(alive()).toEqual(['store b', 'scoped']));
  });

  it("disposes a scope only after its children's effects have cleaned up", async () => {
    const log: boolean[] = [];
    function Subscriber() {
      const store = useService<Thing>('store');
      useEffect(() => () => void log.push(store.disposed), [store]);
      return null;
    }
    const { app, alive } = world();
    const root = page(app, mode);
    root.render(panel('a', <Subscriber />));
    log.length = 0;
    root.schedule(panel('b', <Subscriber />));
    await until(() => expect(alive()).toEqual(['store b']));
    root.schedule(null);
    await until(() => expect(alive()).toEqual([]));
    expect(log).toEqual([false, false]);
  });

  it('keeps a scope that Suspense hides, and disposes it if it is removed meanwhile', async () => {
    const { app, alive } = world();
    const { Gate } = gate();
    const root = page(app, mode);
    root.render(
      <Suspense fallback="wait">
        {panel('a')}
        {null}
      </Suspense>,
    );
    root.render(
      <Suspense fallback="wait">
        {panel('a')}
        <Gate />
      </Suspense>,
    );
    await sleep(pastGrace);
    expect([root.text(), alive()]).toEqual(['wait', ['store a']]);
    root.render(null);
    await until(() => expect(alive()).toEqual([]));
  });

  const { Activity } = React;
  it.runIf(Activity).each(['visible', 'hidden'] as const)(
    'keeps a scope in an Activity that starts %s',
    async (first) => {
      const { app, made, alive } = world();
      const root = page(app, mode);
      for (const state of [first, 'hidden', 'visible', 'hidden'] as const) {
        root.render(<Activity mode={state}>{panel('a')}</Activity>);
        await sleep(state === first ? pastGrace / 2 : 50);
        await until(() => expect(alive()).toEqual(['store a']));
      }
      expect(made).toHaveLength(1);
      root.render(null);
      await until(() => expect(alive()).toEqual([]));
    },
  );
});

describe('useService', () => {
  class Made {}
  it.each([
    ['optional', () => optional('transient')],
    ['provider(lazy)', () => provider(lazy('transient'))],
    ['an arrow', () => () => 'transient'],
    ['forward', () => lazy(forward(() => 'transient'))],
    ['factory', () => factory(Made, [])],
  ])('gives the same object for %s written in the component', (_, dep) => {
    const seen = new Set();
    const Reader = () => (seen.add(useService(dep() as any)), null);
    const root = page(world().app);
    for (let i = 0; i < 3; i++) root.render(<Reader />);
    expect(seen.size).toBe(1);
  });

  it('follows a change of dependency', () => {
    const root = page(world().app);
    const constant = (name: string) => value({ name });
    const deps = ['singleton', optional('transient'), optional('singleton'), constant('x'), constant('y')];
    const texts = deps.map((dep) => (root.render(<Show of={dep} />), root.text()));
    expect(texts).toEqual(['[singleton]', '[transient 1]', '[singleton]', '[x]', '[y]']);
  });

  it('follows a change of the provided container', async () => {
    const [first, second] = [world(), world()];
    const root = page(undefined);
    for (const { app } of [first, second])
      root.render(<ContainerProvider container={app}>{panel('a')}</ContainerProvider>);
    await until(() => expect([first.alive(), second.alive()]).toEqual([[], ['store a']]));
  });

  it('gives the scope itself for Container', () => {
    const Reader = () => <>{useService(Container).get(Id)}</>;
    const root = page(world().app);
    root.render(panel('a', <Reader />));
    expect(root.text()).toBe('a');
  });

  it('fails rather than give a service of a container that has been disposed', async () => {
    const { app } = world();
    const root = page(app);
    root.render(
      <Boundary>
        <Show of="singleton" />
      </Boundary>,
    );
    await app.dispose();
    root.render(
      <Boundary>
        <Show of="singleton" />
      </Boundary>,
    );
    expect(root.text()).toBe('caught DISPOSED');
  });
});

describe('Scope', () => {
  it('looks only at the inputs of its kind, and sees a change in the same object', () => {
    const { app, made } = world();
    const root = page(app);
    const inputs = { id: 'a', other: 1 };
    for (const change of [{}, { other: 2 }, { id: 'b' }]) {
      root.render(
        <Scope kind={Panel} inputs={Object.assign(inputs, change)}>
          <Show of="store" />
        </Scope>,
      );
    }
    expect(made.map((thing) => thing.name)).toEqual(['store a', 'store b']);
  });

  it('hands the failure of a disposer to onDisposeError', async () => {
    const dispose = () => Promise.reject(new Error('stuck'));
    const root = page(new Container([bind('x').toFactory([], () => ({ dispose }), { lifetime: 'scoped' })]));
    const errors: any[] = [];
    root.render(
      <Scope onDisposeError={(error) => errors.push(error)}>
        <Show of="x" />
      </Scope>,
    );
    root.unmount();
    await until(() => expect(errors).toMatchObject([{ code: 'DISPOSAL_FAILED', errors: [{ message: 'stuck' }] }]));
  });
});

const AnyScope = Scope as any;
it.each([
  ['NO_SCOPE', 'useService() has no <ContainerProvider> above it', false, <Show of="singleton" />],
  ['NO_SCOPE', '<Scope> has no <ContainerProvider> above it', false, <Scope />],
  ['INVALID_ARGUMENT', 'container must be a container', false, <ContainerProvider container={{} as any} />],
  ['INVALID_ARGUMENT', 'kind must be a scope kind', true, <AnyScope kind="panel" />],
  ['INVALID_ARGUMENT', 'inputs is given, but kind is not', true, <AnyScope inputs={{ id: 'a' }} />],
  ['INVALID_ARGUMENT', 'onDisposeError must be a function', true, <AnyScope onDisposeError="log" />],
  ['INVALID_ARGUMENT', '"id"', true, <AnyScope kind={Panel} inputs={{}} />],
  ['INVALID_ARGUMENT', 'but it is undefined', true, <Show of={undefined} />],
  ['MISSING_BINDING', 'nothing', true, <Show of="nothing" />],
  ['NO_SCOPE', 'scoped', true, <Show of="scoped" />],
])('a boundary gets %s: %s', (code, words, isProvided, tree) => {
  const errors: any[] = [];
  page(isProvided ? world().app : undefined).render(<Boundary errors={errors}>{tree}</Boundary>);
  expect(errors).toMatchObject([{ code, message: expect.stringContaining(words) }]);
});
