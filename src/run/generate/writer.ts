// Writes the source of one function for a hot resolver. For a scoped class that needs a transient and a singleton, it
// amounts to:
//
//   let v1 = s.slots[3];
//   if (v1 === undefined) {
//     s.slots[3] = BUSY;
//     const v2 = new Transient();
//     v1 = s.slots[3] = new Scoped(v2, singleton);
//   } else if (v1 === BUSY) v1 = closure(s, c);
//
// It decides nothing: whatever is not this simple is left to the closures. Classes, instances and closures are passed
// in as constants, so the source holds numbers and fixed text, and never a name or anything else that a user wrote.
// The build does not shorten the property names that occur in this text.
import { ASYNC_DISPOSE, DISPOSE, isObject, shared, STAND_IN } from '../../declare/shared.js';
import { forwards, handleOf, hasHook, isRootSingleton, isService } from '../../graph/node-facts.js';
import type { ClassNode, Node, ServiceNode } from '../../graph/node.js';
import { hasOnlyConstructor } from '../build/builder.js';
import { valueAfterChange } from '../build/dependencies.js';
import { declaresDisposal, takeForDisposal, takeNewForDisposal } from '../build/ownership.js';
import { complete, finishObject } from '../build/stages.js';
import { scopeAt } from '../state/ancestors.js';
import type { Trail } from '../state/failure.js';
import type { Make, Profile, Resolver, ServiceResolver, Tree } from '../state/scope.js';
import { BUSY, store } from '../state/slots.js';
import { tuning } from '../tuning.js';

/** Where the code being written stands: its scope and context as source, and the number of the service being built. */
interface Position {
  readonly scope: string;
  readonly context: string;
  readonly at: number;
}

const INLINED_KINDS: readonly Node['kind'][] = ['class', 'product', 'existing', 'factory', 'wrap'];

export class Writer {
  readonly constants = new Map<unknown, string>();
  /** For each number that the variable `at` can hold: the services being built, innermost first. */
  readonly trails: Trail[] = [undefined];
  statements = '';
  private variableCount = 0;
  private budgetLeft = tuning.budget;
  private readonly inlined = new Set<Resolver>();

  constructor(private readonly tree: Tree) {}

  /** The name under which the code can refer to `value`. */
  refer(value: unknown): string {
    // A Map takes -0 for 0.
    if (Object.is(value, -0)) return '-0';
    if (!this.constants.has(value)) this.constants.set(value, `k${this.constants.size}`);
    return this.constants.get(value)!;
  }

  canInline(resolver: Resolver): boolean {
    const { node, slot, mustCallMake } = resolver;
    if (node.deps.length >= this.budgetLeft || node.cycle || mustCallMake) return false;
    if (handleOf(node) === 'all') return true;
    if (!isService(node) || !INLINED_KINDS.includes(node.kind)) return false;
    if (!slot) return true;
    // A hook may turn out to be async, and only the closures can share a creation that waits.
    const mayWait = node.registration.binding.init ?? hasHook(node, 'init');
    return !mayWait && slot.slotIndex >= 0 && node.lifetime !== 'singleton' && !this.inlined.has(resolver);
  }

  /** Writes the statements that make a resolver's value, and returns the expression that then holds it. */
  writeValue(resolver: Resolver, position: Position): string {
    const { node, slot, make, mustCallMake } = resolver;
    if (resolver.isReady) return this.refer(resolver.readyValue);
    if (!mustCallMake) {
      if (forwards(node)) return this.writeValue(resolver.dependencies[0]!, position);
      if (node.kind === 'argument') return `x[${node.position}]`;
      if (node.kind === 'input' || (node.kind === 'value' && node.site.level > 0))
        return this.writeSupplied(resolver as ServiceResolver, position);
      if (!slot && this.canInline(resolver)) return this.writeCreation(resolver, position);
      const isCached = slot && slot.slotIndex >= 0 && node.kind !== 'value' && !isRootSingleton(node);
      if (isCached) return this.writeCached(resolver as ServiceResolver, position);
    }
    return this.declare(this.callOf(make, position));
  }

  private declare(expression: string): string {
    const name = `v${this.variableCount++}`;
    this.statements += `var ${name}=${expression};\n`;
    return name;
  }

  private invoke(callee: unknown, ...args: (string | number)[]): string {
    return `${this.refer(callee)}(${args.join()})`;
  }

  private callOf(make: Make, { scope, context, at }: Position): string {
    return `(at=${at},${this.invoke(make, scope, context, 'x')})`;
  }

  /** The scope that holds the instance of a cached node. */
  private homeOf({ lifetime, site: { level } }: Node, { scope }: Position): string {
    if (lifetime === 'scoped') return scope;
    return this.declare(`${scope}.opensLevel===${level}?${scope}:${this.invoke(scopeAt, scope, level)}`);
  }

