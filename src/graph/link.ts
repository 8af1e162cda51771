// Turns dependencies into nodes. A worklist takes the place of recursion, so that no graph can overflow the stack.
import { selfBinding } from '../declare/bindings.js';
import { adviceForUnbound } from '../declare/class-facts.js';
import { kindOf, type DepRecord } from '../declare/dependencies.js';
import { codeOf, isClass } from '../declare/keys.js';
import type { Class } from '../declare/types.js';
import type { Complaint } from '../errors/raise.js';
import { bindTheKey, brokenForward, missingBinding, undeclaredKind } from '../errors/wiring.js';
import { check } from './check.js';
import { expandHandle } from './expand-handles.js';
import { expandService, weavingFor } from './expand-services.js';
import { hintsFor } from './hints.js';
import { builtIn, endOf, find, follow, homeOf, lifetimeOf, Unreadable } from './lookup.js';
import { IS_CONSUMER, Node, SCOPED, type NodeKind } from './node.js';
import { Registration, type Site, type Space } from './site.js';

function memoOf(site: Site, space: Space): WeakMap<object, Node> {
  if (!site.nodes.has(space)) site.nodes.set(space, new WeakMap());
  return site.nodes.get(space)!;
}

function kindFor({ inner, suppliers, binding }: Registration): NodeKind {
  return inner ? 'wrap' : suppliers ? 'input' : binding.verb === 'intercept' ? 'advice' : binding.how;
}

/** One linking: it makes the nodes that do not exist yet, then checks them together. */
export class Linker {
  private readonly fresh: Node[] = [];

  add(node: Node): Node {
    this.fresh.push(node);
    return node;
  }

  /** A node without dependencies of its own. */
  leaf(kind: NodeKind, site: Site, data?: unknown, key?: unknown, registration?: Registration): Node {
    const node = this.add(new Node(this, kind, site, site.space, key, 'transient', registration));
    node.data = data;
    return node;
  }

  fault(site: Site, subject: unknown, topic: string, complaint: Complaint): Node {
    const node = this.leaf('fault', site);
    node.fault = { subjects: [subject], topic, explain: () => [complaint] };
    return node;
  }

  dependency(site: Site, space: Space, given: unknown): Node {
    const dep = follow(given);
    if (dep instanceof Unreadable) return this.fault(site, given, 'forward', brokenForward(dep.details));
    const kind = kindOf(dep);
    if (kind === 'value') return this.leaf('constant', site, (dep as DepRecord).inner);
    if (kind === undefined || kind === 'token') {
      const registration = find(site, space, dep);
      return registration ? this.service(site, registration) : this.unbound(site, space, dep);
    }
    const memo = memoOf(site, space);
    let node = memo.get(dep as DepRecord);
    if (!this.canUse(node)) {
      memo.set(dep as DepRecord, (node = this.add(new Node(this, 'handle', site, space))));
      node.handle = kind as Node['handle'];
      node.data = dep;
    }
    return node;
  }

  /** The node of a registration that is asked for at `site`. */
  service(site: Site, registration: Registration): Node {
    const end = registration.inner && endOf(site, registration);
    const lifetime = lifetimeOf(end ? end[0] : registration);
    const home = homeOf(site, lifetime, end ? end[1] : registration.site);
    const { space, binding } = registration;
    const memo = home === registration.site ? undefined : memoOf(home, space);
    const known = memo ? memo.get(registration) : registration.node;
    if (this.canUse(known)) return known;

    const node = this.add(new Node(this, kindFor(registration), home, space, binding.key, lifetime, registration));
    if (memo) memo.set(registration, node);
    else registration.node = node;
    if (lifetime === 'scoped') node.flags = SCOPED;
    else if (typeof lifetime === 'object' && !end && !home.nearest(lifetime)) {
      node.needs = [(node.need = registration.suppliers ?? lifetime)];
      if (!home.kinds.includes(lifetime)) {
        const explain = (): [Complaint] => [undeclaredKind(node.name!, lifetime.name)];
        node.fault = { subjects: [lifetime], topic: 'undeclared', explain };
      }
    }
    return node;
  }

  /** A transient that is made outside the bindings: a factory's product, or the object given to `injectInto`. */
  standalone(kind: 'class' | 'target', site: Site, registration: Registration): Node {
    const { space, binding } = registration;
    const node = this.add(new Node(this, kind, site, space, binding.target, 'transient', registration));
    node.data = 'takes arguments';
    return node;
  }

  /** Links what is still open, checks it, and keeps the sound nodes for later linkings. */
  finish(): void {
    const { fresh } = this;
    for (let i = 0; i < fresh.length; i++) {
      const node = fresh[i]!;
      if (node.handle) expandHandle(this, node);
      else if (node.registration && node.kind !== 'constant' && !node.deps.length) expandService(this, node);
    }
    check(fresh);
  }

  private canUse(node: Node | undefined): node is Node {
    return node !== undefined && (node.draft === undefined || node.draft === this);
  }

  private unbound(site: Site, space: Space, key: unknown): Node {
    const kind = builtIn(key);
    if (kind === 'container') return this.leaf(kind, site, undefined, key);
    if (kind) return Object.assign(this.leaf(kind, site), { flags: IS_CONSUMER });
    if (site.standIn) return this.leaf('constant', site, site.standIn(key, 'key'));
    const node = this.leaf('missing', site, undefined, key);
    node.fault = {
      subjects: [key],
      topic: 'missing',
      explain: (askedAt, consumer) => [
        missingBinding(node.name!, [
          ...(askedAt ? hintsFor(key, askedAt, space, consumer) : []),
          isClass(key) ? adviceForUnbound(key) : bindTheKey(codeOf(key)),
        ]),
      ],
    };
    return node;
  }
}

/** Links whatever `start` asks the linker for. */
export function link<T>(start: (linker: Linker) => T): T {
  const linker = new Linker();
  const result = start(linker);
  linker.finish();
  return result;
}

export const linkDependency = (site: Site, dep: unknown): Node =>
  link((linker) => linker.dependency(site, site.space, dep));

/** The node that injects the members of an existing instance of `type`. */
export function linkTarget(site: Site, type: Class): Node {
  const memo = memoOf(site, site.space);
  const known = memo.get(type);
  if (known && !known.draft) return known;
  const node = link((linker) =>
    linker.standalone('target', site, new Registration(selfBinding(type), site, site.space)),
  );
  memo.set(type, node);
  return node;
}

/** A twin of `node` that depends on the weaving for objects with this prototype alone, if they need any. */
export function linkLateWeaving(node: Node, prototype: object | null): Node | undefined {
  return link((linker) => {
    const weaving = weavingFor(linker, node, prototype);
    if (!weaving) return undefined;
    const twin = new Node(linker, node.kind, node.site, node.space, node.key, node.lifetime, node.registration);
    twin.deps = [weaving];
    return linker.add(twin);
  });
}
