// Services that need each other through fields are built as one: all constructors, then all members, then all hooks.
import { fieldCycle } from '../errors/wiring.js';
import type { FieldCycle, Node } from '../graph/node.js';
import { afterAll, blameLater } from './build.js';
import { cached, clear, isRootSingleton, jobInside, peek, store, takeSlot } from './cache.js';
import { failed, Failure } from './failure.js';
import { homeOf, type Frame } from './frame.js';
import { intercepted } from './interception.js';
import type { Job, Make } from './job.js';
import { hold } from './ledger.js';
import { dependencyOf, routineOf, type Routine } from './routine.js';
import { adopt, injectMembers, instantiate, runHooks } from './stages.js';
import { andThen, take, WAIT, type Pending } from './waiting.js';

type Getter = () => unknown;

function blaming<T>(node: Node, run: () => T): T {
  try {
    return run();
  } catch (error) {
    throw failed(error, node);
  }
}

function assemble({ services }: FieldCycle, frame: Frame, getters: readonly Getter[][]): true {
  const job = jobInside(services[0]!);
  const built: { node: Node; routine: Routine; values: unknown[]; made: unknown; instance?: unknown }[] = [];
  let done = false;
  try {
    services.forEach((node, n) =>
      blaming(node, () => {
        const routine = routineOf(node);
        const values = getters[n]!.map((get, i) => (node.memberAt(i) ? undefined : get()));
        const entry: (typeof built)[number] = { node, routine, values, made: instantiate(node, frame, values) };
        built.push(entry);
        entry.instance = store(frame, routine.slot, intercepted(routine, frame, job, values, entry.made));
      }),
    );
    built.forEach(({ node, instance }, n) => {
      const values = getters[n]!.map((get) => get());
      blaming(node, () => injectMembers(node, values, instance));
    });
    for (const { node, instance } of built) {
      blaming(node, () => {
        if (runHooks(node, frame, job, instance) !== WAIT) return;
        hold(frame, take());
        throw new Failure(fieldCycle());
      });
    }
    return (done = true);
  } finally {
    for (const { node, routine, values, made, instance } of built) {
      if (!done) clear(frame, routine.slot);
      else if (isRootSingleton(node)) routine.settle(instance);
      adopt(routine, frame, job, values, made);
    }
  }
}

/** First builds all that the cycle needs from outside, which may be async. The cycle itself never waits. */
function buildCycle(cycle: FieldCycle, frame: Frame, job: Job): unknown {
  const waits: Pending[] = [];
  const getterFor = (node: Node, index: number, dep: Node): Getter => {
    if (dep.cycle === cycle) return () => (peek(frame, routineOf(dep).slot) as [unknown])[0];
    if (cycle.nodes.has(dep)) {
      const parts = dep.deps.map((part) => getterFor(node, index, part));
      return dep.forwards ? parts[0]! : () => parts.map((get) => get());
    }
    const value = blaming(node, () => dependencyOf(node, index, dep).in(frame, job));
    if (value !== WAIT) return () => value;
    blameLater(node);
    const pending = take();
    waits.push(pending);
    return () => pending.value;
  };
  const getters = cycle.services.map((node) => node.deps.map((dep, index) => getterFor(node, index, dep)));
  const finish = (): unknown => assemble(cycle, frame, getters);
  return waits.length ? afterAll(frame, waits, finish) : finish();
}

/** The slot that says whether a cycle as a whole is built. */
const slots = new WeakMap<FieldCycle, number>();

export function cycleMember({ node, slot }: Routine): Make {
  const cycle = node.cycle!;
  if (!slots.has(cycle)) slots.set(cycle, takeSlot(node));
  const ensure = cached(node, slots.get(cycle)!, (frame, job) => buildCycle(cycle, frame, job));
  return (asker, job) => {
    const frame = homeOf(node, asker);
    const held = (): [unknown] | undefined => peek(frame, slot) as [unknown] | undefined;
    return held() ? held()![0] : andThen(ensure(frame, job), () => held()?.[0]);
  };
}
