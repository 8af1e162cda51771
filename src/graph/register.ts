// Files a flat list of items into the spaces of a new site, and refuses lists that contradict themselves.
import type { Pointcut } from '../declare/aspects.js';
import { selfBinding, type BindingRecord } from '../declare/bindings.js';
import { isInjectable } from '../declare/class-facts.js';
import { nameOf } from '../declare/keys.js';
import { duplicateBinding, notEager, nothingToWrap, unboundExport } from '../errors/arguments.js';
import type { Item } from './items.js';
import { endOf, findBare, findListed, gather, lifetimeOf } from './lookup.js';
import { Registration, Site, Space } from './site.js';

function push<K, V>(lists: Map<K, V[]>, key: K, value: V): void {
  if (!lists.get(key)?.push(value)) lists.set(key, [value]);
}

class Registrar {
  private readonly spaces: Space[];
  /** The keys that each private module binds or contributes to, itself or through a module inside it. */
  private readonly offered = new Map<Space, Set<unknown>>();
  /** What forks have replaced, for the bindings that are implied later. */
  private readonly replacements = new Map<unknown, Registration>();
  /** The keys for which a fork found nothing to replace. */
  private readonly added = new Set<unknown>();
  /** Every `toClass` that binds its class, also those that were replaced or have yielded. */
  private readonly implying: Registration[] = [];
  /** The bindings of the layer being read, and where it starts. */
  private bindings: Registration[] = [];
  private layerStart = 0;
  private replacing = false;

  constructor(private readonly site: Site) {
    this.spaces = [site.space];
  }

  read(items: readonly Item[]): void {
    const { site } = this;
    const open: [space: Space, module?: string][] = [[site.space]];
    items.forEach((item, index) => {
      const [space, module] = open.at(-1)!;
      switch (item['~part']) {
        case 'binding':
          return this.add(new Registration(item, site, space, index, module));
        case 'kind':
          site.kinds = [...new Set([...site.kinds, item])];
          return;
        case 'module': {
          const inner = item.exports ? new Space(space, item.name, new Set(item.exports)) : space;
          if (inner !== space) this.offered.set(inner, new Set());
          if (inner !== space) this.spaces.push(inner);
          return open.push([inner, item.name]);
        }
        case 'end':
          return open.pop();
        default:
          this.finishLayer();
          this.layerStart = index;
          this.replacing = item['~part'] === 'fork';
      }
    });
    this.finishLayer();
    // A module keeps the classes that it exports, whatever became of their aliases.
    const exporting = this.implying.filter(({ binding, space }) => space.exports?.has(binding.target));
    if (this.added.size) this.withdrawImplied(exporting);
    const listed = this.inForce();
    const implies = [...listed, ...exporting].filter((registration) => this.imply(registration)).length > 0;
    site.items = items;
    site.privates = this.spaces.slice(1);
    site.registrations = implies ? this.inForce() : listed;
    site.ownedValues = site.registrations.filter(({ binding }) => binding.how === 'value' && binding.dispose);
    this.check();
  }

  private add(registration: Registration): void {
    const { binding, space } = registration;
    const { verb, key } = binding;
    if (verb === 'wrap') push(space.wraps, key, registration);
    else if (verb === 'intercept') {
      space.interceptors.push(registration);
      if ((key as Pointcut).of) this.site.interceptsByClass = true;
    } else if (verb === 'standIn') this.site.standIn = binding.payload as Site['standIn'];
    else if (verb === 'contribute') push(this.land(registration).contributions, key, registration);
    else {
      this.land(registration);
      this.bindings.push(registration);
      if (binding.how === 'alias' && binding.target) this.implying.push(registration);
    }
  }

  /** Follows exports outward to the space in which the key is visible. */
  private land(registration: Registration): Space {
    const { key } = registration.binding;
    let space = registration.space;
    while (this.offered.get(space)?.add(key) && space.exports!.has(key)) space = space.parent!;
    return (registration.landing = space);
  }

  /** Defaults go last, so that they yield to a `bind` wherever it is listed. */
  private finishLayer(): void {
    const { site, bindings } = this;
    for (const registration of bindings) if (registration.binding.verb === 'bind') this.place(registration);
    for (const registration of bindings) {
      if (registration.binding.verb === 'bind') continue;
      const { key } = registration.binding;
      const rival = findListed(site, registration.landing, key) ?? this.replacementBeside(registration);
      if (rival?.binding.verb !== 'bind' || rival.index < 0) this.place(registration);
    }
    this.bindings = [];
  }

