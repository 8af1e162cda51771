// A component that suspends before it has mounted loses its state. What it was waiting for is kept here for its next try.
import type { Container, Dep } from 'tenon-di';
import { Failure } from './failure.js';
import { sameDependency } from './same-dependency.js';

/** The result of one `getAsync`. A transient is in no cache, so this is the only way to it. */
export interface Loaded {
  readonly service: unknown;
  /** The `useId()` of the hook that has it. Only a server keeps that id from one try of a component to the next. */
  borrower: string | undefined;
}

/** The async work for one dependency. */
interface Loads {
  readonly dep: Dep;
  /** The results that no mounted component has, newest first. */
  results: Loaded[];
  failure?: Failure | undefined;
  batch?: Batch | undefined;
}

/** Calls of `getAsync` that run together: one for each component that asked in one render. */
interface Batch {
  readonly calls: Promise<unknown>[];
  /** How many components have asked since the thread was last free. A later render asks for the same ones again. */
  askers: number;
  /** Never rejects. */
  readonly settled: Promise<Failure | undefined>;
}

/** Creates the async services of one container for components, and gives no result to two of them. */
export class Loader {
  private loads: Loads[] = [];

  /** @param onServer A server never throws a render away, so what a component has borrowed stays with it. */
  constructor(
    private readonly container: Container,
    private readonly onServer: boolean,
  ) {}

  /** A result for `dep`, if one is ready. Throws what creating it has just failed with. */
  borrow(dep: Dep, borrower: string): Loaded | undefined {
    const loads = this.find(dep);
    if (!loads) return undefined;
    if (loads.failure && !loads.failure.isForgotten) {
      if (this.onServer) throw loads.failure.error;
      loads.failure.throw();
    }
    const lentTo = (id: string | undefined): Loaded | undefined => loads.results.find((one) => one.borrower === id);
    const loaded = lentTo(borrower) ?? lentTo(undefined);
    if (loaded) loaded.borrower = borrower;
    return loaded;
  }

  /** Called when the component that borrowed `service` has mounted. */
  handOver(dep: Dep, service: unknown): void {
    const loads = this.find(dep);
    if (!loads) return;
    // A cached service is the result of every call in its batch.
    loads.results = loads.results.filter((loaded) => loaded.service !== service);
    if (loads.results.length === 0 && !loads.batch) this.loads = this.loads.filter((other) => other !== loads);
  }

  /** Starts to create `dep`, or joins the work under way. Resolves when `borrow` has an answer. */
  load(dep: Dep): Promise<Failure | undefined> {
    let loads = this.find(dep);
    if (!loads) this.loads.push((loads = { dep, results: [] }));
    const batch = (loads.batch ??= this.startBatch(loads));
    if (batch.askers++ === 0 && !this.onServer) queueMicrotask(() => (batch.askers = 0));
    if (batch.askers > batch.calls.length) {
      const call = this.container.getAsync(dep);
      // The batch looks at the outcome later, which would be too late to prevent an unhandled rejection.
      call.catch(() => {});
      batch.calls.push(call);
    }
    return batch.settled;
  }

  private find(dep: Dep): Loads | undefined {
    return this.loads.find((loads) => sameDependency(loads.dep, dep));
  }

  private startBatch(loads: Loads): Batch {
    const calls: Promise<unknown>[] = [];
    return { calls, askers: 0, settled: Promise.resolve().then(() => this.collect(loads, calls)) };
  }

  private async collect(loads: Loads, calls: readonly Promise<unknown>[]): Promise<Failure | undefined> {
    const results: Loaded[] = [];
    let failure: Failure | undefined;
    // The list may grow meanwhile.
    for (const call of calls) {
      try {
        results.push({ service: await call, borrower: undefined });
      } catch (error) {
        failure ??= new Failure(error, loads.failure);
      }
    }
    loads.results = [...results, ...loads.results];
    loads.failure = failure;
    loads.batch = undefined;
    if (this.onServer) return failure;

    failure?.forgetEventually();
    // React is about to start again, and the render that borrowed these is lost.
    for (const { results } of this.loads) for (const loaded of results) loaded.borrower = undefined;
    return failure;
  }
}
