// Everything that is wrong with a graph, found by walking all of it.
import { isKind, kinds, type Dep, type Kind, type Life } from '../app.js';
import { deeper, suppliers, type Lookup, type Service } from './lookup.js';
import { Place, type Space } from './place.js';

/** `key` is the service at fault, where there is only one. */
export interface Problem {
  code: string;
  key?: string;
}

interface Node {
  service: Service;
  at: Place;
  edges: { to: Node; by: Step; list?: List }[];
}
type Step = 'now' | 'field' | 'owned' | 'later';

/** One `all()`, as one service or interceptor asks for it in one container. */
export interface List {
  dep: Dep & { key: string };
  asker: string | undefined;
  from: Place;
  space: Space;
}

/** Names a service or an interceptor at its position. */
export const askerOf = (id: string, at: Place) => `${id} in ${at.position}`;

interface Walk {
  /** The service or interceptor whose dependency this is. */
  asker?: string;
  /** The list that is being gathered, if any. */
  list?: List;
  from: Place;
  space: Space;
  consumer?: Node;
  by: Step;
  /** The lifetimes of the cached services that would keep what is found, each once, the nearest last. */
  captors: Life[];
  /** The same for those beyond an owned(), whose plain scope does not bring a scope of any kind. */
  holders: Life[];
  /** Whether a scope that is not open may be taken as open, as verify() does. */
  assume: boolean;
}

/** The container that owns a service, or undefined if the scope it needs is not open. */
export function ownerOf({ life, binder }: Service, from: Place): Place | undefined {
  if (life === 'transient') return from;
  if (life === 'singleton') return binder;
  if (life === 'scoped') return from.parent && from;
  const scope = from.nearest(life);
  return scope && deeper(scope, binder);
}

const outlives = (keeper: Life, lives: Life[]) =>
  lives.every((life) => keeper === 'singleton' || (isKind(life) && kinds[life].within === keeper));

const startAt = (from: Place, assume: boolean): Walk => ({
  from,
  space: from.top,
  by: 'now',
  captors: [],
  holders: [],
  assume,
});

function reach(start: Node, ...steps: Step[]): Set<Node> {
  const next = (node: Node) => node.edges.filter(({ by }) => steps.includes(by)).map(({ to }) => to);
  const reached = new Set(next(start));
  for (const node of reached) next(node).forEach((each) => reached.add(each));
  return reached;
}

/** Whether aliases and lazy proxies alone lead back to it, so that there is no object at the end. */
function standsForItself(start: Node): boolean {
  const isSame = (dep: Dep): boolean =>
    dep.edge === 'lazyProxy' ? isSame(dep.of) : ['direct', 'optional'].includes(dep.edge);
  const next = ({ service, edges }: Node) => (service.how === 'alias' && isSame(service.deps[0]!) ? edges : []);
  const reached = new Set(next(start).map(({ to }) => to));
  for (const node of reached) next(node).forEach(({ to }) => reached.add(to));
  return reached.has(start);
}

export class Check {
  private readonly found: Problem[] = [];
  private readonly nodes = new Map<string, Node>();
  private readonly visited = new Set<string>();
  /** The composites that lists have left out. */
  private readonly leftOut: [Service, Place][] = [];
  /** The kinds of legal loop that were met. */
  readonly loops = new Set<string>();

  /** With `keepsComposites`, every list has its plain binding, even where that makes a loop. */
  constructor(
    private readonly lookup: Lookup,
    private readonly keepsComposites = false,
  ) {}

  /** The members of a list. The plain binding is left out if it gathers this very list, and that would be a CYCLE. */
  static membersOf(lookup: Lookup, list: List): Service[] {
    const { dep, from, space } = list;
    const members = lookup.all(dep.key, from, space);
    const plain = list.asker && lookup.find(dep.key, from, space);
    return plain && new Check(lookup, true).include(plain, from, true).loopsThrough(plain, list)
      ? members.slice(1)
      : members;
  }

