/** Not public. The tests lower `hotAfter` to make generated code run from the first call. */
export const tuning = {
  /** How often a key is looked up before it gets a route. A class that is made per request should never get one. */
  routeAfter: 4,
  /** How many times a service is asked for before code is generated for it. */
  hotAfter: 256,
  /** How many dependencies one generated function may hold. The rest is left to closures. */
  budget: 256,
};
