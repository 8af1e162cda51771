// Links the interceptors that apply to a service.
import type { Pointcut } from '../../declare/aspects.js';
import { classOf, membersOf } from '../../declare/class-records.js';
import { nameOf } from '../../declare/keys.js';
import { shared } from '../../declare/shared.js';
import { missingInterceptor } from '../../errors/wiring.js';
import { contributionsTo } from '../bindings/lookup.js';
import type { Registration } from '../bindings/registration.js';
import { INTERCEPTORS } from '../bindings/site.js';
import { isClassNode, weavesLate } from '../node-facts.js';
import { MAY_WAIT, type Node, type RegisteredNode } from '../node.js';
import type { Linker } from './linker.js';

const interceptorsAround = ({ site, registration }: RegisteredNode): readonly Registration[] =>
  contributionsTo(site, registration.view, INTERCEPTORS);

const pointcutOf = ({ binding }: Registration): Pointcut => binding.key as Pointcut;

/** The node that intercepts what `node` hands out, if objects with this prototype need any. */
export function weavingFor(linker: Linker, node: RegisteredNode, prototype: object | null): Node | undefined {
  const { site } = node;
  const interceptors = interceptorsAround(node);
  const weave = shared.weaver!(prototype, interceptors.map(pointcutOf));
  if (weave?.unserved && !site.standIn) {
    const [method, aspect] = weave.unserved;
    const type = classOf(prototype);
    return linker.addFault(site, type, 'unserved', missingInterceptor(nameOf(type), nameOf(method), aspect.name));
  }
  if (!weave?.used.length) return undefined;
  const weaving = linker.addNode(site, { kind: 'weaving', weave });
  weaving.deps = weave.used.map((position) => linker.service(site, interceptors[position]!));
  return weaving;
}

/** The prototype of what a node hands out, if linking can know it and anything may apply to it. */
function knownPrototype(node: RegisteredNode): object | null | undefined {
  if (isClassNode(node)) {
    const members = node.kind === 'existing' ? membersOf(node.target) : node.members;
    const mayApply = members.length || interceptorsAround(node).some((each) => pointcutOf(each).of);
    return mayApply ? (node.target.prototype as object) : undefined;
  }
  const constant = node.kind === 'value' && !node.site.level && node.registration.binding.payload;
  return constant && typeof constant === 'object' ? (Object.getPrototypeOf(constant) as object | null) : undefined;
}

/** Makes the weaving the node's last dependency, where that can be decided before the object exists. */
export function addWeaving(linker: Linker, node: RegisteredNode): void {
  const prototype = knownPrototype(node);
  const weaving = prototype && weavingFor(linker, node, prototype);
  if (weaving) node.deps = [...node.deps, weaving];
  // The interceptors that turn out to apply may have async dependencies.
  if (weavesLate(node) && interceptorsAround(node).some((each) => each.binding.deps!.length)) node.flags |= MAY_WAIT;
}
