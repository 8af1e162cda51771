// Plays one story on the model and on a real container, and fails at the first difference.
import assert from 'node:assert/strict';
import { ContainerError, type Container } from 'tenon-di';
import { pick, type Op, type Part, type Story } from './app.js';
import type { Handle, OwnedScope, Thing, Value } from './naive/build.js';
import type { Problem } from './naive/check.js';
import { Model, type Outcome } from './naive/model.js';
import type { Place } from './naive/place.js';
import { World, type Hooks, type Made } from './real.js';
import { showOp } from './show.js';

const labels = (things: readonly { label: string }[]) => things.map(({ label }) => label).sort();
const isBuilt = ({ service }: Thing) => service.how !== 'value' && service.how !== 'input';

export class Comparison {
  readonly world: World;
  private readonly model: Model;
  private readonly containers: [Place, Container][] = [];
  private readonly handles: [Handle | OwnedScope, any][] = [];
  /** Model objects and containers, each with the one real counterpart that it may ever have. */
  private readonly twins = new Map<object, unknown>();

  constructor(
    story: Story,
    codegen: boolean,
    private readonly note: (what: string) => void,
    hooks?: Hooks,
  ) {
    this.world = new World(story.app, codegen, hooks);
    this.model = new Model(story.app, note);
  }

  /** Takes the steps one after another. */
  play(ops: Op[]) {
    return this.inRoot(async () => {
      for (const [step, op] of ops.entries()) {
        this.world.trace.push(`> ${showOp(op)}`);
        await this.step(op, `argument ${step}`);
        this.assertSameBuilt();
      }
    });
  }

  /** Begins each step when `turn` says so, without waiting for the others. Only for steps whose order is immaterial. */
  race(ops: Op[], turn: (op: Op) => Promise<unknown>) {
    return this.inRoot(async () => {
      await Promise.all(ops.map((op) => turn(op).then(() => this.step(op, ''))));
      this.assertSameBuilt();
    });
  }

  private async inRoot(act: () => Promise<void>) {
    await this.open(this.model.root(), () => this.world.root());
    if (!this.containers.length) return;
    await act();
    await this.dispose(...this.containers[0]!);
    assert.deepEqual(this.world.violations, []);
  }

  private assertSameBuilt() {
    const built = this.world.made.filter(({ supplied }) => !supplied);
    assert.deepEqual(labels(built), labels(this.model.things.filter(isBuilt)), 'objects built');
  }

  private async step(op: Op, argument: string) {
    if (!('at' in op))
      return this.handles.length
        ? this.use(...pick(this.handles, op.which), op.op === 'useAsync', argument)
        : undefined;
    const { model, world } = this;
    const [place, container] = pick(this.containers, op.at);
    const id = String(this.containers.length);
    assert.equal(container.disposed, place.disposed, 'disposed');
    switch (op.op) {
      case 'scope':
        return this.open(model.scope(place, id, op.kind), () => world.scope(container, id, op.kind));
      case 'child':
        return this.open(model.child(place, id, op.which), () => world.child(container, id, op.which));
      case 'get':
        return this.expect(model.get(place, op.dep, false), () => [container.get(world.dep(op.dep))]);
      case 'getAsync':
        return this.expect(model.get(place, op.dep, true), () => boxed(container.getAsync(world.dep(op.dep))));
      case 'add':
      case 'replace':
        return this.change(place, op.op, op.parts);
      case 'has':
        return place.disposed || assert.equal(container.has(world.key(op.key)), model.has(place, op.key), 'has');
      case 'inject':
        return this.expect(model.injectInto(place, op.key), () => [world.injectInto(container, op.key)]);
      case 'dispose':
        return place.parent && this.dispose(place, container);
      case 'disposeNow':
        return place.parent && this.dispose(place, container, true);
      default:
        return place.disposed || this.verify(place, container, op.op);
    }
  }

  private async open(outcome: Outcome<Place>, act: () => Container) {
    if ('problems' in outcome) return this.expectFailure(outcome.problems, act);
    this.containers.push([outcome.result, act()]);
    this.pair(...this.containers.at(-1)!);
  }

