import { startTransition, StrictMode, Suspense } from 'react';
import { bind } from 'tenon-di';
import { ContainerProvider, Scope, useService } from 'tenon-di/react';
import { describe, expect, it } from 'vitest';
import { allowNoComplaints, Boundary, gate, page, Panel, pastGrace } from './support.js';
import { Show, sleep, until, world, type Thing } from './support.js';

allowNoComplaints();

const wait = (children: any) => <Suspense fallback="wait">{children}</Suspense>;
const inside = (children: any) => <Scope>{wait(children)}</Scope>;
const outside = (children: any) => wait(<Scope>{children}</Scope>);

/** Loads that all fail until `mend` is called. */
function failing() {
  const state = { calls: 0, isBroken: true, cause: new Error('offline') };
  const load = async () => {
    state.calls++;
    await sleep(5);
    if (state.isBroken) throw state.cause;
  };
  return { state, ...world(load) };
}

describe.concurrent.each([
  ['without StrictMode', (tree: any) => tree],
  ['under StrictMode', (tree: any) => <StrictMode>{tree}</StrictMode>],
])('%s', (_, mode) => {
  it.each([
    ['a singleton', 'async singleton', 'db', wait],
    ['a singleton, with the Suspense outside a Scope', 'async singleton', 'db', outside],
    ['a scoped service', 'async scoped', 'session', inside],
  ])('suspends for %s, and creates it once', async (_, key, name, around) => {
    const { app, made } = world(() => sleep(pastGrace));
    const root = page(app, mode);
    root.render(
      around(
        <>
          <Show of={key} />
          <Show of={key} />
        </>,
      ),
    );
    expect(root.text()).toBe('wait');
    await root.shows(`[${name}][${name}]`);
    expect(made).toMatchObject([{ disposed: false }]);
  });

  it('gives each component its own async transient, keeps it, and disposes them all with the scope', async () => {
    const { app, alive } = world();
    const root = page(app, mode);
    const seen = [new Set<Thing>(), new Set<Thing>(), new Set<Thing>()];
    const tree = (count: number) =>
      inside(seen.slice(0, count).map((one, i) => <Show key={i} of="async transient" seen={one} />));
    root.render(tree(2));
    await root.shows('[job][job]');
    root.render(tree(3));
    await root.shows('[job][job][job]');
    root.render(tree(3));
    expect(seen.map((one) => one.size)).toEqual([1, 1, 1]);
    expect(new Set(seen.flatMap((one) => [...one])).size).toBe(3);
    root.unmount();
    await until(() => expect(alive()).toEqual([]));
  });

  it.each([
    ['a singleton', 'async singleton', wait],
    ['a singleton, with the Suspense outside a Scope', 'async singleton', outside],
    ['a scoped service', 'async scoped', inside],
    ['a scoped service, with the Suspense outside', 'async scoped', outside],
  ])('gives the failure of %s to the error boundary', async (_, key, around) => {
    const { app, state } = failing();
    const errors: any[] = [];
    const root = page(app, mode);
    root.render(<Boundary errors={errors}>{around(<Show of={key} />)}</Boundary>);
    await root.shows('caught CREATION_FAILED');
    expect(errors[0].cause).toBe(state.cause);
    expect(state.calls).toBeLessThan(4);
  });

  it('tries again when the error boundary is reset', async () => {
    const { app, state } = failing();
    const root = page(app, mode);
    const tree = (key: number) =>
      inside(
        <Boundary key={key}>
          <Show of="async scoped" />
        </Boundary>,
      );
    root.render(tree(1));
    await root.shows('caught CREATION_FAILED');
    state.isBroken = false;
    await sleep(pastGrace);
    root.render(tree(2));
    await root.shows('[session]');
  });

  const FreshInputs = () => (
    <Scope kind={Panel} inputs={{ id: String(Math.random()) }}>
      <Show of="document" />
    </Scope>
  );
  function Two() {
    useService('async transient');
    return <Show of="async scoped" />;
  }
  it.each([
    ['outside', outside(<Show of="async scoped" />)],
    ['outside, for a transient', outside(<Show of="async transient" />)],
    ['outside, for two services', outside(<Two />)],
    ['outside, and the inputs differ at each try', wait(<FreshInputs />)],
    [
      'outside two Scopes',
      outside(
        <Scope>
          <Show of="async scoped" />
        </Scope>,
      ),
    ],
    [
      'between two Scopes',
      inside(
        <Scope>
          <Show of="async scoped" />
        </Scope>,
      ),
    ],
    [
      'missing',
      <Scope>
        <Show of="async scoped" />
      </Scope>,
    ],
  ])('says so, and leaks nothing, if the Suspense is %s', async (_, tree) => {
    const { app, made, alive } = world();
    const errors: any[] = [];
    const root = page(app, mode);
    startTransition(() => root.schedule(<Boundary errors={errors}>{tree}</Boundary>));
    await root.shows('caught ASYNC_REQUIRED');
    expect(errors[0].message).toMatch(
      /^"?(async \w+|document)"? is created asynchronously for a <Scope> that has no <Suspense> inside it/,
    );
    await until(() => expect(alive()).toEqual([]));
    expect(made.length).toBeLessThan(12);
  });

  it('says so too if the service takes longer than the grace', async () => {
    const root = page(world(() => sleep(pastGrace)).app, mode);
    root.render(<Boundary>{outside(<Show of="async scoped" />)}</Boundary>);
    await root.shows('caught ASYNC_REQUIRED');
  });

  it.each(['beside', 'in'])(
    'does not blame a Scope when a transition waits for something else %s it',
    async (where) => {
      const { app, made, alive } = world();
      const { Gate, open } = gate();
      const root = page(app, mode);
      root.render(<Boundary>{wait('old page')}</Boundary>);
      const scope = (
        <Scope>
          {wait(<Show of="async scoped" />)}
          {where === 'in' && <Gate />}
        </Scope>
      );
      startTransition(() =>
        root.schedule(
          <Boundary>
            {wait(
              <>
                {scope}
                {where === 'beside' && <Gate />}
              </>,
            )}
          </Boundary>,
        ),
      );
      await sleep(2 * pastGrace);
      expect(root.text()).toBe('old page');
      open();
      await root.shows('[session]');
      await until(() => expect(alive()).toEqual(['session']));
      // React tries several times, and each try has a scope. A loop would have made hundreds.
      expect(made.length).toBeLessThan(where === 'in' ? 50 : 15);
    },
  );
});

