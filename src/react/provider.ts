import { createElement, useEffect, useMemo, type ReactElement, type ReactNode } from 'react';
import { Container } from 'tenon-di';
import { wrongArgument } from '../errors/arguments.js';
import { SourceContext, type Source } from './context.js';
import { useRenderer } from './environment.js';
import { Loader } from './loader.js';
import { Tree } from './tree.js';

/** The props of `ContainerProvider`. */
export interface ContainerProviderProps {
  /** A root, a child or a scope. It stays yours to dispose. On a server, provide the request's scope. */
  container: Container;
  children?: ReactNode;
}

/** Kept outside React, which forgets a provider that is under a `<Suspense>` each time that its first render waits. */
const sources = new WeakMap<Container, Source>();

function newSource(container: Container, onServer: boolean): Source {
  const loader = new Loader(container, onServer);
  const source: Source = {
    container,
    loader,
    tree: new Tree(),
    depth: 0,
    visit: () => source,
    waitFor: (dep) => loader.load(dep),
  };
  return source;
}

/**
 * Makes a container's services available to `useService` and `<Scope>` below it.
 *
 * @example
 * ```tsx
 * <ContainerProvider container={app}>
 *   <App />
 * </ContainerProvider>
 * ```
 */
export function ContainerProvider({ container, children }: ContainerProviderProps): ReactElement {
  if (!(container instanceof Container)) {
    throw wrongArgument('<ContainerProvider>', 'container', 'a container', container);
  }
  const onServer = useRenderer() === 'server';
  const source = useMemo(() => {
    // Two renders on a server may be given one container, and must not get each other's transients.
    if (onServer) return newSource(container, true);
    if (!sources.has(container)) sources.set(container, newSource(container, false));
    return sources.get(container)!;
  }, [container, onServer]);

  useEffect(() => {
    source.tree.timeHydrating();
    return () => source.tree.timeHydrating();
  }, [source]);

  return createElement(SourceContext.Provider, { value: source }, children);
}
