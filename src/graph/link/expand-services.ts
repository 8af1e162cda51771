// Finds the dependencies of a node that has a registration.
import { LIFECYCLE_ROLES } from '../../declare/bindings.js';
import { membersOf, type Member } from '../../declare/class-records.js';
import { kindOf, type DepRecord } from '../../declare/dependencies.js';
import { isClass, isFamilyKey, nameOf, type TokenRecord } from '../../declare/keys.js';
import { constructorParameters, memberParameters, type Undescribed } from '../../declare/parameters.js';
import { shared } from '../../declare/shared.js';
import { needsFactory } from '../../errors/wiring.js';
import { builtIn } from '../bindings/lookup.js';
import { hasHook, isAsync, isClassNode } from '../node-facts.js';
import { ASYNC, MAY_WAIT, type ClassNode, type MemberInjection, type Node, type RegisteredNode } from '../node.js';
import { checkHooks } from '../check/hooks.js';
import type { Linker } from './linker.js';
import { addWeaving } from './weaving.js';

/** Whether a dependency asks for `Name`, plainly or as one that it can do without. */
const asksForName = (dep: unknown): boolean =>
  builtIn(['optional', 'whenBound'].includes(kindOf(dep)!) ? (dep as DepRecord).inner : dep) === 'name';

/** A node for each parameter of a function, a constructor or a method, or for a field. */
function linkParameters(linker: Linker, node: RegisteredNode, parameters: readonly unknown[], member?: Member): Node[] {
  const { site, registration } = node;
  const { binding, view, level, position } = registration;
  const inFamily = registration.family ?? isFamilyKey(binding.key);
  // Pushing would reserve room for many more, in an array that lives as long as the container.
  const nodes = new Array<Node>(parameters.length);
  for (let i = 0, argument = 0; i < nodes.length; i++) {
    const dep = parameters[i];
    const kind: string | undefined = kindOf(dep);
    if (kind === 'undescribed') {
      nodes[i] = linker.addFault(site, binding.target, (dep as Undescribed).position, (dep as Undescribed).complaint);
    } else if (kind === 'assisted') {
      nodes[i] =
        node.kind === 'product' && !member
          ? linker.addNode(site, { kind: 'argument', position: argument++ })
          : linker.addFault(site, binding.target, 'assisted', needsFactory(nameOf(binding.target)));
    } else if (kind === 'value' && binding.deps && !member && level > 0 && position >= 0) {
      nodes[i] = linker.addNode(site, { kind: 'childConstant', listedBy: registration, position: i });
    } else if (inFamily && asksForName(dep))
      nodes[i] = linker.addConstant(site, (binding.key as TokenRecord).qualifier);
    else nodes[i] = linker.dependency(site, view, dep);
  }
  return nodes;
}

function expandClass(linker: Linker, node: ClassNode): void {
  const { target } = node;
  if (node.kind !== 'existing') {
    node.deps = linkParameters(linker, node, constructorParameters(target, node.registration.binding.deps));
    node.arity = node.deps.length;
  }
  const members = membersOf(target);
  if (!members.length) return;
  const injections: MemberInjection[] = (node.injections = []);
  for (const member of members) {
    if (member.role !== 'field' && member.role !== 'method') continue;
    const from = node.deps.length;
    node.deps = [...node.deps, ...linkParameters(linker, node, memberParameters(target, member), member)];
    injections.push({ member, from, to: node.deps.length });
  }
  // An object that was made elsewhere is neither started nor stopped by the container.
  if (node.kind !== 'existing') node.members = members;
}

export function expandService(linker: Linker, node: RegisteredNode): void {
  const { binding, wrapped } = node.registration;
  if (isClassNode(node)) expandClass(linker, node);
  else {
    const inner = wrapped ? [linker.service(node.site, wrapped)] : [];
    node.deps = inner.concat(linkParameters(linker, node, binding.deps!));
    node.arity = node.deps.length;
    // A factory for a class returns, as a rule, an instance of it, so that class's hooks can be judged now.
    const isFactory = node.kind === 'factory' || node.kind === 'asyncFactory';
    if (isFactory && isClass(binding.key))
      node.members = membersOf(binding.key).filter(({ role }) => LIFECYCLE_ROLES.includes(role as never));
  }
  if (binding.hooks || node.members.length) checkHooks(node);
  if (binding.init || node.kind === 'asyncFactory' || (node.members.length && hasHook(node, 'init'))) {
    node.flags |= isAsync(node) ? MAY_WAIT | ASYNC : MAY_WAIT;
  }
  if (shared.weaver) addWeaving(linker, node);
}
