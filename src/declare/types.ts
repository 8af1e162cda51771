// The public types of keys and dependencies, and the machinery that checks one against the other.
// Brands are string keys, not unique symbols, so that the types of two builds or two copies accept each other.

/** A class, abstract or not, whose instances are `T`. */
export type Class<T = unknown> = abstract new (...args: never) => T;

/** A class whose constructor is protected or private. It can be a key, but the container cannot build it. */
export interface ClosedClass<T> extends NewableFunction {
  readonly prototype: T;
}

/** What `lazy()`, `provider()`, `all()` and their kin return. They nest: `provider(owned(Job))`. */
export interface Injection<T> {
  readonly '~yields': () => T;
}

/** A key for something that is not a class, such as an interface or a setting. Made by `token()` and `named()`. */
export interface Token<T> extends Injection<T> {
  readonly name: string;
}

/** What a binding is filed under. Keys are compared by identity. */
export type Key<T = unknown> = Class<T> | ClosedClass<T> | Token<T> | string | symbol;

/** Accepted by `@Inject`, by every `deps` list and by `get()`. An arrow function is a forward reference. */
export type Dep<T = unknown> = Key<T> | Injection<T> | (() => Key<T>);

/** The type of what the dependency `D` resolves to. */
export type Resolved<D> = [D] extends [string | symbol] ? unknown : Yielded<D>;

/** Strings and symbols add nothing here, so that a variable of type `Key<T>` or `Dep<T>` resolves to `T`. */
type Yielded<D> =
  D extends Class<infer T>
    ? T
    : D extends Injection<infer T>
      ? T
      : D extends () => infer K
        ? Resolved<K>
        : D extends ClosedClass<infer T>
          ? T
          : D extends string | symbol
            ? never
            : unknown;

/**
 * Like `Resolved`, but a generic class leaves its type arguments open. The key is the same for all of them, so only the
 * consumer can say which it means: `lazy(Cache)` fits a `Lazy<Cache<number>>`.
 */
export type Supplied<D> =
  unknown extends OpenInstance<D>
    ? Resolved<D>
    : [OpenInstance<D>] extends [infer Open extends Resolved<D>]
      ? Open
      : Resolved<D>;

/** A class's `prototype` has `any` for each type argument. For all that is not a class as written, this is `unknown`. */
type OpenInstance<D> = [D] extends [Class & { prototype: infer Open }]
  ? 0 extends 1 & Open
    ? unknown
    : Open
  : [D] extends [() => infer K]
    ? OpenInstance<K>
    : unknown;

/** Resolves its service on first use and remembers it. */
export interface Lazy<T> {
  get(): T;
  getAsync(): Promise<Awaited<T>>;
}

/** Resolves its service on each call. */
export interface Provider<T> {
  get(): T;
  getAsync(): Promise<Awaited<T>>;
}

/** A service in a scope of its own, which its holder disposes. */
export interface Owned<T> extends AsyncDisposable {
  readonly value: T;
  dispose(): Promise<void>;
}

/** The type of a constructor parameter that the caller of a factory supplies. It can be used as a plain `T`. */
export type AssistedType<T> = (T & { readonly '~assisted'?: [T] }) | Extract<T, null | undefined>;

/** What `assisted()` returns: the place of a caller's argument in a `deps` list. */
export interface AssistedSlot extends Injection<never> {
  readonly '~assisted': true;
}

/** What `factory(C)` injects: it takes the `Assisted` parameters of `C` and builds a new instance. */
export type Factory<C extends Class> = (...args: MarkedArgs<Params<C>>) => Supplied<C>;

/** What `asyncFactory(C)` injects: a `Factory` that waits for async dependencies and init hooks. */
export type AsyncFactory<C extends Class> = (...args: MarkedArgs<Params<C>>) => Promise<Awaited<Supplied<C>>>;

export type Params<C> = C extends abstract new (...args: infer A) => unknown
  ? [A] extends [never]
    ? unknown[]
    : A
  : never;
