// Under nested requestScopes, code of the outer and the inner one may be running at the same time, with one request
// object between them. Only the async context tells the two apart. Tracking it slows every promise of the process, so
// it starts with the second requestScope().
import type { Container } from 'tenon-di';
import { slot } from './slots.js';

/** The part of AsyncLocalStorage that is used. It is spelt out so that this file needs nothing from Node. */
export interface AsyncStorage<T> {
  run<R>(value: T, action: () => R): R;
  getStore(): T | undefined;
  disable(): void;
}

/** AsyncLocalStorage itself. */
export type AsyncStorageClass = new <T>() => AsyncStorage<T>;

/** A scope, and the request that it was opened for. */
export interface Position {
  readonly request: object;
  readonly scope: Container;
}

interface Nesting {
  uses: number;
  positions?: AsyncStorage<Position>;
}

const shared = slot<Nesting>('nesting');
const nesting = (): Nesting => shared.get(globalThis) ?? shared.set(globalThis, { uses: 0 });

/** Counts one place where scopes are opened. */
export function noteUse(Storage: AsyncStorageClass | undefined): void {
  if (++nesting().uses > 1 && Storage) nesting().positions ??= new Storage();
}

/** Runs `action`, and whatever it starts, as code that was added under this scope. */
export function runAt<R>(position: Position, action: () => R): R {
  const { positions } = nesting();
  return positions ? positions.run(position, action) : action();
}

/** The scope that the running code was added under, if its async context says so. */
export function scopeByContext(request: object): Container | undefined {
  const position = nesting().positions?.getStore();
  return position?.request === request ? position.scope : undefined;
}
