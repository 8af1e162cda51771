// Real React in jsdom, on its own scheduler and real timers. act() would hide the timing that these tests are about, so
// they wait instead, and run at the same time as each other to keep that cheap.
import { Component, useEffect, useLayoutEffect, type ReactNode } from 'react';
import { flushSync } from 'react-dom';
import { createRoot } from 'react-dom/client';
import { bind, Container, defineScope, token, type Part } from 'tenon-di';
import { ContainerProvider, useService } from 'tenon-di/react';
import { afterAll, beforeAll, expect, vi } from 'vitest';

export const sleep = (ms: number) => new Promise<void>((resolve) => setTimeout(resolve, ms));
export const until = (check: () => unknown) => vi.waitFor(check, { timeout: 20_000, interval: 10 });
/** Longer than a scope waits for its render to be committed. */
export const pastGrace = 1200;

export const Id = token<string>('Id');
export const Panel = defineScope('panel', { id: Id });

export interface Thing {
  name: string;
  disposed: boolean;
}

/** A container with a service of each lifetime, and a record of what it has made. */
export function world(load: (name: string) => Promise<unknown> = () => sleep(5), ...more: Part[]) {
  const made: Thing[] = [];
  const make = (name: string) => {
    const thing = { name, disposed: false, dispose: () => void (thing.disposed = true) };
    made.push(thing);
    return thing;
  };
  const makeLater = async (name: string) => (await load(name), make(name));
  const app = new Container([
    Panel,
    bind('singleton').toFactory([], () => make('singleton'), { lifetime: 'singleton' }),
    bind('scoped').toFactory([], () => make('scoped'), { lifetime: 'scoped' }),
    bind('transient').toFactory([], () => make(`transient ${made.length}`)),
    bind('store').toFactory([Id], (id) => make(`store ${id}`), { lifetime: Panel }),
    bind('async singleton').toAsyncFactory([], () => makeLater('db'), { lifetime: 'singleton' }),
    bind('async scoped').toAsyncFactory([], () => makeLater('session'), { lifetime: 'scoped' }),
    bind('async transient').toAsyncFactory([], () => makeLater('job')),
    bind('document').toAsyncFactory([Id], (id) => makeLater(`document ${id}`), { lifetime: Panel }),
    ...more,
  ]);
  return { app, made, alive: () => made.filter((thing) => !thing.disposed).map((thing) => thing.name) };
}

/** Every time that a render or an effect met a disposed service, and every warning from React. */
const complaints: string[] = [];

/** Call once in a file: fails it on any complaint. React logs the errors that boundaries catch, and those are none. */
export function allowNoComplaints() {
  beforeAll(() => {
    window.addEventListener('error', (event) => event.preventDefault());
    vi.spyOn(console, 'error').mockImplementation((...parts) => {
      const text = parts.join(' ');
      if (!/The above error occurred/.test(text)) complaints.push(text);
    });
  });
  afterAll(() => expect(complaints).toEqual([]));
}

/** Shows the name of a service, and adds it to `seen` at each commit. */
export function Show({ of, seen }: { of: any; seen?: Set<Thing> }) {
  const thing = useService<Thing>(of);
  const check = (when: string) => void (thing.disposed && complaints.push(`${thing.name} was disposed in ${when}`));
  check('a render');
  (typeof document === 'undefined' ? useEffect : useLayoutEffect)(() => void seen?.add(thing));
  useEffect(() => check('an effect'));
  return <p>{`[${thing.name}]`}</p>;
}

export class Boundary extends Component<{ children: ReactNode; errors?: any[] }, { error?: any }> {
  override state: { error?: any } = {};
  static getDerivedStateFromError = (error: unknown) => ({ error });
  override componentDidCatch(error: unknown) {
    this.props.errors?.push(error);
  }
  override render() {
    return this.state.error ? `caught ${this.state.error.code}` : this.props.children;
  }
}

/** A component that suspends, as one that fetches data does, until `open` is called. */
export function gate() {
  let isOpen = false;
  let open!: () => void;
  const opened = new Promise<void>((resolve) => (open = () => ((isOpen = true), resolve())));
  const Gate = () => {
    if (!isOpen) throw opened;
    return null;
  };
  return { Gate, open, opened };
}

/** A root whose every render is under a provider of `app`. */
export function page(app: Container | undefined, wrap = (tree: ReactNode) => tree) {
  const element = document.createElement('div');
  const root = createRoot(element, { onRecoverableError: (error) => void complaints.push(`recovered from ${error}`) });
  const schedule = (tree: ReactNode) =>
    root.render(wrap(app ? <ContainerProvider container={app}>{tree}</ContainerProvider> : tree));
  const text = () =>
    [...element.childNodes].map((node: any) => (node.style?.display === 'none' ? '' : node.textContent)).join('');
  return {
    schedule,
    render: (tree: ReactNode) => flushSync(() => schedule(tree)),
    unmount: () => root.unmount(),
    text,
    shows: (expected: string) => until(() => expect(text()).toBe(expected)),
  };
}