  /** A test for an object that has to be looked at: any but one of the class seen last, if that one needed nothing. */
  private isOfOtherClass(value: string, profile: Profile | undefined): string {
    const harmless = profile && !profile.lateWeaving && !profile.members.length ? profile.prototype : undefined;
    // The `in` shows V8 the object's shape, from which it knows the prototype without a slow call.
    const prototype = `(${this.refer(STAND_IN)} in ${value},${this.invoke(Object.getPrototypeOf, value)})`;
    return `${this.invoke(isObject, value)}&&${prototype}!==${this.refer(harmless)}`;
  }

  /** An input, or a child's value. */
  private writeSupplied(resolver: ServiceResolver, position: Position): string {
    const { node, make, profile } = resolver;
    const [home, index] = [this.homeOf(node, position), node.registration.position];
    const input = this.declare(node.kind === 'input' ? `${home}.slots[${index}]` : `${home}.items[${index}].payload`);
    const isUnknown = `${this.refer(shared)}.weaver&&${this.isOfOtherClass(input, profile)}`;
    this.statements += `if(${isUnknown})${input}=${this.callOf(make, position)};\n`;
    return input;
  }

  private writeCached(resolver: ServiceResolver, position: Position): string {
    const { node, slot, make, innerContext } = resolver;
    const busy = this.refer(BUSY);
    const scope = this.homeOf(node, position);
    const cell = `${scope}.slots[${slot!.slotIndex}]`;
    const content = this.declare(cell);
    if (this.canInline(resolver)) {
      this.inlined.add(resolver);
      this.statements += `if(${content}===undefined){${cell}=${busy};try{\n`;
      const made = this.writeCreation(resolver, { scope, context: this.refer(innerContext), at: position.at });
      const stored = hasOnlyConstructor(node) ? `${cell}=${made}` : this.invoke(store, scope, this.refer(slot), made);
      this.statements += `${content}=${stored}}catch(e){${cell}=undefined;throw e}}else if(`;
    } else this.statements += `if(${content}===undefined||`;
    this.statements += `${content}===${busy})${content}=${this.callOf(make, position)};\n`;
    return content;
  }

  /** Once a dependency has run the user's code, that may have called `add()` or `replace()` and so changed the next. */
  private writeDependencies(resolver: Resolver, position: Position): string {
    const { scope, context, at } = position;
    const start = this.statements.length;
    const values = resolver.dependencies.map((input, index) => {
      if (this.statements.length === start) return this.writeValue(input, position);
      const changed = this.invoke(valueAfterChange, this.refer(resolver), index, scope, context, 'x');
      const name = `v${this.variableCount++}`;
      this.statements += `if(${this.refer(this.tree)}.changeCount!==n){at=${at};var ${name}=${changed}}else{\n`;
      const value = this.writeValue(input, position);
      this.statements += `${name}=${value}}\n`;
      return name;
    });
    return values.join();
  }

  private writeCreation(resolver: Resolver, outer: Position): string {
    const { node } = resolver;
    const { scope, context } = outer;
    const at = isService(node) ? this.trails.push([node, this.trails[outer.at]]) - 1 : outer.at;
    this.budgetLeft -= node.deps.length + 1;
    const values = this.writeDependencies(resolver, { scope, context, at });
    if (!isService(node)) return this.declare(`[${values}]`);

    this.statements += `at=${at};`;
    const self = this.refer(resolver);
    const { level, binding } = (node as ServiceNode).registration;
    if (hasOnlyConstructor(node)) return this.writeInstance(resolver as Resolver<ClassNode>, values, outer);
    if (node.kind !== 'factory' || resolver.mayWait || level > 0 || binding.hooks || node.members.length) {
      return this.declare(this.invoke(complete, self, scope, context, `[${values}]`, 'x'));
    }
    const made = this.declare(this.invoke(binding.payload, values));
    const finished = this.invoke(finishObject, self, scope, context, `[${values}]`, made);
    // What is the caller's needs no owner, but it may have interceptors, or hooks that nothing would call.
    const needsLook = `${this.refer(shared)}.weaver||${this.isOfOtherClass(made, resolver.profile)}`;
    this.statements += `if(${context}.owner||${needsLook})${made}=${finished};\n`;
    return made;
  }

  private writeInstance(resolver: Resolver<ClassNode>, values: string, { scope, context }: Position): string {
    const { node } = resolver;
    const made = this.declare(`new ${this.invoke(node.target, values)}`);
    let owning = this.invoke(takeForDisposal, this.refer(resolver), scope, made);
    if (!declaresDisposal(node)) {
      // Written out for each class, since V8 can then prove that it has none of these and drop the test.
      const disposer = `${made}[${this.refer(ASYNC_DISPOSE)}]??${made}[${this.refer(DISPOSE)}]??${made}.dispose`;
      const isNew = `${this.refer(Object.prototype.isPrototypeOf)}.call(${this.refer(node.target.prototype)},${made})`;
      const owningNew = this.invoke(takeNewForDisposal, scope, made, this.refer(node));
      owning = `try{d=${disposer}}catch{d=0}if(d!==undefined)typeof d==='function'&&${isNew}?${owningNew}:${owning}`;
    }
    this.statements += `if(${context}.owner){${owning}}\n`;
    return made;
  }
}
