// Turns one dependency into a node. The node's own dependencies are found later, by the loop in `link.ts`.
import { adviceForUnbound } from '../../declare/class-facts.js';
import { NONE } from '../../declare/class-records.js';
import { kindOf, type DepRecord, type HandleKind } from '../../declare/dependencies.js';
import { BrokenForward, followForward } from '../../declare/forward.js';
import { codeOf, isClass, isKey, nameOf } from '../../declare/keys.js';
import type { WhenBound } from '../../declare/parameters.js';
import type { LifetimeRecord } from '../../declare/scopes.js';
import type { Complaint } from '../../errors/raise.js';
import { bindTheKey, brokenForward, missingBinding, nameOutsideFamily, undeclaredKind } from '../../errors/wiring.js';
import { builtIn, contributionsTo, delegationChain, findService, findUnwrapped, homeSite } from '../bindings/lookup.js';
import { lifetimeOf, unwrapped, type Registration, type View } from '../bindings/registration.js';
import { clock, isDeclared, nearestOfKind, type Site } from '../bindings/site.js';
import { IS_CONSUMER, SCOPED, DEPENDS_ON_UNBOUND, type Node, type NodeBase, type RegisteredNode } from '../node.js';
import { hintsFor } from './hints.js';
import { cacheOf, isCurrent } from './node-cache.js';

/** What a kind of node carries besides what all have. */
type Details<N = Node> = N extends Node ? Omit<N, keyof NodeBase> & Partial<NodeBase> : never;

/** The handles that are absent when the key inside them is. */
const AROUND_ONE_KEY: unknown[] = ['lazy', 'lazyProxy', 'provider', 'owned', 'current', 'runner'];

/** The key inside a dependency, if it is unbound. */
function absentKey(site: Site, view: View, dep: unknown): unknown {
  while (AROUND_ONE_KEY.includes(kindOf(dep))) dep = (dep as DepRecord).inner;
  const key = followForward(dep);
  const isAbsent =
    isKey(key) && !site.standIn && !findUnwrapped(site, view, key) && (builtIn(key) ?? 'name') === 'name';
  return isAbsent ? key : undefined;
}

function emptyListKey(site: Site, view: View, dep: unknown): unknown {
  const key = kindOf(dep) === 'all' ? absentKey(site, view, (dep as DepRecord).inner) : undefined;
  return key !== undefined && !contributionsTo(site, view, key).length ? key : undefined;
}

function kindOfService({ wrapped, suppliers, binding }: Registration): RegisteredNode['kind'] {
  return wrapped ? 'wrap' : suppliers ? 'input' : binding.verb === 'intercept' ? 'interceptor' : binding.how;
}

/** One linking: it makes the nodes that do not exist yet, and collects them to be expanded and checked together. */
export class Linker {
  readonly fresh: Node[] = [];

  addNode<N extends Node = Node>(site: Site, details: Details): N {
    const node = {
      site,
      lifetime: 'transient',
      key: undefined,
      deps: NONE,
      flags: 0,
      ownNeed: undefined,
      needs: NONE,
      depth: -1,
      fault: undefined,
      cycle: undefined,
      madeBy: this,
      validAt: clock.time,
      ...details,
    } as unknown as N;
    this.fresh.push(node);
    return node;
  }

  /** Spelt out, since most nodes are of these kinds, and building them in two steps slows a cold start. */
  addRegistered(
    site: Site,
    kind: RegisteredNode['kind'],
    registration: Registration,
    lifetime: LifetimeRecord = 'transient',
  ): RegisteredNode {
    const { key, target } = registration.binding;
    const node = {
      site,
      lifetime,
      key: kind === 'product' ? target : key,
      deps: NONE,
      flags: 0,
      ownNeed: undefined,
      needs: NONE,
      depth: -1,
      fault: undefined,
      cycle: undefined,
      madeBy: this,
      validAt: clock.time,
      kind,
      registration,
      arity: 0,
      members: NONE,
      target,
      injections: NONE,
    } as RegisteredNode;
    this.fresh.push(node);
    return node;
  }

  addFault(site: Site, subject: unknown, topic: string, complaint: Complaint): Node {
    return this.addNode(site, { kind: 'fault', fault: { subjects: [subject], topic, explain: () => [complaint] } });
  }

