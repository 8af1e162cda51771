// Compiles a hot routine into one function. For a scoped class that needs a transient and a singleton, it amounts to:
//
//   let v1 = f.slots[3];
//   if (v1 === undefined) {
//     f.slots[3] = BUSY;
//     const v2 = new Transient();
//     v1 = f.slots[3] = new Scoped(v2, singleton);
//   } else if (v1 === BUSY) v1 = closure(f, j);
//
// It decides nothing: whatever is not this simple is left to the closures. Classes, instances and closures are passed
// in as constants, so the source holds numbers and fixed text, and never a name or anything else that a user wrote.
import { shared } from '../declare/shared.js';
import type { Node } from '../graph/node.js';
import { BUSY, isRootSingleton, jobInside, store } from './cache.js';
import { failed, type Trail } from './failure.js';
import { frameAt, type Frame } from './frame.js';
import type { Make } from './job.js';
import { hasOwnDisposal, own } from './ownership.js';
import { isIntercepted } from './profiles.js';
import { dependencyOf, isPlain, namesItself, routineOf, sourceOf, type Routine } from './routine.js';
import { complete, launch } from './stages.js';
import { tuning } from './tuning.js';

/** Where the code being written stands: its frame and job as source, and the number of the service being built. */
interface Place {
  readonly frame: string;
  readonly job: string;
  readonly at: number;
}

class Writer {
  readonly constants = new Map<unknown, string>();
  /** For each number that `at` can hold: the services being built, innermost first. */
  readonly trails: Trail[] = [undefined];
  source = '';
  private variables = 0;
  private budget = tuning.budget;
  private readonly written = new Set<Node>();

  constant(value: unknown): string {
    // A Map takes -0 for 0.
    if (Object.is(value, -0)) return '-0';
    if (!this.constants.has(value)) this.constants.set(value, `k${this.constants.size}`);
    return this.constants.get(value)!;
  }

  canInline(node: Node): boolean {
    const { kind, lifetime, deps, hooks, registration } = node;
    if (deps.length >= this.budget || node.cycle) return false;
    if (node.handle === 'all') return true;
    if (kind !== 'class' && kind !== 'factory' && kind !== 'wrap' && kind !== 'target') return false;
    // A hook may turn out to be async, and only the closures can share a creation that waits.
    const mayWait = hooks.length > 0 || registration!.binding.init;
    return lifetime === 'transient' || !(mayWait || isRootSingleton(node) || this.written.has(node));
  }

  /** Writes the statements that make a node's value, and returns the expression that then holds it. */
  value(dep: Node, place: Place): string {
    const node = sourceOf(dep);
    const routine = routineOf(node);
    if (routine.ready) return this.constant(routine.value);
    if (node.kind === 'argument') return `x[${node.data as number}]`;
    if (node.kind === 'input') return this.input(routine, place);
    if (this.canInline(node) && node.lifetime === 'transient') return this.build(routine, place);
    if (routine.slot < 0 || node.kind === 'value' || isRootSingleton(node))
      return this.declare(this.call(routine.make, place));
    return this.cached(routine, place);
  }

  private declare(expression: string): string {
    const name = `v${this.variables++}`;
    this.source += `let ${name}=${expression};\n`;
    return name;
  }

  private call(make: Make, { frame, job, at }: Place): string {
    return `(at=${at},${this.constant(make)}(${frame},${job},x))`;
  }

  /** The frame that holds the instance of a cached node. */
  private home({ lifetime, site }: Node, { frame }: Place): string {
    if (lifetime === 'scoped') return frame;
    const opener = this.constant(site);
    return this.declare(`${frame}.base.site===${opener}?${frame}.base:${this.constant(frameAt)}(${frame},${opener})`);
  }

  private input(routine: Routine, place: Place): string {
    const { node, make } = routine;
    const held = this.declare(`${this.home(node, place)}.slots[${node.registration!.index}]`);
    const test = `${this.constant(isIntercepted)}(${this.constant(routine)},${held})`;
    this.source += `if(${test})${held}=${this.call(make, place)};\n`;
    return held;
  }

