// The circumstances of one creation, handed down to its dependencies.
import type { Node } from '../../graph/node.js';
import type { Pending } from '../async/pending.js';

/** Who owns the transients that are built: whoever asked, the container of a singleton, or a scope. */
export const CALLER = 0;
export const SINGLETON = 1;
export const SCOPE = 2;
export type Owner = typeof CALLER | typeof SINGLETON | typeof SCOPE;

/** Async work under way: the creation of a cached service, or a call of `getAsync`. See `tasks.ts`. */
export interface Task {
  readonly node: Node | undefined;
  /** The work that cannot finish before this does; undefined once this has. */
  waiters: Task[] | undefined;
  /**
   * How many calls of `getAsync` are nested here. Success resets it. Failure does not, or a dependency that outlives its
   * consumer could ask for that consumer again without end.
   */
  nesting: number;
  pending: Pending | undefined;
}

export interface Context {
  readonly owner: Owner;
  /** Whether a dependency may answer with a Pending. */
  readonly canWait: boolean;
  /** The work that would be waiting for it. */
  readonly task: Task | undefined;
  /** What `Consumer` resolves to. */
  readonly consumerName: string | undefined;
  /** The singleton that will hold what is built. */
  readonly holder: Node | undefined;
}

export const newContext = (
  owner: Owner,
  holder?: Node,
  canWait = false,
  task?: Task,
  consumerName?: string,
): Context => ({ owner, canWait, task, consumerName, holder });

/** `context` as part of a task. */
export const inTask = ({ owner, holder, consumerName }: Context, task: Task | undefined, canWait: boolean): Context =>
  newContext(owner, holder, canWait, task, consumerName);

/** Most creations need no other context than one of these. */
export const FOR_CALLER = newContext(CALLER);
export const FOR_SCOPE = newContext(SCOPE);