  /** A replacement of the same key, which the root does not hold if the key is private. */
  private replacementBeside({ landing, binding }: Registration): Registration | undefined {
    return this.replacing && !landing.parent ? this.replacements.get(binding.key) : undefined;
  }

  /** A class that `toClass` binds is bound, so its replacement belongs where `imply` will put it. */
  private withdrawImplied(exporting: readonly Registration[]): void {
    const aliases = this.inForce().filter(({ binding }) => binding.how === 'alias' && !this.added.has(binding.key));
    for (const { binding } of [...aliases, ...exporting]) {
      if (this.added.has(binding.target) && !isInjectable(binding.target))
        this.site.space.bindings.delete(binding.target);
    }
  }

  private place(registration: Registration): void {
    const { landing, binding } = registration;
    const { key } = binding;
    const rival = this.replacementBeside(registration) ?? landing.bindings.get(key);
    if (rival && rival.index >= this.layerStart) throw duplicateBinding(nameOf(key), rival.module, registration.module);
    if (!this.replacing && !landing.parent) this.added.delete(key);
    if (!this.replacing || landing.parent) return void landing.bindings.set(key, registration);

    this.replacements.set(key, registration);
    const yields = (old?: Registration): boolean => !!old && (binding.verb === 'bind' || old.binding.verb !== 'bind');
    const holders = this.spaces.filter((space) => yields(space.bindings.get(key)));
    for (const space of holders) space.bindings.set(key, this.inPlaceOf(space.bindings.get(key)!));
    if (!holders.length) this.added.add(key);
    if ((!holders.length || isInjectable(key)) && !landing.bindings.has(key)) landing.bindings.set(key, registration);
  }

  /** The replacement for `old`, if a fork has one. It sees what `old` saw, unless it comes from a private module itself. */
  private inPlaceOf(old: Registration): Registration {
    const replacement = this.replacements.get(old.binding.key);
    if (!replacement) return old;
    const { binding, space, index, module } = replacement;
    const copy = new Registration(binding, this.site, space.parent ? space : old.space, index, module ?? old.module);
    copy.landing = old.landing;
    return copy;
  }

  /** `toClass(C)` binds `C` beside itself, unless `C` is bound there already. Says whether it did. */
  private imply({ binding, space, module }: Registration): boolean {
    if (binding.how !== 'alias' || !binding.target) return false;
    const implied = new Registration(selfBinding(binding.target), this.site, space, -1, module);
    const { bindings } = this.land(implied);
    if (bindings.has(binding.target)) return false;
    const registration = this.inPlaceOf(implied);
    bindings.set(binding.target, registration);
    this.imply(registration);
    return true;
  }

  private inForce(): Registration[] {
    return this.spaces
      .flatMap((space) => [...space.bindings.values(), ...[...space.contributions.values()].flat()])
      .sort((a, b) => (a.index >>> 0) - (b.index >>> 0));
  }

  private check(): void {
    const { site } = this;
    for (const space of this.spaces) {
      const offered = this.offered.get(space);
      for (const key of space.exports ?? []) if (!offered!.has(key)) throw unboundExport(space.name!, nameOf(key));
      for (const [key, [wrap]] of space.wraps) {
        const exists = offered
          ? offered.has(key)
          : findBare(site, space, key) || gather(site, space, (each) => each.contributions.get(key)).length;
        // A class that went with its alias leaves its wraps idle, since whoever replaced the alias cannot remove them.
        const went = (alias: Registration): boolean => alias.space === space && alias.binding.target === key;
        if (!exists && !site.standIn && !this.implying.some(went)) throw nothingToWrap(nameOf(key), wrap!.module);
      }
    }
    for (const registration of site.registrations) {
      const { eager, how, key }: BindingRecord = registration.binding;
      // A fork may put a transient behind an alias that was eager in good faith.
      if (!eager || how !== 'alias' || registration.index < this.layerStart) continue;
      if (lifetimeOf(endOf(site, registration)[0]) !== 'singleton') throw notEager(nameOf(key));
    }
  }
}

/** The site of a root or a child with these items. */
export function register(items: readonly Item[], parent?: Site): Site {
  const site = new Site(parent);
  new Registrar(site).read(items);
  return site;
}
