// The types of units of work.
import type { ScopeKind } from './scopes.js';

/** The options of `scope.run()` and of a runner. */
export interface RunOptions {
  /** Gets what a rollback or a disposer throws, which never changes the outcome. The default is `console.error`. */
  onError?: (error: unknown) => void;
}

/** What `runner(kind, dep)` injects. Each call is one unit of work, in a scope of kind `K`, on a job of type `T`. */
export type Runner<K extends ScopeKind<object>, T> =
  // With the condition inside the function, the compiler would let a runner pass for one of a kind with fewer inputs.
  K extends ScopeKind<infer Inputs>
    ? <R>(inputs: Inputs, work: (job: T) => R, options?: RunOptions) => Promise<Awaited<R>>
    : never;

/** The method by which an adapter makes a scope a unit of work. Adapters of other copies of the package call it too. */
export const BEGIN_WORK: unique symbol = Symbol.for('tenon-di.begin-work');

/** The method by which an adapter makes `stop()` wait for a request that has no scope yet. */
export const EXPECT_WORK: unique symbol = Symbol.for('tenon-di.expect-work');

/** A unit of work whose steps an adapter takes one by one. */
export interface Work {
  /** Whether the scope has built something with a commit or rollback hook. */
  readonly needsSettling: boolean;
  /** Settles the scope at once. Undefined if there is nothing to commit. A repeat has the same outcome. */
  commit(): Promise<void> | undefined;
  /** Rolls back unless the scope has settled. Undefined if there is nothing to wait for. It never rejects. */
  rollBack(): Promise<void> | undefined;
  /** Rolls back unless the scope has settled, and disposes it. It never rejects. */
  end(): Promise<void>;
}
