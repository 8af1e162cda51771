// The types of mocks. They are worked out from what `fn` returns, so that no test runner has to be imported.

/** Any function. */
export type Method = (...args: never) => unknown;

type Params<M> = M extends (...args: infer A) => unknown ? A : never;
type Result<M> = M extends (...args: never) => infer R ? R : never;
type Implementation<M> = (...args: Params<M>) => Result<M>;

/** The ways to stub a mock of vitest or Jest, narrowed to the method `M`. */
interface Stubs<M, F> {
  mockImplementation(implementation: Implementation<M>): MockedFunction<M, F>;
  mockImplementationOnce(implementation: Implementation<M>): MockedFunction<M, F>;
  mockReturnValue(value: Result<M>): MockedFunction<M, F>;
  mockReturnValueOnce(value: Result<M>): MockedFunction<M, F>;
  mockResolvedValue(value: Awaited<Result<M>>): MockedFunction<M, F>;
  mockResolvedValueOnce(value: Awaited<Result<M>>): MockedFunction<M, F>;
}

/** The members of a mock's `mock` property, narrowed to `M`. A call is a list of arguments, except in node:test. */
interface Records<M, Context> {
  calls: Context extends { calls: readonly (infer Call)[] }
    ? (Call extends { arguments: unknown } ? Omit<Call, 'arguments'> & { arguments: Params<M> } : Params<M>)[]
    : never;
  mockImplementation(implementation: Implementation<M>): void;
  mockImplementationOnce(implementation: Implementation<M>, onCall?: number): void;
}

/** `Base`, with those of its members that `Narrow` has too taken from there. */
type Narrowed<Base, Narrow> = Omit<Base, keyof Narrow> & Pick<Narrow, keyof Narrow & keyof Base>;

/** The function `M` as a mock of the kind `F`. */
export type MockedFunction<M, F> = M &
  Narrowed<
    F,
    Stubs<M, F> & { mock: F extends { mock: infer Context } ? Narrowed<Context, Records<M, Context>> : never }
  >;

type MockedMembers<T, F> = {
  -readonly [K in keyof T]: 0 extends 1 & T[K]
    ? T[K]
    : NonNullable<T[K]> extends Method
      ? MockedFunction<NonNullable<T[K]>, F>
      : T[K];
};
type MethodNames<T> = { [K in keyof T]-?: NonNullable<T[K]> extends Method ? K : never }[keyof T];

/** Only `T` itself has its private members. It is left out where it can be, since it brings its `readonly` along. */
type UsableAs<Members, T> = { [K in keyof T]: T[K] } extends T ? Members : Members & T;

/**
 * The mock of a `T`, where `F` is the type of the test runner's mock functions. It can be used as a `T`. Its methods
 * are mock functions with their real signatures, and its other properties can be assigned.
 */
export type Mocked<T, F> = T extends Method
  ? MockedFunction<T, F>
  : T extends object
    ? UsableAs<MockedMembers<T & Required<Pick<T, MethodNames<T>>>, F>, T>
    : T;
