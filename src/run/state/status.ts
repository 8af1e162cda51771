// The bits of `ScopeState.status`.

/** Its disposal has begun. */
export const CLOSED = 1;
/** It has something to dispose or to wait for, here or below, and so its parent knows of it. */
export const ATTACHED = 2;
/** The order in which its entries were made may not be the order of need. */
export const UNORDERED = 4;
/** It has begun to commit or to roll back. */
export const SETTLED = 8;
/** It has built something with a commit or rollback hook. */
export const TRANSACTIONAL = 16;
/** It, or a child, has stop hooks that have not run. */
export const STOPPABLE = 32;
/** It is, or was, a unit of work. */
export const WORKING = 64;
/** One of its disposers is on the call stack. */
export const IN_DISPOSER = 128;
/** `stop()` has run out of time, so its disposal no longer waits for creations and start hooks. */
export const CUT_OFF = 256;
