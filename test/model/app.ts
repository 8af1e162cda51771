// An application and what is done with it, as plain data. The model and the real container both start from this.
//
// A key is a string whose first letter says what it is: C a class, P a class with an assisted parameter, A an abstract
// class that nothing binds, K a token, S a string, Y a symbol, I a token that scope kinds supply. 'K1#a' is named(K1, 'a'),
// and a binding of 'K1#*' is a family.

export type Kind = 'session' | 'request' | 'job';
export type Life = 'transient' | 'singleton' | 'scoped' | Kind;

/** Two nested kinds and an unrelated one. All three supply I2. */
export const kinds: Record<Kind, { inputs: string[]; within?: Kind }> = {
  session: { inputs: ['I0', 'I2'] },
  request: { inputs: ['I1', 'I2'], within: 'session' },
  job: { inputs: ['I2'] },
};
export const isKind = (life: string | undefined): life is Kind => life !== undefined && life in kinds;

export type Dep =
  | { edge: 'direct' | 'optional' | 'all' | 'byName' | 'factory' | 'asyncFactory'; key: string }
  | { edge: 'lazy' | 'lazyProxy' | 'provider' | 'owned'; of: Dep }
  | { edge: 'value' | 'assisted' | 'consumer' | 'container' | 'default' | 'name' };

export type Disposer = 'none' | 'dispose' | 'symbol' | 'asyncSymbol' | 'preDestroy';

export type Wrapper = 'subclass' | 'function' | 'proxy';

export interface ClassSpec {
  injectable: boolean;
  lifetime?: Life;
  deps: Dep[];
  field?: Dep;
  method?: Dep;
  asyncInit: boolean;
  disposer: Disposer;
  /** Whether its work() method carries the aspect. */
  marked: boolean;
  /**
   * Where its dependencies are described, if not in its own list: on an abstract base, or by emitted types. In that
   * case they end in two parameters with defaults: a 'default' edge, whose type is erased, and an 'optional' class.
   * With 'ownDefaults' it has none, and must not be given those of its abstract base.
   */
  described?: 'abstractBase' | 'types' | 'ownDefaults';
  /** What other libraries' decorators return, above and below `@Injectable`. */
  above?: Wrapper;
  below?: Wrapper;
}

export interface Options {
  lifetime?: Life;
  eager?: true;
  init?: 'sync' | 'async';
  dispose?: 'custom' | 'never';
}

export type Target =
  // A `bare` class is listed as itself, with no bind().
  | { to: 'class'; target: string; deps?: Dep[]; options: Options; bare?: boolean }
  | { to: 'factory' | 'asyncFactory'; deps: Dep[]; returns: 'new' | 'first' | 'undefined'; options: Options }
  | { to: 'value'; value: 'thing' | 'undefined'; options: Options }
  | { to: 'alias'; dep: Dep };

export type BindingSpec = {
  part: 'bind' | 'bindDefault' | 'contribute';
  id: string;
  key: string;
  /** Whether it is a family, or one name of one. */
  inFamily?: boolean;
} & Target;
export interface FallbackSpec {
  part: 'fallback';
  id: string;
  keys: string[];
}
export interface WrapSpec {
  part: 'wrap';
  id: string;
  key: string;
  deps: Dep[];
}
export interface InterceptSpec {
  part: 'intercept';
  id: string;
  deps: Dep[];
}
export interface ModuleSpec {
  part: 'module';
  id: string;
  parts: Part[];
  exports?: string[];
}
export type Part = BindingSpec | WrapSpec | InterceptSpec | FallbackSpec | ModuleSpec | { part: 'kind'; kind: Kind };

export interface App {
  classes: Record<string, ClassSpec>;
  root: Part[];
  /** If there are any, the root is a fork with these replacements. */
  replacements: BindingSpec[];
  children: Part[][];
}

/** `at` and `which` count back from the newest container or handle, and wrap around. -1 is the first. */
export type Op =
  | { op: 'get' | 'getAsync'; at: number; dep: Dep }
  | { op: 'has' | 'inject'; at: number; key: string }
  | { op: 'scope'; at: number; kind?: Kind }
  | { op: 'child'; at: number; which: number }
  | { op: 'add' | 'replace'; at: number; parts: Part[] }
  | { op: 'use' | 'useAsync'; which: number }
  | { op: 'verify' | 'start' | 'dispose' | 'disposeNow'; at: number };

export interface Story {
  app: App;
  ops: Op[];
}

export const pick = <T>(list: readonly T[], back: number): T =>
  list[back < 0 ? 0 : list.length - 1 - (back % list.length)]!;