export type DepsFor<A extends readonly unknown[]> = { readonly [I in keyof A]: Dep<A[I]> };
export type ResolvedAll<D extends readonly unknown[]> = { -readonly [I in keyof D]: Supplied<D[I]> };
export type MemberDecorator = (target: unknown, keyOrContext?: unknown, descriptor?: unknown) => void;

/** Appears in a compiler error when a dependency does not fit its parameter or field. */
export interface Mismatch<Injected, Declared> {
  injected: Injected;
  doesNotFit: Declared;
}

/** Appears in a compiler error when only one of a `deps` entry and its parameter is assisted. */
export interface AssistedNeedsBoth<InDeps, Parameter> {
  inDeps: InDeps;
  parameterType: Parameter;
}

/** `unknown` if `D` can be injected as `Declared`. Strings and symbols carry no type, so they always can. */
export type Fits<D, Declared> = [D] extends [string | symbol]
  ? unknown
  : [Resolved<D>] extends [Declared]
    ? unknown
    : [D] extends [Class<Declared> | (() => Class<Declared>)] // A generic class, for some type arguments.
      ? unknown
      : Mismatch<Resolved<D>, Declared>;

/** An unbound `optional()` leaves a field's initial value alone, so the field need not allow `undefined`. */
export type FitsField<D, Declared> =
  Fits<D, Declared | undefined> extends Mismatch<infer Injected, unknown> ? Mismatch<Injected, Declared> : unknown;

/** `unknown` if a decorator's `deps` list `D` describes the parameters `A`. */
export type Describes<D, A extends readonly unknown[]> = D extends readonly unknown[]
  ? [A] extends [never]
    ? unknown
    : D extends DepsFor<A>
      ? AssistedAgree<D, A>
      : Mismatch<ResolvedAll<D>, A>
  : unknown;

type AssistedAgree<D, A> = D extends readonly [infer Slot, ...infer Slots]
  ? A extends readonly [(infer H)?, ...infer Rest]
    ? (0 extends 1 & Slot ? IsMarked<H> : Slot extends AssistedSlot ? true : false) extends IsMarked<H>
      ? AssistedAgree<Slots, Rest>
      : AssistedNeedsBoth<Slot extends AssistedSlot ? 'assisted()' : Resolved<Slot>, H>
    : unknown
  : unknown;

/** The declared keys alone: an index signature would otherwise look like the mark. */
type DeclaredKeys<T> = keyof { [K in keyof T as string extends K ? never : K]: 0 };
type HasMark<T> = T extends unknown ? ('~assisted' extends DeclaredKeys<T & object> ? true : false) : never;
type IsMarked<H> = 0 extends 1 & H
  ? false
  : [H] extends [null | undefined]
    ? false
    : '~assisted' extends keyof NonNullable<H>
      ? string extends keyof NonNullable<H>
        ? HasMark<NonNullable<H>>
        : true
      : false;
type Unmarked<H> = NonNullable<H> extends { readonly '~assisted'?: [infer T] } ? T : never;

export type MarkedArgs<A> = A extends readonly [infer H, ...infer Rest]
  ? IsMarked<H> extends true
    ? [Unmarked<H>, ...MarkedArgs<Rest>]
    : MarkedArgs<Rest>
  : '0' extends keyof A
    ? A extends readonly [(infer H)?, ...infer Rest]
      ? IsMarked<H> extends true
        ? [Unmarked<H>?, ...MarkedArgs<Rest>]
        : MarkedArgs<Rest>
      : []
    : [];

type Plain<H> = IsMarked<H> extends true ? Unmarked<H> : H;

export type SlotArgs<A, D> = D extends readonly [infer Slot, ...infer Slots]
  ? A extends readonly [infer H, ...infer Rest]
    ? Slot extends AssistedSlot
      ? [Plain<H>, ...SlotArgs<Rest, Slots>]
      : SlotArgs<Rest, Slots>
    : A extends readonly [(infer H)?, ...infer Rest]
      ? Slot extends AssistedSlot
        ? [Plain<H>?, ...SlotArgs<Rest, Slots>]
        : SlotArgs<Rest, Slots>
      : []
  : [];
