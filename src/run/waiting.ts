// One set of functions builds both synchronous and async graphs. A function that cannot answer yet returns WAIT and
// leaves a Pending for its caller to take(), so a graph with nothing async in it pays for none of this.

export const WAIT: unique symbol = Symbol();

/** Gives a result, throws, or returns WAIT. */
type Handler = (value: unknown) => unknown;

/**
 * A result that is yet to come. Unlike a promise it never unwraps a value, since a service may be a thenable, it cannot
 * go unhandled, and all that follows from it runs in one microtask. Follow it before returning to the event loop.
 */
export class Pending {
  failed = false;
  value: unknown = undefined;
  followers: Pending[] | undefined = undefined;

  constructor(
    public onValue?: Handler,
    public onError?: Handler,
    /** How many results it still waits for. The first failure ends the wait. */
    public missing = 1,
  ) {}
}

let awaited: Pending | undefined;

export function wait(pending: Pending): typeof WAIT {
  awaited = pending;
  return WAIT;
}

export function take(): Pending {
  const pending = awaited!;
  awaited = undefined;
  return pending;
}

function attach(leader: Pending, follower: Pending): Pending {
  if (leader.followers === undefined) leader.followers = [follower];
  else leader.followers.push(follower);
  return follower;
}

export const follow = (leader: Pending, onValue?: Handler, onError?: Handler): Pending =>
  attach(leader, new Pending(onValue, onError));

/** Continues with a handler once `leader` has its result. */
export const after = (leader: Pending, onValue?: Handler, onError?: Handler): typeof WAIT =>
  wait(follow(leader, onValue, onError));

/** Continues with `next` once every one of `leaders` has its value. */
export function afterEach(leaders: readonly Pending[], next: Handler): typeof WAIT {
  const joint = new Pending(next, undefined, leaders.length);
  for (let i = 0; i < leaders.length; i++) attach(leaders[i]!, joint);
  return wait(joint);
}

/** Continues with a result, now or when it has come. */
export const andThen = (result: unknown, next: Handler): unknown =>
  result === WAIT ? after(take(), next) : next(result);

/** Hands the leader's result to a follower, and says whether the follower now has its own. */
function advance(follower: Pending, { failed, value }: Pending): boolean {
  if (follower.missing === 0 || (!failed && --follower.missing > 0)) return false;
  const handler = failed ? follower.onError : follower.onValue;
  follower.missing = 0;
  follower.onValue = follower.onError = undefined;
  try {
    follower.value = handler === undefined ? value : handler(value);
    follower.failed = failed && handler === undefined;
  } catch (error) {
    follower.value = error;
    follower.failed = true;
  }
  if (follower.value !== WAIT) return true;
  attach(take(), follower).missing = 1;
  return false;
}

/** A queue takes the place of recursion, so that a long chain of waiting services cannot overflow the stack. */
function settle(first: Pending, failed: boolean, value: unknown): void {
  first.failed = failed;
  first.value = value;
  const queue = [first];
  for (const leader of queue) {
    const { followers } = leader;
    leader.followers = undefined;
    if (followers !== undefined) for (const follower of followers) if (advance(follower, leader)) queue.push(follower);
  }
}

export function fromPromise(promise: unknown): Pending {
  const pending = new Pending();
  Promise.resolve(promise).then(
    (value) => settle(pending, false, value),
    (error: unknown) => settle(pending, true, error),
  );
  return pending;
}

export const toPromise = (pending: Pending): Promise<unknown> =>
  new Promise((resolve, reject) => follow(pending, resolve, reject));

/**
 * Waits for work that another caller began. A promise in between lets this caller go on in its own async context;
 * without it, one request's services would be built under another's AsyncLocalStorage.
 */
export const join = (theirs: Pending): typeof WAIT =>
  after(fromPromise(toPromise(follow(theirs, () => {}))), () => theirs.value);

/** For work whose outcome nobody is left to hear. */
export const ignore = (promise: Promise<unknown>): void => void promise.catch(() => {});

export const isThenable = (value: unknown): value is PromiseLike<unknown> =>
  typeof (value as PromiseLike<unknown> | undefined)?.then === 'function';
