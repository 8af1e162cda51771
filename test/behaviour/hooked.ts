import { Commit, Injectable, OnStart, OnStop, Rollback, type Dep, type Lifetime } from 'tenon-di';

type Step = 'commit' | 'rollback' | 'start' | 'stop' | 'dispose';
/** What a class does at each step, after writing it in the log. `false` leaves the hook out. */
export type Behaviour = Partial<Record<Step, ((self: any) => unknown) | false>> & { lifetime?: Lifetime };

const decorators = { commit: Commit, rollback: Rollback, start: OnStart, stop: OnStop };

/** Makes `@Injectable` classes whose hooks write lines such as 'commit Tx' into `log`. They keep their `args`. */
export function hooked() {
  const log: string[] = [];
  const declare =
    (steps: Step[], usual: Lifetime) =>
    (name: string, deps: Dep[] = [], behaviour: Behaviour = {}) => {
      class Hooked {
        args: any[];
        constructor(...args: any[]) {
          this.args = args;
        }
      }
      Object.defineProperty(Hooked, 'name', { value: name });
      for (const step of new Set([...steps, ...Object.keys(behaviour)] as (Step | 'lifetime')[])) {
        if (step === 'lifetime' || behaviour[step] === false) continue;
        const act = behaviour[step] as ((self: unknown) => unknown) | undefined;
        const descriptor = {
          value(this: Hooked) {
            log.push(`${step} ${name}`);
            return act?.(this);
          },
        };
        Object.defineProperty(Hooked.prototype, step, descriptor);
        if (step !== 'dispose') decorators[step]()(Hooked.prototype, step, descriptor);
      }
      Injectable({ lifetime: behaviour.lifetime ?? usual, deps })(Hooked as never);
      return Hooked;
    };
  return { log, unit: declare(['commit', 'rollback'], 'scoped'), daemon: declare(['start', 'stop'], 'singleton') };
}

/** A step that only writes its line. */
export const noted = () => {};

/** Whether the promise has yet to settle, once all that can run has run. */
export const isPending = (promise: Promise<unknown>) =>
  Promise.race([
    promise.then(
      () => false,
      () => false,
    ),
    new Promise((resolve) => setImmediate(resolve, true)),
  ]);
