import { Injectable, type Container, type ContainerError, type Dep, type Lifetime } from 'tenon-di';
import { failure, rejection } from '../support/failure.js';

export { failure, rejection };

export interface Service {
  args: any[];
}
export type ServiceClass = new (...args: any[]) => Service;

function declare(name: string, lifetime: Lifetime, deps: readonly Dep[], target: ServiceClass): ServiceClass {
  Object.defineProperty(target, 'name', { value: name });
  Injectable({ lifetime, deps })(target);
  return target;
}

/** An @Injectable class of that name, which keeps its constructor's arguments in `args`. */
export function service(name: string, lifetime: Lifetime = 'transient', deps: readonly Dep[] = []): ServiceClass {
  return declare(
    name,
    lifetime,
    deps,
    class {
      args: any[];
      constructor(...args: any[]) {
        this.args = args;
      }
    },
  );
}

/** Makes classes like `service` that write their names into `built` and `closed`. */
export function journal() {
  const built: string[] = [];
  const closed: string[] = [];
  const resource = (name: string, lifetime: Lifetime = 'transient', deps: readonly Dep[] = []) =>
    declare(
      name,
      lifetime,
      deps,
      class {
        args: any[];
        constructor(...args: any[]) {
          this.args = args;
          built.push(name);
        }
        dispose() {
          closed.push(name);
        }
      },
    );
  /** A disposable object for a factory to return. */
  const handle = (name: string) => ({ name, dispose: () => void closed.push(name) });
  return { built, closed, resource, handle };
}

/** An error's code and path on one line, as in 'MISSING_BINDING Orders > Db'. */
export const summary = (error: ContainerError) => `${error.code} ${error.path.join(' > ')}`.trim();
export const fault = (action: () => unknown) => summary(failure(action));
export const asyncFault = async (promise: PromiseLike<unknown>) => summary(await rejection(promise));

/** The summaries of the problems that verify() lists. */
export function problems(container: Container, ...roots: Dep[]): string[] {
  const error = failure(() => container.verify(...roots));
  if (error.code !== 'INVALID_GRAPH') throw error;
  return (error.errors as ContainerError[]).map(summary);
}

/** A promise that the test settles by hand. */
export function gate<T = void>() {
  let open!: (value: T) => void;
  let fail!: (reason: unknown) => void;
  const promise = new Promise<T>((resolve, reject) => {
    open = resolve;
    fail = reject;
  });
  return { promise, open, fail };
}

/** Lets every promise callback that can run do so. */
export const settle = () => new Promise<void>((resolve) => setImmediate(resolve));

export const raise = (thrown: unknown): never => {
  throw thrown;
};
