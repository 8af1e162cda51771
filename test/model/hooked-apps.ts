// Random applications with commit, rollback, start and stop hooks: as plain data, and as real containers.
import fc from 'fast-check';
import * as di from 'tenon-di';

const serviceChoice = fc.record({
  /** Whether it has the hook that commits or starts, and the one that rolls back or stops. */
  forward: fc.nat(3).map(Boolean),
  backward: fc.nat(3).map(Boolean),
  written: fc.constantFrom('decorators', 'options', 'decorators of a result', 'decorators inside a wrap'),
  lifetime: fc.constantFrom('scoped', 'transient', 'job'),
  isAsync: fc.nat(3).map((drawn) => drawn === 3),
  edges: fc.array(fc.record({ to: fc.nat(8), isLazy: fc.boolean() }), { maxLength: 3 }),
});

type ServiceChoice = typeof serviceChoice extends fc.Arbitrary<infer T> ? T : never;
export type Service = Omit<ServiceChoice, 'edges' | 'lifetime'> & {
  name: string;
  lifetime: ServiceChoice['lifetime'] | 'singleton';
  deps: { service: Service; isLazy: boolean }[];
};

/** Each service may depend on those before it. The singletons come first. */
export const hookedApps = fc
  .tuple(
    fc.array(serviceChoice, { maxLength: 4 }),
    fc.array(serviceChoice, { minLength: 1, maxLength: 5, size: 'max' }),
  )
  .map(([singletons, others]) => {
    const services: Service[] = [];
    for (const [at, { edges, ...choice }] of [...singletons, ...others].entries()) {
      const deps = at ? edges.map(({ to, isLazy }) => ({ service: services[at - 1 - (to % at)]!, isLazy })) : [];
      services.push({ ...choice, ...(at < singletons.length && { lifetime: 'singleton' }), name: `S${at}`, deps });
    }
    return services;
  });

export const hookedJobs = fc.array(
  fc.record({
    asks: fc.array(fc.nat(8), { minLength: 1, maxLength: 3 }),
    forcesLazies: fc.boolean(),
    ending: fc.constantFrom('returns', 'returns', 'throws', 'disposes'),
    /** Which of the job's commits throws, if it has that many. */
    failingCommit: fc.nat(5),
  }),
  { minLength: 1, maxLength: 4 },
);
export type JobPlan = (typeof hookedJobs extends fc.Arbitrary<infer T> ? T : never)[number];

export const isSingleton = ({ lifetime }: Service) => lifetime === 'singleton';
export const needs = (consumer: Service, other: Service): boolean =>
  consumer.deps.some(({ service }) => service === other || needs(service, other));
export const askedBy = ({ asks }: JobPlan, services: Service[]) =>
  asks.map((back) => services.at(-1 - (back % services.length))!);

export type Step = 'commit' | 'rollback' | 'start' | 'stop' | 'dispose';
export interface Thing {
  service: Service;
  /** The job that it was built for; -1 for a singleton. */
  job: number;
  args: any[];
  steps: Step[];
}

const decorators = { commit: di.Commit, rollback: di.Rollback, start: di.OnStart, stop: di.OnStop };
const options = { commit: 'commit', rollback: 'rollback', start: 'onStart', stop: 'onStop' };
const Job = di.defineScope('job', { id: 'job id' });

export class HookedWorld {
  readonly things: Thing[] = [];
  readonly events: [Step, Thing][] = [];
  readonly root: di.Container;

  /** `during` is the body of every hook and disposer, and `pause` is what an async creation awaits. */
  constructor(
    private readonly services: Service[],
    codegen: boolean,
    private readonly during: (step: Step, thing: Thing) => unknown,
    private readonly pause: () => Promise<unknown> = async () => {},
  ) {
    // Consumers are listed first, so that the order of the list is never the right one by chance.
    this.root = new di.Container([Job, ...services.flatMap((each) => this.partsFor(each)).reverse()], { codegen });
  }

  /** The things that took this step, in order. */
  took = (step: Step, job: number) =>
    this.events.flatMap(([taken, thing]) => (taken === step && thing.job === job ? [thing] : []));

  /** Runs the job through a runner if its id is odd. Gives 'saved', 'thrown' or the code of the error. */
  async run(id: number, plan: JobPlan): Promise<string> {
    const force = async ({ service, args }: Thing) => {
      for (const [i, { isLazy }] of service.deps.entries()) await force(isLazy ? await args[i].getAsync() : args[i]);
    };
    const work = async (scope: di.Container) => {
      for (const { name } of askedBy(plan, this.services)) {
        const thing = await scope.getAsync<Thing>(name);
        if (plan.forcesLazies) await force(thing);
      }
      await this.pause();
      if (plan.ending === 'disposes') await scope.dispose();
      if (plan.ending === 'throws') throw 'thrown';
      return 'saved';
    };
    try {
      const { root } = this;
      return await (id % 2
        ? root.get(di.runner(Job, di.Container))({ id }, work)
        : root.createScope(Job, { id }).run(work));
    } catch (error) {
      return error instanceof di.ContainerError ? error.code : String(error);
    }
  }

  private partsFor(service: Service): di.Part[] {
    const { name, forward, backward, written, lifetime, isAsync } = service;
    const { things } = this;
    const take = (step: Step, thing: Thing) => {
      thing.steps.push(step);
      this.events.push([step, thing]);
      return this.during(step, thing);
    };
    class Made implements Thing {
      service = service;
      job: number;
      args: any[];
      steps: Step[] = [];
      constructor(...args: any[]) {
        this.job = args.pop();
        this.args = args;
        things.push(this);
      }
      dispose() {
        return take('dispose', this);
      }
    }
    const binding: any = { lifetime: lifetime === 'job' ? Job : lifetime };
    if (isSingleton(service)) binding.eager = !forward || written !== 'options';
    const pair = isSingleton(service) ? (['start', 'stop'] as const) : (['commit', 'rollback'] as const);
    for (const step of pair.filter((_, i) => [forward, backward][i])) {
      const method = {
        value(this: Made) {
          return take(step, this);
        },
      };
      if (written === 'options') binding[options[step]] = (thing: Thing) => take(step, thing);
      else decorators[step]()(Object.defineProperty(Made.prototype, step, method), step, method);
    }
    const deps: any[] = service.deps.map((dep) => (dep.isLazy ? di.lazy(dep.service.name) : dep.service.name));
    deps.push(isSingleton(service) ? di.value(-1) : 'job id');
    const make = (...args: unknown[]) => new Made(...args);
    const binder = di.bind<any>(name);
    if (written === 'options' || written === 'decorators of a result') {
      const makeSlowly = (...args: unknown[]) => this.pause().then(() => make(...args));
      return [isAsync ? binder.toAsyncFactory(deps, makeSlowly, binding) : binder.toFactory(deps, make, binding)];
    }
    const built = binder.toClass(Made, { ...binding, deps, init: isAsync ? this.pause : undefined });
    return written === 'decorators' ? [built] : [built, di.wrap<any, []>(name, [], (inner) => new Proxy(inner, {}))];
  }
}
