import { useDebugValue, useId, useInsertionEffect, useRef } from 'react';
import { ContainerError, type Dep, type Resolved } from 'tenon-di';
import { useSource, type Source } from './context.js';
import { sameDependency } from './same-dependency.js';

/** A service, with what was asked of whom to get it. */
interface Answer {
  readonly source: Source;
  readonly dep: Dep;
  readonly service: unknown;
}

/** Resolves a string or a symbol, whose type the compiler cannot check. */
export function useService<T = unknown>(key: string | symbol): T;
/**
 * Resolves a dependency in the nearest `<Scope>`, or else in the provided container. A component gets the same object at
 * each render, a transient too, until that scope or the dependency changes.
 *
 * An async service suspends the component, and its failure goes to the nearest error boundary.
 *
 * @example const store = useService(Store);
 */
export function useService<D extends Dep>(dep: D): Resolved<D>;
/** Resolves a dependency as the given type, which it must fit: `useService<Cache<number>>(Cache)`. */
export function useService<T>(dep: Dep<T>): T;
export function useService(dep: Dep): unknown {
  const source = useSource('useService()').visit();
  const id = useId();
  // While a transition to another scope waits, urgent renders still need the service that is on the page.
  const committed = useRef<Answer | undefined>(undefined);
  const latest = useRef<Answer | undefined>(undefined);

  const fits = (answer: Answer | undefined): boolean =>
    answer?.source === source && sameDependency(answer.dep, dep) && !source.container.disposed;
  const answer = [committed.current, latest.current].find(fits) ?? { source, dep, service: resolve(source, dep, id) };
  if (answer !== committed.current) latest.current = answer;

  useInsertionEffect(() => {
    committed.current = answer;
    answer.source.loader.handOver(answer.dep, answer.service);
  }, [answer]);
  useDebugValue(answer.service);
  return answer.service;
}

function resolve(source: Source, dep: Dep, id: string): unknown {
  const { container, loader } = source;
  const loaded = container.disposed ? undefined : loader.borrow(dep, id);
  if (loaded) return loaded.service;
  try {
    return container.get(dep);
  } catch (error) {
    if (!(error instanceof ContainerError) || error.code !== 'ASYNC_REQUIRED') throw error;
    // Throwing a promise suspends on React 18 and 19 alike.
    throw source.waitFor(dep, error);
  }
}