  private cached(routine: Routine, place: Place): string {
    const { node, slot, make } = routine;
    const busy = this.constant(BUSY);
    const frame = this.home(node, place);
    const cell = `${frame}.slots[${slot}]`;
    const held = this.declare(cell);
    if (this.canInline(node)) {
      this.written.add(node);
      this.source += `if(${held}===undefined){${cell}=${busy};try{\n`;
      const made = this.build(routine, { frame, job: this.constant(jobInside(node)), at: place.at });
      const stored = isPlain(node) ? `${cell}=${made}` : `${this.constant(store)}(${frame},${slot},${made})`;
      this.source += `${held}=${stored}}catch(e){${cell}=undefined;throw e}}else if(`;
    } else this.source += `if(${held}===undefined||`;
    this.source += `${held}===${busy})${held}=${this.call(make, place)};\n`;
    return held;
  }

  private build(routine: Routine, outer: Place): string {
    const { node } = routine;
    const { frame, job } = outer;
    const at = node.handle ? outer.at : this.trails.push([node, this.trails[outer.at]]) - 1;
    const place = { frame, job, at };
    this.budget -= node.deps.length + 1;
    const values = node.deps
      .map((dep, i) =>
        namesItself(node, i) ? this.declare(this.call(dependencyOf(node, i).make, place)) : this.value(dep, place),
      )
      .join();
    if (node.handle) return this.declare(`[${values}]`);

    this.source += `at=${at};`;
    // Below a cached service there is always an owner.
    const owns = job === 'j' ? 'j.owner' : 'true';
    const self = this.constant(routine);
    const { site, binding } = node.registration!;
    if (node.kind === 'factory' && !routine.mayWait && !site.parent) {
      const result = this.declare(`${this.constant(binding.payload)}(${values})`);
      const launching = `${this.constant(launch)}(${self},${frame},${job},[${values}],${result})`;
      this.source += `if(${owns}||${this.constant(shared)}.weaver)${result}=${launching};\n`;
      return result;
    }
    if (!isPlain(node)) return this.declare(`${this.constant(complete)}(${self},${frame},${job},[${values}],x)`);
    const made = this.declare(`new ${this.constant(binding.target)}(${values})`);
    const owning = `${this.constant(own)}(${self},${frame},${made},typeof d==='function')`;
    // Written out for each class, since the engine can then prove that it has none of these and drop the test.
    const look = [Symbol.asyncDispose, Symbol.dispose].map((key) => `${made}[${this.constant(key)}]??`).join('');
    const test = `try{d=${look}${made}.dispose}catch{d=0}if(d!==undefined)`;
    this.source += `if(${owns}){${hasOwnDisposal(node) ? '' : test}${owning}}\n`;
    return made;
  }
}

/** Even a caught attempt is reported as a violation of a page's Content Security Policy. */
const inBrowser = (): boolean => 'document' in globalThis || 'WorkerGlobalScope' in globalThis;

let refused = false;
let serial = 0;

/** Generated code for a routine, unless that is forbidden or would gain nothing. */
function generate(routine: Routine, allowed = !inBrowser()): Make | undefined {
  const writer = new Writer();
  if (!allowed || refused || !writer.canInline(sourceOf(routine.node))) return undefined;
  const result = writer.value(routine.node, { frame: 'f', job: 'j', at: 0 });
  const { trails } = writer;
  const blame = writer.constant((error: unknown, at: number): unknown => {
    for (let trail = trails[at]; trail; trail = trail[1]) error = failed(error, trail[0]);
    return error;
  });
  const constants = [...writer.constants.values()].map((name, i) => `${name}=k[${i}]`).join();
  // The serial number keeps the engine from sharing type feedback between functions with the same source.
  const source =
    `"use strict";/*${serial++}*/const ${constants};` +
    `return(f,j,x)=>{let at=0,d;try{\n${writer.source}return ${result}}catch(e){throw ${blame}(e,at)}}`;
  try {
    return (new Function('k', source) as (constants: unknown[]) => Make)([...writer.constants.keys()]);
  } catch (error) {
    refused = !(error instanceof RangeError);
    return undefined;
  }
}

/** Counts a call, until the routine has become a constant or has been compiled. */
export function warm(routine: Routine, frame: Frame): void {
  const source = routineOf(sourceOf(routine.node));
  if (source.ready) routine.settle(source.value);
  if (routine.calls++ < tuning.hotAfter) return;
  routine.calls = -1;
  routine.run = generate(routine, frame.tree.codegen) ?? routine.make;
}
