// What a sound graph yields: which objects are made, what each is given, and who owns it.
import type { Dep } from '../app.js';
import { askerOf, Check, ownerOf } from './check.js';
import type { Lookup, Service } from './lookup.js';
import { Place, type Kept, type Space } from './place.js';

export interface Thing {
  is: 'thing';
  label: string;
  service: Service;
  args: Value[];
  field?: Value;
  method?: Value;
  intercepted: { label: string; args: Value[] }[];
  /** The container that must dispose it, if any. */
  owner?: Place;
  /** The container that it was built in, and the objects that it was given. */
  at: Place;
  holds: Thing[];
  /** The questions whose answers decided its wiring, each with the answer that it got. */
  wiring: { ask: () => string; answer: string }[];
  /** What its factory passed along instead. Only a loop through a field hands a thing out before that is known. */
  sameAs?: Value;
}
export interface Handle {
  is: 'lazy' | 'lazyProxy' | 'provider' | 'factory' | 'asyncFactory';
  dep: Dep;
  site: Site;
  results: Value[];
}
export interface OwnedScope {
  is: 'owned';
  scope: Place;
  value: Value;
  /** The ids of the services that its dependency leads to, whether or not its value holds them. */
  services: string[];
}
export type Value =
  | Thing
  | Handle
  | OwnedScope
  | { is: 'list'; items: Value[] }
  | { is: 'map'; items: [string, Value][] }
  | { is: 'container'; place: Place }
  | { is: 'name'; key: string | undefined }
  | { is: 'constant'; value: unknown };

/** The spot at which a dependency is asked for. */
export interface Site {
  from: Place;
  space: Space;
  /** Who owns a transient made here; undefined for the caller. */
  keeper: Place | undefined;
  /** Who owns one made by a provider or factory. */
  repeatKeeper: Place | undefined;
  /** The service being built, and the one that it is being built for. */
  building?: string;
  consumer?: string;
  assisted?: string;
  /** The service or interceptor that lists the dependency. */
  asker?: string;
  /** The object that will hold what is found. */
  holder?: Thing;
  /** The container whose binding lists the dependency. Each container's constants are its own. */
  author?: Place;
}

export function siteOf(from: Place): Site {
  const keeper = from.parent && from;
  return { from, space: from.top, keeper, repeatKeeper: keeper };
}

const constant = (value: unknown): Value => ({ is: 'constant', value });

const wire = ({ holder }: Site, ask: () => unknown) =>
  holder?.wiring.push({ ask: () => String(ask()), answer: String(ask()) });

export const innermost = (service: Service): Service => (service.inner ? innermost(service.inner) : service);

/** The instance that a scope around `from` had before the key of `service` was replaced. */
function keptFor(service: Service, from: Place): Kept | undefined {
  const isInside = (place: Place, outer: Place) => place.chain.includes(outer);
  return from.chain.flatMap((scope) =>
    scope.kept.filter(
      ({ key, home, life, changed }) =>
        key === service.key &&
        (home === service.home || (!home.outer && service.home && !service.home.outer)) &&
        isInside(changed, innermost(service).binder) &&
        isInside(scope, service.space.place) &&
        ownerOf({ ...service, life, binder: scope }, from) === scope,
    ),
  )[0];
}

export class Builder {
  /** Every object so far, supplied ones too. */
  readonly things: Thing[] = [];
  private ownedScopes = 0;
  /** The object behind each cached value, which differs if its factory returned something else. */
  private readonly makers = new Map<Place, Map<string, Thing>>();

  constructor(
    private readonly lookup: Lookup,
    private readonly note: (what: string) => void,
  ) {}

  /** Whether resolving would start async work. It does not look behind handles, or into what is cached. */
  waits(dep: Dep, from: Place, space: Space, seen = new Set<string>(), asker?: string): boolean {
    if (dep.edge === 'owned') return this.waits(dep.of, new Place('probe', from), space, seen, asker);
    if (dep.edge === 'all')
      return Check.membersOf(this.lookup, { dep, asker, from, space }).some((each) =>
        this.serviceWaits(each, from, seen),
      );
    const service =
      dep.edge === 'direct' || dep.edge === 'optional' ? this.lookup.find(dep.key, from, space) : undefined;
    return service !== undefined && this.serviceWaits(service, from, seen);
  }

  serviceWaits(service: Service, from: Place, seen = new Set<string>()): boolean {
    if (keptFor(service, from)) return false;
    const at = ownerOf(service, from)!;
    if (at.cache.has(service.id) || seen.has(`${service.id} in ${at.id}`)) return false;
    seen.add(`${service.id} in ${at.id}`);
    const own = [...service.deps, service.field, service.method];
    return (
      service.async === true ||
      (service.inner !== undefined && this.serviceWaits(service.inner, at, seen)) ||
      own.some((dep) => dep && this.waits(dep, at, service.space, seen, askerOf(service.id, at))) ||
      this.lookup
        .interceptors(service, at)
        .some(({ spec, space }) => spec.deps.some((dep) => this.waits(dep, at, space, seen, askerOf(spec.id, at))))
    );
  }

