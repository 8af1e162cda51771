// What the container and the weaver say to each other. The two may come from different copies of the package.
import type { Class } from './types.js';

/** One call of an intercepted method. */
export interface Call<Options> {
  /** The object whose method was called. */
  readonly target: object;
  readonly method: string | symbol;
  readonly args: readonly unknown[];
  /** What the mark was given. */
  readonly options: Options;
  /** Runs the next interceptor or the method, with other arguments if they are given. It may be called again. */
  proceed(args?: readonly unknown[]): unknown;
}

/** Where an interceptor applies: to the marks of an aspect, or to listed methods of a class. */
export interface Pointcut {
  readonly name: string;
  readonly of?: Class;
  readonly methods?: readonly (string | symbol)[];
}

export type Around = (call: Call<unknown>) => unknown;

/** Whether an object may be intercepted in place. Where it may not, or cannot be, a proxy stands in, unless `'always'`. */
export type Alter = boolean | 'always';

/** How the instances of one class are intercepted. */
export interface Weave {
  /** A marked method that no interceptor serves. */
  readonly unserved: readonly [method: string | symbol, aspect: Pointcut] | undefined;
  /** Which of the pointcuts apply, by position. `apply` takes one function for each. */
  readonly used: readonly number[];
  apply(instance: object, arounds: readonly Around[], alter: Alter): object;
}

export interface Weaver {
  (prototype: object | null, pointcuts: readonly Pointcut[]): Weave | undefined;
  /** Raised whenever the weaver learns to find more marks. The first one had none. */
  revision?: number;
}