  /** Whether `plain`, with which the walk began, is in a bad loop that leads through this list. */
  private loopsThrough(plain: Service, { dep, asker }: List): boolean {
    const start = [...this.nodes.values()].find(({ service }) => service.id === plain.id);
    const needs = (node: Node) => reach(node, 'now', 'field', 'owned');
    const loop = [...needs(start!)].filter((node) => needs(node).has(start!));
    const closesIt = ({ to, by, list }: Node['edges'][number]) =>
      by !== 'later' && to === start && list?.dep === dep && list.asker === asker;
    return loop.some(({ edges }) => edges.some(closesIt)) && loop.some((node) => this.inBadLoop(node));
  }

  ask(dep: Dep, from: Place, space = from.top): this {
    this.dep(dep, { ...startAt(from, false), space });
    return this;
  }

  includeDep(dep: Dep, from: Place, space: Space, asker?: string): void {
    this.dep(dep, { ...startAt(from, true), space, asker });
  }

  include(service: Service, from: Place, assume: boolean): this {
    this.service(service, startAt(from, assume));
    return this;
  }

  includeComposites(): this {
    for (const [service, from] of this.leftOut) this.include(service, from, true);
    return this;
  }

  /** The key of each binding that the walk met. */
  keys(): Map<string, string> {
    return new Map([...this.nodes.values()].map(({ service }) => [service.id, service.key]));
  }

  problems(): Problem[] {
    return [...this.nodes.values()].filter((node) => this.inBadLoop(node)).length
      ? [...this.found, { code: 'CYCLE' }]
      : this.found;
  }

  /** Pairs of service ids, the first of which leads to the second by any kind of edge. */
  links(): [string, string][] {
    const nodes = [...this.nodes.values()];
    return nodes.flatMap((node) =>
      [...reach(node, 'now', 'field', 'owned', 'later')].map((to): [string, string] => [
        node.service.id,
        to.service.id,
      ]),
    );
  }

  private inBadLoop(node: Node): boolean {
    if (reach(node, 'now').has(node) || standsForItself(node)) return true;
    const opensScope = ({ to, by }: Node['edges'][number]) =>
      by === 'owned' && (to === node || reach(to, 'now', 'field', 'owned').has(node));
    if (node.edges.some(opensScope)) return true;
    const needed = [...reach(node, 'now', 'field')];
    if (!needed.includes(node)) {
      if (reach(node, 'now', 'field', 'later').has(node)) this.loops.add('loop through a handle');
      return false;
    }
    const loop = needed.filter((other) => other.service.how !== 'alias' && reach(other, 'now', 'field').has(node));
    const legal = loop.every(
      ({ service, at }) => service.life !== 'transient' && service.life === loop[0]!.service.life && at === loop[0]!.at,
    );
    if (!legal || loop.some(({ service }) => service.async)) return true;
    this.loops.add('loop through a field');
    return false;
  }