  resolve(dep: Dep, site: Site): Value {
    const { from, space } = site;
    this.note(`edge ${dep.edge}`);
    switch (dep.edge) {
      case 'value':
        return constant(`constant@${site.author?.id ?? 'class'}`);
      case 'default':
        return constant(undefined);
      case 'name':
        return constant(site.building!.split('#')[1]);
      case 'assisted':
        return constant(site.assisted);
      case 'consumer':
        return { is: 'name', key: site.consumer };
      case 'container':
        return { is: 'container', place: from };
      case 'lazy':
      case 'lazyProxy':
      case 'provider':
        return { is: dep.edge, dep: dep.of, site, results: [] };
      case 'factory':
      case 'asyncFactory':
        return { is: dep.edge, dep, site, results: [] };
      case 'owned': {
        const scope = Object.assign(new Place(`o${this.ownedScopes++}`, from), { held: true });
        const check = new Check(this.lookup);
        check.includeDep(dep.of, scope, space, site.asker);
        const services = [...check.keys().keys()];
        return { is: 'owned', scope, services, value: this.resolve(dep.of, { ...site, ...siteOf(scope), space }) };
      }
      case 'all': {
        const gather = () => Check.membersOf(this.lookup, { dep, asker: site.asker, from, space });
        const members = gather();
        wire(site, () => gather().map(({ id }) => id));
        if (members.length < this.lookup.all(dep.key, from, space).length) this.note('composite');
        return { is: 'list', items: members.map((service) => this.instance(service, site)) };
      }
      case 'byName': {
        wire(site, () => this.lookup.names(dep.key, from, space));
        const provide = (name: string): Dep => ({
          edge: 'provider',
          of: { edge: 'direct', key: `${dep.key}#${name}` },
        });
        return {
          is: 'map',
          items: this.lookup.names(dep.key, from, space).map((name) => [name, this.resolve(provide(name), site)]),
        };
      }
      default: {
        const service = this.lookup.find(dep.key, from, space);
        wire(site, () => this.lookup.find(dep.key, from, space)?.id);
        if (!service) this.note('optional and unbound');
        return service ? this.instance(service, site) : constant(undefined);
      }
    }
  }

  instance(service: Service, asker: Site): Value {
    const { how, life, space } = service;
    this.note(`made by ${how}`);
    service.traits?.forEach((trait) => this.note(trait));
    if (space.outer) this.note('bound in a private module');
    if (service.binder.parent && how !== 'input') this.note('bound in a child');
    const kept = keptFor(service, asker.from);
    if (kept) return (this.note('kept through a change'), kept.value as Value);
    if (how === 'alias')
      return this.resolve(service.deps[0]!, {
        ...asker,
        space,
        author: space.place,
        asker: askerOf(service.id, asker.from),
      });

    const at = ownerOf(service, asker.from)!;
    // A fork may put one value in several places.
    const id = how === 'value' ? service.label : service.id;
    if (at.cache.has(id)) {
      if (how !== 'value' && how !== 'input') this.note(`shared ${life}`);
      asker.holder?.holds.push(this.makers.get(at)!.get(id)!);
      return at.cache.get(id) as Value;
    }
    const building = how === 'class' ? service.label.replace('given ', '') : service.key;
    const site: Site =
      life === 'transient'
        ? { ...asker, space, author: undefined, building, consumer: asker.building }
        : { from: at, space, keeper: at, repeatKeeper: life === 'singleton' ? undefined : at, building };
    site.asker = askerOf(service.id, at);

    const thing: Thing = {
      is: 'thing',
      label: service.label,
      service,
      args: [],
      intercepted: [],
      at,
      holds: [],
      wiring: [],
    };
    site.holder = thing;
    asker.holder?.holds.push(thing);
    this.makers.set(at, (this.makers.get(at) ?? new Map()).set(id, thing));
    wire(site, () => this.lookup.interceptors(service, at).map(({ spec }) => spec.id));
    const keep = (value: Value) => (life === 'transient' || at.cache.set(id, value), value);
    if (how === 'value' && service.returns === 'undefined') return keep(constant(undefined));
    // Cached before it is filled in, which is all that a loop through a field needs.
    keep(service.returns === 'undefined' ? constant(undefined) : thing);
    this.things.push(thing);
    if (service.inner) thing.args.push(this.instance(service.inner, { ...site, building: site.consumer }));
    thing.args.push(
      ...service.deps.map((dep) =>
        this.resolve(dep, { ...site, author: service.depsOfClass ? undefined : space.place }),
      ),
    );
    thing.field = service.field && this.resolve(service.field, site);
    thing.method = service.method && this.resolve(service.method, site);
    thing.intercepted = this.lookup.interceptors(service, at).map((entry) => ({
      label: `${entry.spec.id}@${entry.space.place.id}`,
      args: entry.spec.deps.map((dep) =>
        this.resolve(dep, {
          ...site,
          space: entry.space,
          asker: askerOf(entry.spec.id, at),
          building: 'Traced',
          consumer: building,
          author: entry.space.place,
        }),
      ),
    }));
    if (thing.intercepted.length) this.note('intercepted');

    if (service.returns === 'undefined') return constant(undefined);
    const first = thing.args[0]?.is === 'list' ? thing.args[0].items[0] : thing.args[0];
    if (service.returns === 'first' && first?.is === 'thing') {
      this.note('passed along');
      return keep((thing.sameAs = first));
    }
    if (service.disposable) thing.owner = site.keeper;
    return thing;
  }
}
