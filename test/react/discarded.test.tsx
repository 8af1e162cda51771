import { startTransition, Suspense, useState } from 'react';
import { flushSync } from 'react-dom';
import { Scope, useService } from 'tenon-di/react';
import { describe, expect, it } from 'vitest';
import { allowNoComplaints, Boundary, gate, page, Panel, pastGrace } from './support.js';
import { Show, sleep, until, world, type Thing } from './support.js';

allowNoComplaints();

/** A mounted Scope whose input is state, so that a transition can change it while urgent updates go on. */
function editor(app: any, content: (id: string) => any) {
  const root = page(app);
  let setId!: (id: string) => void, setCount!: (count: number) => void;
  function Editor() {
    const [id, changeId] = useState('a');
    [, setCount] = useState(0);
    setId = changeId;
    return (
      <Scope kind={Panel} inputs={{ id }}>
        <Suspense fallback="wait">{content(id)}</Suspense>
      </Scope>
    );
  }
  root.render(<Editor />);
  return {
    ...root,
    navigate: (id: string) => startTransition(() => setId(id)),
    interrupt: () => flushSync(() => setCount(Math.random())),
  };
}

describe.concurrent('a render that React throws away', () => {
  it('leaks nothing when a sibling suspends', async () => {
    const { app, made, alive } = world();
    const { Gate, open } = gate();
    const root = page(app);
    root.render(
      <Suspense fallback="wait">
        <Scope>
          <Scope>
            <Show of="scoped" />
          </Scope>
        </Scope>
        <Gate />
      </Suspense>,
    );
    expect(made).not.toEqual([]);
    await until(() => expect(alive()).toEqual([]));
    open();
    await root.shows('[scoped]');
    await until(() => expect(alive()).toEqual(['scoped']));
  });

  it('leaks nothing when a child throws', async () => {
    const { app, made, alive } = world();
    page(app).render(
      <Boundary>
        <Scope>
          <Show of="scoped" />
          <Show of="nothing" />
        </Scope>
      </Boundary>,
    );
    expect(made).not.toEqual([]);
    await until(() => expect(alive()).toEqual([]));
  });

  it.each(['goes back', 'moves on', 'unmounts'])('leaks nothing when a waiting transition %s', async (how) => {
    const { app, alive } = world();
    const { Gate } = gate();
    const root = editor(app, (id) => (
      <>
        <Show of="store" />
        {id === 'b' && <Gate />}
      </>
    ));
    root.navigate('b');
    await until(() => expect(alive()).toEqual(['store a', 'store b']));
    await sleep(pastGrace);
    if (how === 'unmounts') root.unmount();
    else root.navigate(how === 'goes back' ? 'a' : 'c');
    const left = { 'goes back': ['store a'], 'moves on': ['store c'], unmounts: [] }[how];
    await until(() => expect(alive()).toEqual(left));
  });
});

describe.concurrent('a transition to other inputs', () => {
  it('keeps the old scope and its transients for urgent renders, and opens the new one once', async () => {
    const { Gate, open } = gate();
    const { app, made, alive } = world();
    const seen = new Set<Thing>();
    const root = editor(app, (id) => (
      <>
        <Show of="store" />
        <Show of="transient" seen={seen} />
        {id === 'b' && <Gate />}
      </>
    ));
    root.navigate('b');
    for (let i = 0; i < 3; i++) {
      await sleep(50);
      root.interrupt();
    }
    await sleep(2 * pastGrace);
    expect([root.text(), seen.size]).toEqual(['[store a][transient 1]', 1]);
    open();
    await until(() => expect(alive()).toEqual(['store b', 'transient 3']));
    expect(made).toHaveLength(4);
  });

  it('waits for an async service of the new scope while the old one is shown', async () => {
    const { opened, open } = gate();
    const { app, made, alive } = world(async (name) => name === 'document b' && opened);
    const root = editor(app, () => <Show of="document" />);
    await root.shows('[document a]');
    root.navigate('b');
    await sleep(pastGrace);
    root.interrupt();
    expect(root.text()).toBe('[document a]');
    open();
    await root.shows('[document b]');
    await until(() => expect(alive()).toEqual(['document b']));
    expect(made).toHaveLength(2);
  });

  it("waits for a slow promise that the new scope's own service holds", async () => {
    const { app, made } = world();
    const gates = new Map<Thing, ReturnType<typeof gate>>();
    function Data() {
      const store = useService<Thing>('store');
      if (store.name === 'store a') return null;
      if (!gates.has(store)) setTimeout(gates.set(store, gate()).get(store)!.open, 2 * pastGrace);
      return gates.get(store)!.Gate();
    }
    const root = editor(app, () => (
      <>
        <Show of="store" />
        <Data />
      </>
    ));
    root.navigate('b');
    await root.shows('[store b]');
    expect(made).toHaveLength(2);
  });
});

it.each(['ends with a component that asks again', 'asks no more'])(
  'commits no disposed service after a render that outlasts the grace and %s',
  async (how) => {
    const { app, made, alive } = world();
    // Each row uses up a slice of React's time, until the first scope has been given up.
    const Row = () => {
      for (const end = performance.now() + 6; !made[0]!.disposed && performance.now() < end;);
      return null;
    };
    const rows = Array.from({ length: 1000 }, (_, i) => <Row key={i} />);
    const asksAgain = how !== 'asks no more';
    const root = page(app);
    startTransition(() =>
      root.schedule(
        <Scope>
          <Show of="scoped" />
          {rows}
          {asksAgain && <Show of="scoped" />}
        </Scope>,
      ),
    );
    await root.shows(asksAgain ? '[scoped][scoped]' : '[scoped]');
    expect(made[0]!.disposed).toBe(true);
    await until(() => expect(alive()).toEqual(['scoped']));
  },
);
