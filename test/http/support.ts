import { once } from 'node:events';
import { request, type RequestListener, type RequestOptions, type Server } from 'node:http';
import { setTimeout as sleep } from 'node:timers/promises';
import { Container, bind, defineScope, token, type Part } from 'tenon-di';
import { afterAll, vi } from 'vitest';
import { listen, type Setup, type Stack } from './stacks.js';

export const User = token<string>('User');
export const Http = defineScope('http', { user: User });

/** Longer than any test, so that a scope disposed in time was not disposed by the grace timer. */
export const FOR_EVER = 600_000;

/** A scoped service that counts its disposals. */
export class Work {
  disposals = 0;
  constructor(readonly user: string) {}
  dispose() {
    this.disposals++;
  }
}

/** An application, and the list of every Work that it has built. */
export function application(parts: Part[] = []) {
  const works: Work[] = [];
  const make = (user: string) => works[works.push(new Work(user)) - 1]!;
  const app = new Container([Http, bind(Work).toFactory([User], make, { lifetime: 'scoped' }), ...parts]);
  const disposals = () => works.map((work) => work.disposals);
  return { app, works, disposals };
}

/** A promise that the test fulfils when it chooses. */
export function gate() {
  let open!: () => void;
  const passed = new Promise<void>((resolve) => (open = resolve));
  return { open, passed };
}

export const until = (check: () => unknown) => vi.waitFor(check, { timeout: 1500, interval: 5 });

/** Gives something that must not happen the time to happen. */
export const pause = () => sleep(40);

const closers: (() => Promise<unknown>)[] = [];
afterAll(() => Promise.all(closers.map((close) => close())));

/** Serves until the file's tests have ended, so that they may run side by side. */
export async function serve(listener: RequestListener) {
  const { server, port, close } = await listen(listener);
  closers.push(close);
  return { server, port, ...client(server, port) };
}

/** Serves the application on a stack, taking the user from a header unless the options say otherwise. */
export async function start(stack: Stack, setup: Partial<Setup> = {}, parts: Part[] = []) {
  const made = application(parts);
  const errors: any[] = [];
  const listener = await stack.listener({
    parent: made.app,
    handler: async (scope) => scope().get(Work).user,
    onError: (error) => errors.push(error),
    ...setup,
    options: {
      kind: Http,
      inputs: (incoming: unknown) => ({ user: stack.header(incoming, 'x-user') }),
      graceMs: FOR_EVER,
      ...setup.options,
    },
  });
  return { ...made, errors, ...(await serve(listener)) };
}

type Sent = RequestOptions & { user?: string; json?: unknown };

function client(server: Server, port: number) {
  function begin({ user = 'ann', json, ...options }: Sent = {}) {
    const headers = { 'x-user': user, ...(json ? { 'content-type': 'application/json' } : {}) };
    const outgoing = request({ host: '127.0.0.1', port, path: '/work', agent: false, headers, ...options });
    outgoing.on('error', () => {});
    // The body comes late, so that the server meets it in another turn of the event loop than the headers.
    if (json) outgoing.flushHeaders();
    if (json) setTimeout(() => outgoing.end(JSON.stringify(json)), 10);
    else outgoing.end();
    return outgoing;
  }

  async function send(options?: Sent) {
    const outgoing = begin(options);
    const [response] = await once(outgoing, 'response');
    let text = '';
    for await (const chunk of response) text += chunk;
    return { status: response.statusCode, text, reused: outgoing.reusedSocket };
  }

  /** Starts a request. `hangUp` drops its connection, and fulfils when the server has noticed. */
  function abandonable(options?: Sent) {
    const connected = once(server, 'connection');
    const outgoing = begin(options);
    const firstChunk = new Promise((resolve) => outgoing.on('response', (response) => response.once('data', resolve)));
    async function hangUp() {
      const [socket] = await connected;
      outgoing.destroy();
      if (!socket.closed) await new Promise((resolve) => socket.once('close', resolve));
    }
    return { firstChunk, hangUp };
  }

  /** Like `send`, with the headers and with the body decoded. */
  async function ask(path = '/work', init?: RequestInit) {
    const response = await fetch(`http://127.0.0.1:${port}${path}`, {
      headers: { 'x-user': 'ann' },
      redirect: 'manual',
      ...init,
    });
    return { status: response.status, headers: Object.fromEntries(response.headers), text: await response.text() };
  }

  return { send, ask, abandonable };
}
