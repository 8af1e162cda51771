// Takes a key from the file that declares it to a file that cannot import it. A process may hold several copies of
// both, and each copy of the one must get the key from its own copy of the other.
import { isObject } from '../declare/shared.js';

/**
 * What two files have in common if they were loaded as parts of one program:
 *
 * - in a bundle, an object that each load of the bundle makes anew;
 * - under Node's hooks, the query of their URLs;
 * - nothing, if they were compiled one by one.
 */
export type Home = object | string | undefined;

/** Is thrown for a key that may belong to another copy of the file that asks. */
export class CopiesInDoubt extends ReferenceError {}

/** One load of the file that asks, and the key that goes with it. */
interface Round {
  isAsked?: boolean;
  read?: () => unknown;
  /** Several keys came for it. Either their file was reloaded by itself, or the last belongs to the next round. */
  isReplaced?: boolean;
  next?: Round;
}

/** One key's way to one file, within one home. Hot reload runs the files again there, which starts a new round. */
export class HandOver {
  /** Earlier rounds are held only by their own files, and go with them. */
  #round: Round = {};
  /** Undefined until a key has come. */
  #keyComesFirst: boolean | undefined;
  #haveRoundsOverlapped = false;
  readonly #home: Home;
  readonly #siblings: ReadonlyMap<Home, HandOver>;

  constructor(home: Home, siblings: ReadonlyMap<Home, HandOver>) {
    this.#home = home;
    this.#siblings = siblings;
  }

  /** The file that declares the key has loaded. */
  give(read: () => unknown): void {
    this.#keyComesFirst ??= !this.#round.isAsked;
    if (this.#round.read) {
      if (this.#keyComesFirst && this.#round.isAsked) this.#startRound();
      else this.#round.isReplaced = this.#haveRoundsOverlapped = true;
    }
    this.#round.read = read;
  }

  /** The file that asks has loaded. Returns the function that reads its key. */
  expect(): () => unknown {
    if (this.#round.isAsked) this.#startRound();
    const round = this.#round;
    round.isAsked = true;
    return () => {
      if (this.#isInDoubt(round)) throw new CopiesInDoubt('The key may be that of another copy of the program.');
      return (round.read ?? this.#fromOtherQuery())?.();
    };
  }

  #startRound(): void {
    if (!this.#round.read) this.#haveRoundsOverlapped = true;
    this.#round = this.#round.next = {};
  }

  #isInDoubt({ read, isReplaced, next }: Round): boolean {
    if (!read) return this.#keyComesFirst !== undefined;
    // A home has one current copy of each file. Without one, two programs may be loading side by side.
    if (this.#home === undefined && this.#haveRoundsOverlapped) return true;
    return !!next && (!!isReplaced || !next.isAsked || !next.read);
  }

  /** `import('./child.js?v=2')` loads that one file under a query, and what it imports without. */
  #fromOtherQuery(): Round['read'] {
    if (this.#home !== '') return undefined;
    const unasked = [...this.#siblings].filter(([home, other]) => home && !other.#round.isAsked);
    return unasked.map(([, other]) => other.#round.read).at(-1);
  }
}

type Table = Map<string, Map<Home, HandOver>>;

const inBundles = new WeakMap<object, Table>();
const unbundled: Table = new Map();

/** The hand-over that `id` names in `home`. */
export function handOverIn(home: Home, id: string): HandOver {
  if (isObject(home) && !inBundles.has(home)) inBundles.set(home, new Map());
  const table = isObject(home) ? inBundles.get(home)! : unbundled;
  const byHome = table.get(id) ?? new Map<Home, HandOver>();
  table.set(id, byHome);
  if (!byHome.has(home)) byHome.set(home, new HandOver(home, byHome));
  return byHome.get(home)!;
}
