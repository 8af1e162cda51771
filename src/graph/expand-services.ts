// Finds the dependencies of a node that has a registration.
import type { Pointcut } from '../declare/aspects.js';
import { isAsyncHook } from '../declare/class-facts.js';
import { classOf, membersOf, withRole, type Member } from '../declare/class-records.js';
import { kindOf } from '../declare/dependencies.js';
import { nameOf } from '../declare/keys.js';
import {
  constructorParameters,
  memberParameters,
  type Parameter,
  type Undescribed,
  type WhenBound,
} from '../declare/parameters.js';
import { isAsyncFunction, shared } from '../declare/shared.js';
import { missingInterceptor, needsFactory } from '../errors/wiring.js';
import { isAbsent } from './expand-handles.js';
import type { Linker } from './link.js';
import { gather } from './lookup.js';
import { ASYNC, MAY_WAIT, type Node, type MemberPlan } from './node.js';
import type { Registration } from './site.js';

/** The dependency at `index` of the binding's own list. A child's constant is read from its container, by that index. */
function listed(linker: Linker, node: Node, index: number): Node {
  const { site, space, registration } = node;
  const dep = registration!.binding.deps![index];
  if (kindOf(dep) !== 'value' || !registration!.site.parent || registration!.index < 0) {
    return linker.dependency(site, space, dep);
  }
  return linker.leaf('constant', site, index, undefined, registration);
}

/** Appends a node for each of a constructor's or method's parameters, or for a field. */
function addParameters(linker: Linker, node: Node, parameters: readonly Parameter[], member?: Member): void {
  const { site, space } = node;
  const { binding } = node.registration!;
  const owner = binding.target!;
  let argument = 0;
  const nodes = parameters.map((dep, i) => {
    const kind: string | undefined = kindOf(dep);
    if (kind === 'undescribed')
      return linker.fault(site, owner, (dep as Undescribed).position, (dep as Undescribed).complaint);
    if (kind === 'whenBound') {
      const { inner, otherwise } = dep as WhenBound;
      return isAbsent(site, space, inner)
        ? linker.leaf('constant', site, otherwise)
        : linker.dependency(site, space, inner);
    }
    if (kind !== 'assisted')
      return binding.deps && !member ? listed(linker, node, i) : linker.dependency(site, space, dep);
    if (node.data && !member) return linker.leaf('argument', site, argument++);
    return linker.fault(site, owner, 'assisted', needsFactory(nameOf(owner)));
  });
  node.deps = node.deps.length ? node.deps.concat(nodes) : nodes;
}

function expandClass(linker: Linker, node: Node, members: readonly Member[]): void {
  const { binding } = node.registration!;
  const target = binding.target!;
  if (node.kind === 'class') {
    addParameters(linker, node, constructorParameters(target, binding.deps));
    node.arity = node.deps.length;
  }
  if (!members.length) return;
  const plans: MemberPlan[] = (node.members = []);
  for (const member of members) {
    if (member.role !== 'field' && member.role !== 'method') continue;
    const start = node.deps.length;
    addParameters(linker, node, memberParameters(target, member), member);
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
  return kind === 'asyncFactory' || isAsyncFunction(init) || hooks.some((hook) => isAsyncHook(target!, hook));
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