  /** Changes the nearest root or child. Where the manual leaves the outcome open, the model follows the container. */
  private async change(from: Place, call: 'add' | 'replace', parts: Part[]) {
    const place = from.chain.find(({ layers }) => layers.length)!;
    const [, container] = this.containers.find(([each]) => each === place)!;
    const act = () => this.world.change(container, place.id, call, parts);
    const plan = this.model.planChange(place, call, parts);
    if (!plan) return;
    if ('problems' in plan) return this.expectFailure(plan.problems, act);
    try {
      act();
    } catch (error) {
      if (plan.result.mayBeRefused && (error as ContainerError).code === 'STALE_SINGLETON') return;
      throw error;
    }
    plan.result.apply();
    this.note(`${call} in ${place.parent ? 'a child' : 'the root'}`);
  }

  private async verify(place: Place, container: Container, op: 'verify' | 'start') {
    const problems = this.model.verify(place);
    if (!problems.length) {
      this.note('verify passed');
      if (op === 'start') this.model.start(place);
      return container[op]();
    }
    const error = await this.failureOf(() => container.verify(), problems);
    assert.equal(error.code, 'INVALID_GRAPH');
    const reported = error.errors as ContainerError[];
    for (const each of reported) this.assertAmong(problems, each);
    for (const { code, message, path } of reported) {
      // Two bindings of one key may have the same fault, in the same words.
      const allowed = code === 'MISSING_BINDING' ? 1 : Math.max(...path.map((name) => this.namesakes(name)));
      assert.ok(reported.filter((other) => other.message === message).length <= allowed, 'a problem is listed twice');
    }
    for (const { key } of problems.filter(({ code }) => code === 'MISSING_BINDING')) {
      assert.ok(
        reported.some(({ path }) => path.at(-1) === this.world.nameOf(key!)),
        `verify left out the missing ${key}`,
      );
    }
    this.note('verify failed');
  }

  private async use(handle: Handle | OwnedScope, real: any, preferAsync: boolean, argument: string) {
    if (handle.is === 'owned') return this.dispose(handle.scope, real);
    const { is, dep } = handle;
    const async = is === 'asyncFactory' || (preferAsync && (is === 'lazy' || is === 'provider'));
    const outcome = this.model.use(handle, async, argument);
    const args = 'key' in dep && dep.key.startsWith('P') ? [argument] : [];
    if (is === 'lazyProxy' && 'result' in outcome && outcome.result.is !== 'thing') {
      // The read passes through each proxy that stands for another.
      for (let next = outcome; 'result' in next && next.result.is === 'lazyProxy';) {
        next = this.model.use(next.result, false, argument) as typeof outcome;
      }
      // There is no self() to call, and perhaps no object at all, but the attempt resolves it.
      try {
        void real.self;
      } catch (error) {
        assert.ok(error instanceof ContainerError, error as Error);
      }
      return;
    }
    const call = () =>
      is === 'lazyProxy'
        ? real.self()
        : typeof real === 'function'
          ? real(...args)
          : real[async ? 'getAsync' : 'get']();
    return this.expect(outcome, () => (async ? boxed(call()) : [call()]));
  }

  private async dispose(place: Place, real: Container, sync = false) {
    const due = this.model.dispose(place);
    const before = this.world.disposed.length;
    if (sync && due.some(({ service }) => service.slow)) {
      await this.expectFailure([{ code: 'ASYNC_REQUIRED' }], () => real[Symbol.dispose]());
      this.note('disposal had to wait');
      await real.dispose();
    } else await (sync ? real[Symbol.dispose]() : real.dispose());
    assert.equal(this.world.overlappingDisposers, 0, 'disposers that began while another was running');
    const disposed = this.world.disposed.slice(before);
    assert.deepEqual(labels(disposed), labels(due), 'objects disposed');
    const known = due.filter((thing) => this.twins.has(thing));
    const turn = (thing: Thing) => disposed.indexOf(this.twins.get(thing) as Made);
    for (const first of known) {
      assert.notEqual(turn(first), -1, `the wrong ${first.label} was disposed`);
      for (const second of known.filter((other) => this.model.precedes(first, other))) {
        assert.ok(turn(first) < turn(second), `${second.label} was disposed before its consumer ${first.label}`);
        this.note('disposed in order');
      }
    }
  }