describe.concurrent('async services', () => {
  it('are created once however often the waiting component is rendered', async () => {
    const { opened, open } = gate();
    const { app, made } = world(() => opened);
    const root = page(app);
    for (let i = 0; i < 5; i++) {
      root.render(wait(<Show of="async transient" />));
      await sleep(5);
    }
    open();
    await root.shows('[job]');
    expect(made).toHaveLength(1);
  });

  it('are loaded one after another by one component, each once', async () => {
    const { app, made } = world(
      undefined,
      bind('user').toFactory(['async singleton'], (db) => ({ db })),
    );
    function Several() {
      useService('async transient');
      useService('user');
      return <Show of="async scoped" />;
    }
    const root = page(app);
    root.render(inside(<Several />));
    await root.shows('[session]');
    expect(made.map((thing) => thing.name)).toEqual(['job', 'db', 'session']);
  });

  it('load when the Suspense is outside the provider', async () => {
    const root = page(undefined);
    root.render(
      wait(
        <ContainerProvider container={world().app}>
          <Show of="async transient" />
        </ContainerProvider>,
      ),
    );
    await root.shows('[job]');
  });

  it('are disposed if their Scope unmounts while they load', async () => {
    const { app, made } = world(() => sleep(50));
    const root = page(app);
    root.render(inside(<Show of="async scoped" />));
    root.unmount();
    await until(() => expect(made).toMatchObject([{ disposed: true }]));
  });
});
