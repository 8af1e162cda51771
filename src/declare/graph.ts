// What `graph()` returns.
import type { ErrorCode } from '../errors/container-error.js';

/** Plain JSON. A broken graph still has one: its faults are in `problems`. */
export interface Graph {
  /**
   * `lifetime` is a lifetime, the name of a scope kind, or one of `value`, `input`, `alias`, `external` and `missing`.
   * `place` is a file and line, such as `src/orders.ts:12`, which the build plugin records.
   */
  nodes: { id: string; name: string; lifetime: string; module?: string; place?: string }[];
  /** From consumer to dependency. `kind` is `direct`, `field`, `method`, `alias`, `wrap`, `intercept` or a handle. */
  edges: { from: string; to: string; kind: string }[];
  /** `nodes` holds the ids on the path to the fault or, for a cycle, those of the loop. */
  problems: { code: ErrorCode; message: string; nodes: string[] }[];
}