  addConstant(site: Site, constant: unknown): Node {
    return this.addNode(site, { kind: 'constant', constant });
  }

  /** The node for anything that `get()` or a `deps` list accepts. */
  dependency(site: Site, view: View, given: unknown, isAskedDirectly = false): Node {
    const dep = followForward(given);
    if (dep instanceof BrokenForward) return this.addFault(site, given, 'forward', brokenForward(dep.details));
    const kind: string | undefined = kindOf(dep);
    if (kind === undefined || kind === 'token') {
      const registration = findService(site, view, dep);
      return registration ? this.service(site, registration) : this.unbound(site, view, dep);
    }
    const { inner, otherwise } = dep as WhenBound;
    if (kind === 'value') return this.addConstant(site, inner);
    // A composite is left out of its own list, so each consumer needs a node of its own for a list that it builds at once.
    const isShared = isAskedDirectly || !['all', 'optional', 'owned'].includes(kind);
    const cache = isShared ? cacheOf(site, view) : undefined;
    const known = cache?.get(dep as DepRecord);
    if (this.canUse(known)) return known;

    const isDefaulted = kind === 'whenBound';
    const key =
      isDefaulted || kind === 'optional'
        ? (absentKey(site, view, inner) ?? (isDefaulted ? emptyListKey(site, view, inner) : undefined))
        : undefined;
    if (isDefaulted && key === undefined) return this.dependency(site, view, inner);
    const node =
      key === undefined
        ? this.addNode(site, { kind: 'handle', handle: kind as HandleKind, record: dep as DepRecord, view })
        : this.addNode(site, { kind: 'absent', key, otherwise, flags: DEPENDS_ON_UNBOUND });
    cache?.set(dep as DepRecord, node);
    return node;
  }

  /** The node of a registration that is asked for at `site`. */
  service(site: Site, registration: Registration): Node {
    // A wrap lives as long as the service that it leads to, and cannot be cached above any site that binds a link to it.
    const chain = registration.wrapped && delegationChain(site, registration);
    const lifetime = lifetimeOf(chain ? chain.at(-1)! : registration);
    const level = chain ? chain.reduce((deepest, each) => Math.max(deepest, each.level), 0) : registration.level;
    const home = homeSite(site, lifetime, level);
    const cache = cacheOf(home);
    const known = cache.get(registration);
    if (this.canUse(known)) return known;

    const node = this.addRegistered(home, kindOfService(registration), registration, lifetime);
    cache.set(registration, node);
    // A child's default, family or fallback gives way when a parent binds the key.
    const { binding, family } = unwrapped(registration);
    if (family ?? (binding.how === 'external' || (level > 0 && binding.verb === 'default')))
      node.flags = DEPENDS_ON_UNBOUND;
    if (lifetime === 'scoped') node.flags |= SCOPED;
    else if (typeof lifetime === 'object' && !chain && !nearestOfKind(home, lifetime)) {
      node.needs = [(node.ownNeed = registration.suppliers ?? lifetime)];
      if (!isDeclared(home, lifetime)) {
        const explain = (): [Complaint] => [undeclaredKind(nameOf(node.key), lifetime.name)];
        node.fault = { subjects: [lifetime], topic: 'undeclared', explain };
      }
    }
    return node;
  }

  canUse(node: Node | undefined): node is Node {
    return node !== undefined && (node.madeBy === undefined ? isCurrent(node) : node.madeBy === this);
  }

  private unbound(site: Site, view: View, key: unknown): Node {
    const kind = builtIn(key);
    if (kind === 'name') return this.addFault(site, key, 'missing', nameOutsideFamily());
    if (kind) return this.addNode(site, { kind, key, flags: kind === 'consumer' ? IS_CONSUMER : 0 });
    if (site.standIn) return this.addConstant(site, site.standIn(key, 'key'));
    const explain = (askedAt?: Site, consumer?: string): [Complaint] => [
      missingBinding(nameOf(key), [
        ...(askedAt ? hintsFor(key, askedAt, view, consumer) : []),
        isClass(key) ? adviceForUnbound(key) : bindTheKey(codeOf(key)),
      ]),
    ];
    return this.addNode(site, { kind: 'missing', key, fault: { subjects: [key], topic: 'missing', explain } });
  }
}