  private dep(dep: Dep, walk: Walk): void {
    const { from, space } = walk;
    const later: Walk = { ...walk, by: 'later' };
    switch (dep.edge) {
      case 'lazy':
      case 'lazyProxy':
      case 'provider':
        return this.dep(dep.of, later);
      case 'owned': {
        const scope = from.id.endsWith('owned') ? from : new Place(`${from.id} owned`, from);
        return this.dep(dep.of, {
          ...walk,
          from: scope,
          captors: [],
          holders: [...new Set([...walk.holders, ...walk.captors])].sort(),
          by: walk.by === 'later' ? 'later' : 'owned',
        });
      }
      case 'factory':
      case 'asyncFactory':
        return this.service(this.lookup.product(dep.key, from, space), later);
      case 'byName':
        return this.lookup
          .names(dep.key, from, space)
          .forEach((name) => this.dep({ edge: 'direct', key: `${dep.key}#${name}` }, later));
      case 'all': {
        if (!this.lookup.find(dep.key, from, space)) this.dep({ edge: 'optional', key: dep.key }, walk);
        const list = { dep, asker: walk.asker, from, space };
        const everyone = this.lookup.all(dep.key, from, space);
        const members = this.keepsComposites ? everyone : Check.membersOf(this.lookup, list);
        if (members.length < everyone.length) this.leftOut.push([everyone[0]!, from]);
        return members.forEach((service) => this.service(service, { ...walk, list }));
      }
      case 'direct':
      case 'optional': {
        const service = this.lookup.find(dep.key, from, space);
        if (service) return this.service(service, walk);
        const possible = suppliers(dep.key).filter((kind) => from.knows(kind));
        if (possible.length) this.outOfScope(dep.key, possible, walk);
        else if (dep.edge === 'direct') this.found.push({ code: 'MISSING_BINDING', key: dep.key });
      }
    }
  }

  private outOfScope(key: string, lives: Life[], { captors, holders, assume, from }: Walk): void {
    const captive = captors.some((captor) => outlives(captor, lives));
    const neverOpen = lives.every(isKind) && holders.some((holder) => outlives(holder, lives));
    const undeclared = lives.some((life) => isKind(life) && !from.knows(life));
    if (captive) this.found.push({ code: 'CAPTIVE_DEPENDENCY', key });
    if (neverOpen || undeclared || !(assume || captive)) this.found.push({ code: 'NO_SCOPE', key });
  }

  private service(service: Service, walk: Walk): void {
    const { life, key } = service;
    let at = ownerOf(service, walk.from);
    // A scope of a kind that is open around the captor outlasts it, whatever the two kinds are.
    const lacksScope =
      life === 'scoped' ? !at || walk.captors.at(-1) === 'singleton' : !at || (isKind(life) && at.imagined);
    // A wrap lives as long as the service inside it, so that is at fault too.
    if (lacksScope && service.inner) this.service(service.inner, { ...walk, consumer: undefined });
    if (lacksScope && (!service.inner || life === 'scoped')) this.outOfScope(key, [life], walk);
    // The walk goes on as if the scope were open, to find what else is wrong.
    at ??= imagine(walk.from, isKind(life) ? life : undefined);

    const id = `${service.id} in ${this.keepsComposites ? at.position : at.id}`;
    const node = this.nodes.get(id) ?? { service, at, edges: [] };
    this.nodes.set(id, node);
    walk.consumer?.edges.push({ to: node, by: walk.by, list: walk.list });
    const captors = life === 'transient' ? walk.captors : [...walk.captors.filter((each) => each !== life), life];
    const visit = `${id} ${captors} ${walk.holders} ${walk.assume}`;
    if (this.visited.has(visit)) return;
    this.visited.add(visit);

    const below: Walk = { ...walk, from: at, space: service.space, consumer: node, by: 'now', captors };
    Object.assign(below, { asker: askerOf(service.id, at), list: undefined });
    if (service.inner) this.service(service.inner, below);
    for (const dep of service.deps) this.dep(dep, below);
    if (service.field) this.dep(service.field, { ...below, by: 'field' });
    if (service.method) this.dep(service.method, below);
    const interceptors = this.lookup.interceptors(service, at);
    if (service.marked && !interceptors.length) this.found.push({ code: 'MISSING_INTERCEPTOR' });
    for (const { spec, space } of interceptors)
      for (const dep of spec.deps) this.dep(dep, { ...below, space, asker: askerOf(spec.id, at) });
  }
}

function imagine(from: Place, kind: Kind | undefined): Place {
  const within = kind && kinds[kind].within;
  const parent = within && !from.nearest(within) ? imagine(from, within) : from;
  return Object.assign(new Place(`${parent.id} ${kind ?? 'scope'}`, parent, kind), { imagined: true });
}
