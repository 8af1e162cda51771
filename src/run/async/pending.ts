// One set of functions builds both synchronous and async graphs. A function that cannot answer yet returns a Pending in
// place of its value. Only what the check has marked `MAY_WAIT` can do so, so other graphs pay for none of this.

/** Gives a result, throws, or returns a Pending. */
type Handler = (value: unknown) => unknown;

/**
 * A result that is yet to come. Unlike a promise it never unwraps a value, since a service may be a thenable, it cannot
 * go unhandled, and all that follows from it runs in one microtask. Follow it before returning to the event loop.
 */
export class Pending {
  readonly #brand: undefined;
  hasFailed = false;
  outcome: unknown = undefined;
  followers: Pending[] | undefined = undefined;

  constructor(
    public onValue?: Handler,
    public onFailure?: Handler,
    /** How many results it still waits for. The first failure ends the wait. */
    public awaiting = 1,
  ) {}

  /** `instanceof` would run the traps of a service that is a proxy. */
  static is(value: unknown): value is Pending {
    return typeof value === 'object' && value !== null && #brand in value;
  }
}

function attach(leader: Pending, follower: Pending): Pending {
  if (leader.followers === undefined) leader.followers = [follower];
  else leader.followers.push(follower);
  return follower;
}

/** Continues with a handler once `leader` has its result. */
export const after = (leader: Pending, onValue?: Handler, onFailure?: Handler): Pending =>
  attach(leader, new Pending(onValue, onFailure));

/** Continues with `next` once every one of `leaders` has its value. */
export function afterEach(leaders: readonly Pending[], next: Handler): Pending {
  const joint = new Pending(next, undefined, leaders.length);
  for (let i = 0; i < leaders.length; i++) attach(leaders[i]!, joint);
  return joint;
}

/** Continues with a result, now or when it has come. */
export const andThen = (result: unknown, next: Handler): unknown =>
  Pending.is(result) ? after(result, next) : next(result);

/** Hands the leader's result to a follower, and says whether the follower now has its own. */
function advance(follower: Pending, { hasFailed, outcome }: Pending): boolean {
  if (follower.awaiting === 0 || (!hasFailed && --follower.awaiting > 0)) return false;
  const handler = hasFailed ? follower.onFailure : follower.onValue;
  follower.awaiting = 0;
  follower.onValue = follower.onFailure = undefined;
  try {
    follower.outcome = handler === undefined ? outcome : handler(outcome);
    follower.hasFailed = hasFailed && handler === undefined;
  } catch (error) {
    follower.outcome = error;
    follower.hasFailed = true;
  }
  if (follower.outcome === outcome || !Pending.is(follower.outcome)) return true;
  attach(follower.outcome, follower).awaiting = 1;
  return false;
}

/** A queue takes the place of recursion, so that a long chain of waiting services cannot overflow the stack. */
function finish(first: Pending, hasFailed: boolean, outcome: unknown): void {
  first.hasFailed = hasFailed;
  first.outcome = outcome;
  let queue: Pending[] | undefined;
  for (let leader: Pending | undefined = first, taken = 0; leader !== undefined;) {
    const followers: Pending[] = leader.followers ?? [];
    let next: Pending | undefined;
    leader.followers = undefined;
    for (let i = 0; i < followers.length; i++) {
      if (!advance(followers[i]!, leader)) continue;
      // Most chains have no branch, and need no queue.
      if (next === undefined && queue === undefined) next = followers[i];
      else (queue ??= []).push(followers[i]!);
    }
    leader = next ?? queue?.[taken++];
  }
}

export function fromPromise(promise: unknown): Pending {
  const pending = new Pending();
  Promise.resolve(promise).then(
    (value) => finish(pending, false, value),
    (error: unknown) => finish(pending, true, error),
  );
  return pending;
}

export const toPromise = (pending: Pending): Promise<unknown> =>
  new Promise((resolve, reject) => after(pending, resolve, reject));

export const doNothing = (): void => {};

/**
 * Waits for work that another caller began. A promise in between lets this caller go on in its own async context;
 * without it, one request's services would be built under another's AsyncLocalStorage.
 */
export const join = (theirs: Pending): Pending =>
  after(fromPromise(toPromise(after(theirs, doNothing))), () => theirs.outcome);

/** For work whose outcome nobody is left to hear. */
export const ignore = (promise: Promise<unknown>): void => void promise.catch(doNothing);

export const isThenable = (value: unknown): value is PromiseLike<unknown> =>
  typeof (value as PromiseLike<unknown> | undefined)?.then === 'function';