  /** Results travel in an array, so that `await` never looks at a lazy proxy. */
  private async expect(outcome: Outcome<Value>, act: () => unknown[] | Promise<unknown[]>) {
    if ('problems' in outcome) return this.expectFailure(outcome.problems, act);
    const [real] = await act();
    this.match(outcome.result, real);
  }

  private async expectFailure(problems: Problem[], act: () => unknown) {
    const error = await this.failureOf(act, problems);
    this.assertAmong(problems, error);
    this.note(error.code);
  }

  private async failureOf(act: () => unknown, problems: Problem[]): Promise<ContainerError> {
    try {
      await act();
    } catch (error) {
      if (!(error instanceof ContainerError)) throw error;
      this.world.trace.push(`${error.code} [${error.path}] ${error.message}`);
      return error;
    }
    assert.fail(`nothing was thrown, but the model has ${JSON.stringify(problems)}`);
  }

  private assertAmong(problems: Problem[], error: ContainerError) {
    const fits = ({ code, key }: Problem) =>
      code === error.code && (!key || error.path.at(-1)!.includes(this.world.nameOf(key)));
    assert.ok(
      problems.some(fits),
      `the model has ${JSON.stringify(problems)}, not ${error.code} [${error.path}]: ${error.message}`,
    );
  }

  private namesakes = (name: string): number =>
    this.model
      .keysOfServices()
      .filter((key) => [this.world.nameOf(key), `wrap(${this.world.nameOf(key)})`].includes(name)).length;

  /** Records that two objects correspond, and says whether that is news. */
  private pair(model: object, real: unknown): boolean {
    const name = 'label' in model ? model.label : 'a container';
    if (this.twins.has(model))
      return (assert.ok(this.twins.get(model) === real, `${name} should have been shared`), false);
    assert.ok(![...this.twins.values()].includes(real), `${name} should not have been shared`);
    this.twins.set(model, real);
    return true;
  }

  private matchAll(values: Value[], reals: unknown[]) {
    assert.equal(reals.length, values.length, 'number of items');
    values.forEach((value, at) => this.match(value, reals[at]));
  }

  private match(value: Value, real: any): void {
    switch (value.is) {
      case 'constant':
        return assert.equal(real, value.value);
      case 'name':
        return assert.equal(real, value.key && this.world.nameOf(value.key), 'Consumer');
      case 'container':
        return void this.pair(value.place, real);
      case 'list':
        return this.matchAll(value.items, real);
      case 'map':
        assert.deepEqual(
          [...real.keys()].sort(),
          value.items.map(([name]) => name),
        );
        return value.items.forEach(([name, item]) => this.match(item, real.get(name)));
      case 'thing': {
        if (value.sameAs) return this.match(value.sameAs, real);
        assert.equal(real?.label, value.label);
        if (!this.pair(value, real)) return;
        assert.equal(real.unfinished, 0, `${value.label} is not ready`);
        this.matchAll(value.args, real.args);
        if (value.field) this.match(value.field, real.field);
        if (value.method) this.match(value.method, real.method);
        const calls = (real as Made).work();
        assert.deepEqual(
          calls.map(({ label }) => label),
          value.intercepted.map(({ label }) => label),
          'interceptors',
        );
        return value.intercepted.forEach(({ args }, at) => this.matchAll(args, calls[at]!.args));
      }
      default:
        if (!this.handles.some(([known]) => known === value)) this.handles.push([value, real]);
        if (value.is === 'owned') this.match(value.value, real.value);
    }
  }
}

const boxed = (promise: Promise<unknown>) => promise.then((result) => [result]);

/** Returns the trace of the real run. `note` hears of each interesting thing that the story reached. */
export async function compare(
  story: Story,
  codegen: boolean,
  note: (what: string) => void = () => {},
): Promise<string[]> {
  const comparison = new Comparison(story, codegen, note);
  try {
    await comparison.play(story.ops);
  } catch (cause) {
    const trace = comparison.world.trace.map((line) => line.split('\n')[0]).join('\n');
    throw new Error(`With codegen ${codegen}: ${(cause as Error).message}\n\nafter\n${trace}`, { cause });
  }
  return comparison.world.trace;
}
