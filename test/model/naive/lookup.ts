// What a key means, seen from one container and one module. Nothing is remembered: each question is answered afresh.
import { isKind, kinds, type App, type Dep, type InterceptSpec, type Kind, type Life, type Part } from '../app.js';
import { familyOf, outward, standsAlone, type Entry, type Place, type Space } from './place.js';

export interface Service {
  /** Tells it apart in a cache. */
  id: string;
  /** What its objects call themselves. */
  label: string;
  key: string;
  how: 'class' | 'factory' | 'value' | 'input' | 'alias' | 'wrap';
  life: Life;
  /** The container that binds it. */
  binder: Place;
  space: Space;
  /** Where its key can be seen, if that key leads to it: not for a contribution, an input or a product. */
  home?: Space;
  deps: Dep[];
  /** Whether they come from the decorator, not from the binding. */
  depsOfClass?: boolean;
  /** What is unusual about its class. None of it changes what the model expects. */
  traits?: string[];
  field?: Dep;
  method?: Dep;
  inner?: Service;
  async?: boolean;
  marked?: boolean;
  disposable?: boolean;
  /** Whether its disposer is async. */
  slow?: boolean;
  returns?: 'new' | 'first' | 'undefined';
}

export const deeper = (a: Place, b: Place) => (a.chain.length >= b.chain.length ? a : b);
const privateSpaces = (space: Space) => outward(space).slice(0, -1);
export const suppliers = (key: string) =>
  (Object.keys(kinds) as Kind[]).filter((kind) => kinds[kind].inputs.includes(key));

const supplierOf =
  (key: string) =>
  ({ kind }: Place) =>
    isKind(kind) && kinds[kind].inputs.includes(key);

export class Lookup {
  /** Every key that has been looked up. */
  readonly asked = new Set<string>();

  constructor(private readonly app: App) {}

  /** The service behind a key, wraps included, or undefined if there is none. */
  find(key: string, from: Place, space: Space, following: string[] = []): Service | undefined {
    this.asked.add(key);
    const found = this.entryFor(key, from, space);
    if (!found) return undefined;
    if ('spec' in found) return this.wrapped(found, from, following);
    const id = `${key}@${found.id}`;
    return { id, label: id, key, how: 'input', life: found.kind!, binder: found, space: found.top, deps: [] };
  }

  all(key: string, from: Place, space: Space): Service[] {
    const plain = this.find(key, from, space);
    const contributions = this.visible(from, space).filter(
      ({ spec }) => spec.part === 'contribute' && spec.key === key,
    );
    return [...(plain ? [plain] : []), ...contributions.map((entry) => this.wrapped(entry, from))];
  }

  /** False for a binding that a child or an input hides. */
  isInForce(entry: Entry, from: Place): boolean {
    return entry.spec.part === 'contribute' || this.entryFor(entry.spec.key, from, entry.home) === entry;
  }

  names(key: string, from: Place, space: Space): string[] {
    return ['a', 'b'].filter((name) => this.listed(`${key}#${name}`, from, space));
  }

  /** What factory(key) builds. */
  product(key: string, from: Place, space: Space): Service {
    const found = this.entryFor(key, from, space) as Entry | undefined;
    const entry = found?.spec.to === 'class' && found.spec.target === key ? found : this.unlisted(key, from);
    const service = this.service(entry);
    return { ...service, id: `new ${service.id}`, life: 'transient', home: undefined };
  }

  /** An instance of a class that was made elsewhere and is given to injectInto(). */
  target(key: string, from: Place): Service {
    const { field, method, marked } = this.app.classes[key]!;
    const common = { id: `given ${key}`, label: `given ${key}`, key, binder: from, space: from.top };
    return { ...common, how: 'class', life: 'transient', deps: [], field, method, marked };
  }

  /** Outermost first. */
  interceptors(service: Service, at: Place): Entry<InterceptSpec>[] {
    if (!service.marked) return [];
    const listed = [...at.chain].reverse().flatMap((place) => place.interceptors);
    return listed.filter(({ space }) => !space.outer || outward(service.space).includes(space));
  }

  wrapped(entry: Entry, from: Place, following: string[] = []): Service {
    const passed = privateSpaces(entry.space).filter((space) => outward(space).includes(entry.home));
    const spaces = [...passed, ...(entry.home.outer ? [] : from.chain.map((place) => place.top).reverse())];
    const wraps = spaces.flatMap((space) =>
      space.place.wraps.filter((wrap) => wrap.space === space && wrap.spec.key === entry.spec.key),
    );
    return wraps.reduce((inner: Service, { spec, space }): Service => {
      const { life, binder } = this.behindAliases(inner, from, following);
      const label = `${spec.id}@${space.place.id}`;
      const common = { id: `${label}(${inner.id})`, label, key: spec.key, space, deps: spec.deps, inner };
      return { ...common, how: 'wrap', home: inner.home, life, binder: deeper(binder, space.place) };
    }, this.service(entry));
  }

  /** A service, and all that it leads to as a wrap or an alias. */
  chain(start: Service, from: Place): Service[] {
    const chain = [start];
    for (const {
      inner,
      how,
      deps: [dep],
      space,
    } of chain) {
      const next = inner ?? (how === 'alias' && dep?.edge === 'direct' && this.find(dep.key, from, space));
      if (next && !chain.some(({ id }) => id === next.id)) chain.push(next);
    }
    return chain;
  }

