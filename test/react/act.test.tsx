// Applications are tested inside act(), which runs React's work at other moments than its scheduler does.
import { act, StrictMode, Suspense, type ReactNode } from 'react';
import { Scope } from 'tenon-di/react';
import { afterEach, describe, expect, it, vi } from 'vitest';
import { allowNoComplaints, Boundary, page, Panel, Show, world } from './support.js';

Object.assign(globalThis, { IS_REACT_ACT_ENVIRONMENT: true });
allowNoComplaints();
afterEach(() => void vi.useRealTimers());

const pass = async (ms: number) => {
  for (let done = 0; done < ms; done += 10) await act(() => vi.advanceTimersByTimeAsync(10));
};
const panel = (id: string, children: ReactNode) => (
  <Scope kind={Panel} inputs={{ id }}>
    {children}
  </Scope>
);
const waiting = (children: ReactNode) => <Suspense fallback="wait">{children}</Suspense>;

describe.each([
  ['plainly', (tree: ReactNode) => tree],
  ['under StrictMode', (tree: ReactNode) => <StrictMode>{tree}</StrictMode>],
])('with fake timers, %s', (_, wrap) => {
  function setUp(load?: () => Promise<unknown>) {
    vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout'] });
    const { app, made, alive } = world(load);
    const { schedule, text, unmount } = page(app, wrap);
    return { made, alive, text, unmount, render: (tree: ReactNode) => act(async () => schedule(tree)) };
  }

  it('a scope is opened, replaced and disposed by the time that act() returns', async () => {
    const { render, alive, unmount } = setUp();
    await render(panel('a', <Show of="store" />));
    expect(alive()).toEqual(['store a']);
    await render(panel('b', <Show of="store" />));
    expect(alive()).toEqual(['store b']);
    await act(async () => unmount());
    expect(alive()).toEqual([]);
  });

  it.each([
    ['at once', async () => {}],
    ['later', undefined],
  ])('a service that is ready %s is shown, and built once', async (_, load) => {
    const { render, made, text } = setUp(load);
    await render(panel('a', waiting(<Show of="document" />)));
    await pass(1000);
    expect([text(), made.length]).toEqual(['[document a]', 1]);
  });

  it.each([
    ['at once', async () => {}],
    ['later', undefined],
  ])('a Suspense outside the Scope is an error for a service that is ready %s', async (_, load) => {
    const { render, alive, text } = setUp(load);
    await render(<Boundary>{waiting(panel('a', <Show of="document" />))}</Boundary>);
    await pass(2000);
    expect([text(), alive()]).toEqual(['caught ASYNC_REQUIRED', []]);
  });

  it('so is having no Suspense at all', async () => {
    const { render, alive, text } = setUp();
    await render(<Boundary>{panel('a', <Show of="document" />)}</Boundary>);
    await pass(2000);
    expect([text(), alive()]).toEqual(['caught ASYNC_REQUIRED', []]);
  });

  it.each(['document', 'async singleton', 'async transient'])('the failure of %s is caught', async (key) => {
    const { render, text } = setUp(() => Promise.reject(new Error('down')));
    await render(<Boundary>{panel('a', waiting(<Show of={key} />))}</Boundary>);
    await pass(1000);
    expect(text()).toBe('caught CREATION_FAILED');
  });
});
