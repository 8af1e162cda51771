import { createContext, useContext } from 'react';
import type { Container, ContainerError, Dep } from 'tenon-di';
import type { Lease } from './lease.js';
import type { Loader } from './loader.js';
import { noProvider } from './messages.js';
import type { Tree } from './tree.js';

/** Where a component gets its services: a provided container, or the scope of a `<Scope>`. */
export interface Source {
  readonly container: Container;
  readonly loader: Loader;
  readonly tree: Tree;
  /** How many `<Scope>`s are open here. */
  readonly depth: number;
  /** That of the nearest `<Scope>`. */
  readonly lease?: Lease;
  /** Tells the source that a render is using it, and gives the source to ask: itself, unless it has ended. */
  visit(): Source;
  /** What the component should do about a service that is not ready: returns a promise to suspend on, or throws. */
  waitFor(dep: Dep, notReady: ContainerError): Promise<unknown>;
}

export const SourceContext = createContext<Source | undefined>(undefined);
SourceContext.displayName = 'Container';

/** The nearest source. `caller` is named in the error if there is none. */
export function useSource(caller: string): Source {
  const source = useContext(SourceContext);
  if (!source) throw noProvider(caller);
  return source;
}
