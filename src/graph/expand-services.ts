// Finds the dependencies of a node that has a registration.
import type { Pointcut } from '../declare/aspects.js';
import { classOf, constructorOf, membersOf, withRole, type Member, type Signature } from '../declare/class-records.js';
import { kindOf } from '../declare/dependencies.js';
import { isClass, nameOf } from '../declare/keys.js';
import { isAsyncFunction, shared } from '../declare/shared.js';
import type { Class } from '../declare/types.js';
import type { Complaint } from '../errors/raise.js';
import {
  erasedType,
  missingInterceptor,
  needsFactory,
  noEmittedType,
  shortDeps,
  undescribedBase,
} from '../errors/wiring.js';
import type { Linker } from './link.js';
import { gather } from './lookup.js';
import { ASYNC, MAY_WAIT, type Node, type MemberPlan } from './node.js';
import { positionOf } from './paths.js';
import type { Registration } from './site.js';

/** What compilers emit for a type that is no class. */
const ERASED = new Set<unknown>([Object, String, Number, Boolean, Symbol, BigInt, Function, Array, Promise]);

/** The dependency at `index` of the binding's own list. A child's constant is read from its container, by that index. */
function listed(linker: Linker, node: Node, index: number): Node {
  const { site, space, registration } = node;
  const dep = registration!.binding.deps![index];
  if (kindOf(dep) !== 'value' || !registration!.site.parent || registration!.index < 0) {
    return linker.dependency(site, space, dep);
  }
  return linker.leaf('constant', site, index, undefined, registration);
}

function whyUndescribed(
  owner: Class,
  source: Class,
  position: string,
  { deps, types }: Signature,
  i: number,
): Complaint {
  const name = nameOf(owner);
  if (deps) return shortDeps(name, position);
  if (types && i < types.length) return erasedType(name, position, nameOf(types[i]));
  return source === owner ? noEmittedType(name, position) : undescribedBase(name, position, nameOf(source));
}

/** Appends a node for each of a constructor's or method's parameters, or for a field. */
function addParameters(
  linker: Linker,
  node: Node,
  signature: Signature,
  length: number,
  source: Class,
  member?: Member,
): void {
  const { deps, injected, types } = signature;
  const { site, space } = node;
  const { binding } = node.registration!;
  const owner = binding.target!;
  const count = Math.max(length, deps ? deps.length : Math.max(injected?.length ?? 0, types?.length ?? 0));
  // Pushing would reserve room for many more, in an array that lives as long as the container.
  const nodes = new Array<Node>(count);
  for (let i = 0, argument = 0; i < count; i++) {
    const type = types?.[i];
    const dep = deps ? deps[i] : (injected?.[i] ?? (isClass(type) && !ERASED.has(type) ? type : undefined));
    if (dep === undefined) {
      const position = positionOf(member, i);
      nodes[i] = linker.fault(site, owner, position, whyUndescribed(owner, source, position, signature, i));
    } else if (kindOf(dep) !== 'assisted') {
      nodes[i] = signature === binding ? listed(linker, node, i) : linker.dependency(site, space, dep);
    } else if (node.data && !member) nodes[i] = linker.leaf('argument', site, argument++);
    else nodes[i] = linker.fault(site, owner, 'assisted', needsFactory(nameOf(owner)));
  }
  node.deps = node.deps.length ? node.deps.concat(nodes) : nodes;
}

function expandClass(linker: Linker, node: Node, members: readonly Member[]): void {
  const { binding } = node.registration!;
  const target = binding.target!;
  if (node.kind === 'class') {
    const found = binding.deps ? ([target, binding] as const) : constructorOf(target);
    addParameters(linker, node, found[1], found[0].length, found[0]);
    node.arity = node.deps.length;
  }
  if (!members.length) return;
  const plans: MemberPlan[] = (node.members = []);
  for (const member of members) {
    if (member.role !== 'field' && member.role !== 'method') continue;
    const start = node.deps.length;
    addParameters(linker, node, member, member.length!, target, member);
    plans.push([member, start, node.deps.length]);
  }
  if (node.kind === 'target') return;
  node.hooks = withRole(members, 'init');
  node.destroyers = withRole(members, 'destroy');
}

const interceptorsAround = ({ site, space }: Node): Registration[] => gather(site, space, (each) => each.interceptors);

/** The node that intercepts what `node` hands out, if objects with this prototype need any. */
export function weavingFor(linker: Linker, node: Node, prototype: object | null): Node | undefined {
  const { site } = node;
  const interceptors = interceptorsAround(node);
  const pointcuts = interceptors.map(({ binding }) => binding.key as Pointcut);
  const weave = shared.weaver!(prototype, pointcuts);
  if (weave?.unserved && !site.standIn) {
    const [method, aspect] = weave.unserved;
    const type = classOf(prototype);
    return linker.fault(site, type, 'unserved', missingInterceptor(nameOf(type), nameOf(method), aspect.name));
  }
  if (!weave?.used.length) return undefined;
  const weaving = linker.leaf('weaving', site, weave);
  weaving.deps = weave.used.map((position) => linker.service(site, interceptors[position]!));
  return weaving;
}

/** The prototype of what a node hands out, where linking can know it; else undefined. */
function knownPrototype({ kind, registration }: Node): object | null | undefined {
  const { binding, site } = registration!;
  if (kind === 'class' || kind === 'target') return binding.target!.prototype as object;
  const constant = kind === 'value' && !site.parent && binding.payload;
  return constant && typeof constant === 'object' ? (Object.getPrototypeOf(constant) as object | null) : undefined;
}

/** Whether only the finished object can tell which interceptors apply to it. */
export const weavesLate = ({ kind, registration }: Node): boolean =>
  kind === 'factory' ||
  kind === 'asyncFactory' ||
  kind === 'wrap' ||
  kind === 'input' ||
  (kind === 'value' && registration!.site.parent !== undefined);

/** Whether the node is known to be async in itself, whatever it depends on. */
export function isAsync({ kind, hooks, registration }: Node): boolean {
  if (!registration) return false;
  const { target, init } = registration.binding;
  const methods = target?.prototype as Record<string | symbol, unknown>;
  return (
    kind === 'asyncFactory' ||
    isAsyncFunction(init) ||
    hooks.some((hook) => (hook.access ? hook.isAsync : isAsyncFunction(methods[hook.name!])))
  );
}

export function expandService(linker: Linker, node: Node): void {
  const { binding, inner } = node.registration!;
  const members = node.kind === 'class' || node.kind === 'target' ? membersOf(binding.target!) : undefined;
  if (members) expandClass(linker, node, members);
  else {
    const deps = (node.deps = inner ? [linker.service(node.site, inner)] : []);
    for (let i = 0; i < binding.deps!.length; i++) deps.push(listed(linker, node, i));
    node.arity = deps.length;
  }
  if (binding.init || node.hooks.length || node.kind === 'asyncFactory') {
    node.flags |= isAsync(node) ? MAY_WAIT | ASYNC : MAY_WAIT;
  }
  if (!shared.weaver || (members?.length === 0 && !node.site.interceptsByClass)) return;
  const prototype = knownPrototype(node);
  const weaving = prototype && weavingFor(linker, node, prototype);
  if (weaving) node.deps = [...node.deps, weaving];
  if (weavesLate(node) && interceptorsAround(node).some((each) => each.binding.deps!.length)) node.flags |= MAY_WAIT;
}
