// The plain records that a scope keeps.
import type { Callback } from '../../declare/bindings.js';
import type { Member } from '../../declare/class-records.js';
import type { LifetimeRecord } from '../../declare/scopes.js';
import type { DisposerError } from '../../errors/running.js';
import type { Registration } from '../../graph/bindings/registration.js';
import type { Node } from '../../graph/node.js';

/** Where a scope caches one service. */
export interface Slot {
  /** A position in `ScopeState.slots`, or -1 where such services can come without end, as the names of a family do. */
  readonly slotIndex: number;
  /** Keeps a name's token alive for as long as its instance is cached. */
  readonly service: object;
}

/** The slots of the scopes at one site. They belong to services, not to nodes, so they outlast linking again. */
export interface Layout {
  slotCount: number;
  readonly slotsByService: WeakMap<object, Slot>;
}

/** A binding's option, or a decorated method. */
export type Hook = Callback | Member;

/** Something that was built, as far as putting it in order needs to know. */
export interface Built {
  readonly instance: unknown;
  /** Undefined for a supplied value. */
  readonly node: Node | undefined;
}

/** One call that disposal has to make. */
export interface DisposalEntry extends Built {
  readonly key: unknown;
  /** For a `scope`, the instance is the state of a scope that `owned()` opened. */
  readonly step: 'dispose' | 'rollback' | 'stop' | 'scope';
  /** Without one, the object's own way to be disposed is used. */
  readonly hook: Hook | undefined;
  nextEntry: DisposalEntry | undefined;
}

/** One call of `dispose()`, or a synchronous one that had to give up. */
export interface Disposal {
  disposerErrors: DisposerError[] | undefined;
  isActive: boolean;
}

/** An instance with hooks of one pair: commit and rollback, or start and stop. */
export interface Participant extends Built {
  readonly node: Node;
  /** The commit or start hooks. Undefined if its creation failed, so that it can only be undone. */
  readonly forward: readonly Hook[] | undefined;
  /** The rollback or stop hooks. */
  readonly backward: readonly Hook[];
  /** For start and stop. Only what is `running` is stopped. */
  phase: 'idle' | 'running' | 'stopped';
}

/** A part of the graph whose instances a singleton holds: its own dependencies, or those of a lazy that it has forced. */
export interface Holding {
  readonly holder: Node;
  readonly held: Node;
  /** False if the attempt failed, and so holds nothing. */
  readonly isHeld: () => boolean;
}

/** A binding that a change has overruled or wrapped, and whose instances open scopes may have cached. */
export interface Replaced {
  /** The binding, and the first service on the way from there that has an instance of its own. */
  readonly previous: Registration;
  readonly cachedAs: Registration;
  readonly lifetime: LifetimeRecord;
  /** The level of the container that changed. */
  readonly level: number;
}

export interface Kept extends Replaced {
  readonly slot: Slot;
}

/** A place in the sequence of changes that replace something. It holds nothing, since an idle scope holds all later ones. */
export interface Marker {
  nextMarker?: Marker;
}

/** The time between two calls of `add()` or `replace()` in a tree. */
export interface Era {
  isPast: boolean;
  readonly marker: Marker;
}
