import { StrictMode, Suspense } from 'react';
import { hydrateRoot } from 'react-dom/client';
import { ContainerProvider, Scope } from 'tenon-di/react';
import { beforeAll, describe, expect, it, vi } from 'vitest';
import { Boundary, Panel, pastGrace, Show, sleep, until, world } from './support.js';

// React logs mismatches and caught errors, which these tests bring about.
beforeAll(() => {
  window.addEventListener('error', (event) => event.preventDefault());
  vi.spyOn(console, 'error').mockImplementation(() => {});
});

function hydrate(app: any, html: string, tree: any) {
  const element = Object.assign(document.createElement('div'), { innerHTML: html });
  const paragraph = element.querySelector('p');
  const recovered: unknown[] = [];
  const root = hydrateRoot(
    element,
    <StrictMode>
      <ContainerProvider container={app}>
        <Boundary>{tree}</Boundary>
      </ContainerProvider>
    </StrictMode>,
    { onRecoverableError: (error) => void recovered.push(error) },
  );
  return { root, element, recovered, keptMarkup: () => element.querySelector('p') === paragraph };
}

const panel = (children: any) => (
  <Scope kind={Panel} inputs={{ id: 'a' }}>
    {children}
  </Scope>
);

describe.concurrent('hydration', () => {
  it.each([
    ['store', '<p>[store a]</p>', <Show of="store" />],
    [
      'document',
      '<!--$--><p>[document a]</p><!--/$-->',
      <Suspense>
        <Show of="document" />
      </Suspense>,
    ],
  ])('keeps the markup, and has one %s until it unmounts', async (name, html, tree) => {
    const { app, made, alive } = world();
    const { root, recovered, keptMarkup } = hydrate(app, html, panel(tree));
    await sleep(pastGrace);
    await until(() => expect(alive()).toEqual([`${name} a`]));
    expect([recovered, keptMarkup(), made.length]).toEqual([[], true, 1]);
    root.unmount();
    await until(() => expect(alive()).toEqual([]));
  });

  it('disposes the scope of a try that did not match the markup', async () => {
    const { app, made, alive } = world();
    const { recovered } = hydrate(app, '<h1>other</h1>', panel(<Show of="store" />));
    await until(() => expect(recovered).not.toEqual([]));
    await until(() => expect(alive()).toEqual(['store a']));
    expect(made.length).toBeGreaterThan(1);
  });

  it('says so if the Suspense is outside the Scope', async () => {
    const { app, alive } = world();
    const html = '<!--$--><p>[document a]</p><!--/$-->';
    const { element } = hydrate(app, html, <Suspense>{panel(<Show of="document" />)}</Suspense>);
    await until(() => expect(element.textContent).toBe('caught ASYNC_REQUIRED'));
    await until(() => expect(alive()).toEqual([]));
  });
});