  private behindAliases(service: Service, from: Place, following: string[]): { life: Life; binder: Place } {
    const [dep] = service.deps;
    if (service.how !== 'alias' || dep?.edge !== 'direct' || following.includes(service.id)) return service;
    const target = this.find(dep.key, from, service.space, [...following, service.id]);
    const supplier = suppliers(dep.key).find((kind) => from.knows(kind));
    if (!target) return { life: supplier ?? service.life, binder: service.binder };
    const { life, binder } = this.behindAliases(target, from, [...following, service.id]);
    return { life, binder: deeper(binder, service.binder) };
  }

  private visible(from: Place, space: Space): Entry[] {
    const entries = [...from.chain].reverse().flatMap((place) => place.bindings);
    return entries.filter(({ home }) => !home.outer || outward(space).includes(home));
  }

  /** A binding, or the scope that supplies the key as an input. */
  private entryFor(key: string, from: Place, space: Space): Entry | Place | undefined {
    const listed = this.listed(key, from, space);
    if (listed) return listed;
    const family = this.listed(familyOf(key), from, space) as Entry | undefined;
    if (family) return { ...family, spec: { ...family.spec, key } };
    const external = from.chain.flatMap(({ fallbacks }) => fallbacks).find(({ spec }) => spec.keys.includes(key));
    if (!external)
      return this.app.classes[key]?.injectable ? this.unlisted(key, from) : from.chain.find(supplierOf(key));
    const { top } = from.chain.at(-1)!;
    const made = { to: 'factory', returns: 'new', options: { dispose: 'never' } } as const;
    const label = `${external.spec.id}@${external.space.place.id} ${key}`;
    return { spec: { part: 'bind', id: 'external', key, deps: [], ...made }, space: top, home: top, label };
  }

  private listed(key: string, from: Place, space: Space): Entry | Place | undefined {
    const supplies = supplierOf(key);
    for (const home of [...privateSpaces(space), ...from.chain.map((place) => place.top)]) {
      const { bindings } = home.place;
      if (supplies(home.place) && !home.place.imagined) return home.place;
      const entry = bindings.find(
        (each) => each.home === home && each.spec.key === key && each.spec.part !== 'contribute',
      );
      if (entry) return entry;
    }
    return undefined;
  }

  private unlisted(key: string, from: Place): Entry {
    const { top } = from.chain.at(-1)!;
    return {
      spec: { part: 'bind', id: `unlisted ${key}`, key, to: 'class', target: key, options: {} },
      space: top,
      home: top,
    };
  }

  /** A class that is bound just as it would be if nobody listed it is one service, however it comes to be bound. */
  private identityOf({ spec, space, implied }: Entry): string {
    if (spec.to !== 'class' || spec.target !== spec.key || spec.part === 'contribute') return spec.id;
    const { injectable, lifetime } = this.app.classes[spec.key]!;
    const { init, dispose } = spec.options;
    const isPlain =
      (injectable || implied) && !(spec.deps ?? init ?? dispose) && !space.place.replacements.includes(spec);
    return isPlain ? `plain ${spec.options.lifetime ?? lifetime}` : spec.id;
  }

  service(entry: Entry): Service {
    const { spec, space, label = `${spec.id}@${space.place.id}` } = entry;
    const id = `<${entry.label ?? this.identityOf(entry)} ${spec.key}@${space.place.id}/${space.id}>`;
    const home = spec.part === 'contribute' ? undefined : entry.home;
    const traits = spec.inFamily ? ['from a family'] : entry.label ? ['from a fallback'] : [];
    const common = { id, label, key: spec.key, binder: space.place, space, home, traits };
    if (spec.to === 'alias') return { ...common, how: 'alias', life: 'transient', deps: [spec.dep] };
    if (spec.to === 'value') {
      const { forked, layers } = space.place;
      const isLater = (parts: Part[]): boolean =>
        parts.some((part) => part === spec || (part.part === 'module' && isLater(part.parts)));
      const ownedByOriginal = forked && !layers.slice(1).some(({ parts }) => isLater(parts));
      const returns = spec.value === 'thing' ? 'new' : 'undefined';
      return {
        ...common,
        how: 'value',
        life: 'singleton',
        deps: [],
        returns,
        slow: true,
        disposable: spec.options.dispose === 'custom' && !ownedByOriginal,
      };
    }
    const { lifetime, init, dispose } = spec.options;
    if (spec.to !== 'class') {
      const async = spec.to === 'asyncFactory' || init === 'async';
      const { deps, returns } = spec;
      return {
        ...common,
        how: 'factory',
        life: lifetime ?? 'transient',
        deps,
        returns,
        async,
        disposable: dispose !== 'never',
        slow: dispose === 'custom',
      };
    }
    if (!standsAlone(spec))
      return { ...common, how: 'alias', life: 'transient', deps: [{ edge: 'direct', key: spec.target }] };
    const { field, method, marked, ...declared } = this.app.classes[spec.target]!;
    return {
      ...{ ...common, label: spec.target, how: 'class', field, method, marked },
      life: lifetime ?? declared.lifetime ?? 'transient',
      deps: spec.deps ?? declared.deps,
      depsOfClass: !spec.deps,
      traits: [
        ...traits,
        !spec.deps && declared.described && `described by ${declared.described}`,
        declared.above && `${declared.above} above`,
        declared.below && `${declared.below} below`,
      ].filter((trait) => typeof trait === 'string'),
      async: declared.asyncInit || init === 'async',
      disposable: dispose ? dispose === 'custom' : declared.disposer !== 'none',
      slow: dispose === 'custom' || declared.disposer === 'asyncSymbol',
    };
  }
}
