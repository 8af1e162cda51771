// @vitest-environment node
import { PassThrough } from 'node:stream';
import { text } from 'node:stream/consumers';
import { Suspense } from 'react';
import { renderToPipeableStream, renderToString } from 'react-dom/server';
import { ContainerProvider, Scope, useService } from 'tenon-di/react';
import { describe, expect, it } from 'vitest';
import { gate, Panel, pastGrace, Show, sleep, world } from './support.js';

function stream(container: any, tree: any, errors: unknown[] = []) {
  const sink = new PassThrough();
  const { pipe } = renderToPipeableStream(
    <ContainerProvider container={container}>
      <main>{tree}</main>
    </ContainerProvider>,
    {
      onShellReady: () => pipe(sink),
      onError: (error) => void errors.push(error),
    },
  );
  return text(sink);
}

describe.concurrent('on a server', () => {
  it("renders with the services at once, and leaves the scopes to the request's", async () => {
    const { app, alive } = world();
    const request = app.createScope();
    const html = renderToString(
      <ContainerProvider container={request}>
        <Scope kind={Panel} inputs={{ id: 'a' }}>
          <Show of="store" />
        </Scope>
      </ContainerProvider>,
    );
    expect(html).toBe('<p>[store a]</p>');
    await sleep(pastGrace);
    expect(alive()).toEqual(['store a']);
    await request.dispose();
    expect(alive()).toEqual([]);
  });

  it('keeps a scope for a part that streams in much later', async () => {
    const { app, made } = world();
    const { Gate, open } = gate();
    const Late = () => (Gate(), (<Show of="scoped" />));
    const html = stream(
      app.createScope(),
      <Scope>
        <Show of="scoped" />
        <Suspense>
          <Late />
        </Suspense>
      </Scope>,
    );
    setTimeout(open, pastGrace);
    expect((await html).match(/\[scoped\]/g)).toHaveLength(2);
    expect(made).toMatchObject([{ disposed: false }]);
  });

  it('streams the async services of many requests without mixing them', async () => {
    const { app, made } = world(() => sleep(Math.random() * 20));
    const ids = Array.from({ length: 20 }, (_, i) => String(i));
    const pages = await Promise.all(
      ids.map((id) =>
        stream(
          app.createScope(),
          <Scope kind={Panel} inputs={{ id }}>
            <Suspense fallback="wait">
              <Show of="document" />
            </Suspense>
          </Scope>,
        ),
      ),
    );
    expect(pages.map((html) => /wait[^]*\[document (\d+)\]/.exec(html)?.[1])).toEqual(ids);
    expect(made).toHaveLength(20);
  });

  it('gives every hook its own async transient, also in two renders with one container', async () => {
    const { app, made } = world();
    const seen: unknown[] = [];
    const Two = () => (seen.push(useService('async transient'), useService('async transient')), null);
    const tree = (
      <Suspense>
        <Two />
        <Two />
      </Suspense>
    );
    await Promise.all([stream(app, tree), stream(app, tree)]);
    expect([seen.length, new Set(seen).size, made.length]).toEqual([8, 8, 8]);
  });

  it("reports an async failure to the stream's onError", async () => {
    const errors: unknown[] = [];
    const { app } = world(() => Promise.reject(new Error('offline')));
    await stream(
      app.createScope(),
      <Suspense>
        <Show of="async scoped" />
      </Suspense>,
      errors,
    );
    expect(errors).toMatchObject([{ code: 'CREATION_FAILED', cause: { message: 'offline' } }]);
  });
});
