// The model's containers, and the bindings that each one declares.
import type { BindingSpec, FallbackSpec, InterceptSpec, Kind, Life, Part, WrapSpec } from '../app.js';

/** A private module, or (with no `outer`) the top level of a container. */
export interface Space {
  id: string;
  outer?: Space;
  exports: string[];
  place: Place;
}

export interface Entry<Spec = BindingSpec> {
  spec: Spec;
  /** Where it was written, which decides what it can see. */
  space: Space;
  /** The outermost space that can see it. */
  home: Space;
  /** Nobody wrote it: it follows from a toClass(). */
  implied?: boolean;
  /** For what a fallback serves: what its objects call themselves. */
  label?: string;
}

/** This space and those around it, innermost first. */
export const outward = (space: Space | undefined): Space[] => (space ? [space, ...outward(space.outer)] : []);

export const familyOf = (key: string) => key.replace(/#.*/, '#*');

export const standsAlone = (spec: BindingSpec & { to: 'class' }) =>
  spec.inFamily ||
  spec.target === spec.key ||
  spec.deps !== undefined ||
  Object.keys(spec.options).some((name) => name !== 'eager');

/** The parts of a constructor, of a fork, or of one call of add() or replace(). */
export interface Layer {
  parts: Part[];
  replaces?: boolean;
}

/** An instance that a scope goes on giving for a key that has been replaced in `changed`. */
export interface Kept {
  key: string;
  home: Space;
  life: Life;
  changed: Place;
  value: unknown;
}

export class Place {
  readonly top: Space = { id: '', exports: [], place: this };
  /** This container and its ancestors, nearest first. */
  readonly chain: Place[];
  bindings: Entry[] = [];
  wraps: Entry<WrapSpec>[] = [];
  interceptors: Entry<InterceptSpec>[] = [];
  fallbacks: Entry<FallbackSpec>[] = [];
  declared: Kind[] = [];
  /** Empty for a scope. */
  layers: Layer[] = [];
  /** The replacements with which it was forked. */
  forked?: Part[];
  kept: Kept[] = [];
  private readonly spaces = new Map<Part, Space>();
  /** The defaults that yield at present, and those that did so when they were listed. */
  private yielding: BindingSpec[] = [];
  private readonly dropped = new Set<BindingSpec>();
  readonly cache = new Map<string, unknown>();
  closed = false;
  /** Not open, but taken as open to see what else is wrong. */
  imagined = false;
  /** Opened by owned(). */
  held = false;
  /** Whether its parts list a class twice. */
  hasMerged = false;
  /** False for a scope. */
  private hasParts = false;

  constructor(
    readonly id: string,
    readonly parent?: Place,
    readonly kind?: Kind,
  ) {
    this.chain = [this, ...(parent?.chain ?? [])];
  }

  get disposed() {
    return this.chain.some((place) => place.closed);
  }

  /**
   * The same for containers that see the same bindings and open kinds. A plain scope has the position of its parent, and
   * so has one that is only imagined.
   */
  get position(): string {
    if (!this.parent || this.hasParts) return this.id;
    const step = this.kind && !this.imagined ? ` ${this.kind}` : '';
    const around = this.parent.position;
    return around.endsWith(step) ? around : around + step;
  }

  nearest(kind: Kind) {
    return this.chain.find((place) => place.kind === kind);
  }

  knows(kind: Kind) {
    return this.chain.some((place) => place.declared.includes(kind));
  }

  get replacements(): BindingSpec[] {
    return this.layers.flatMap(({ parts, replaces }) => (replaces ? parts.filter((part) => 'to' in part) : []));
  }

  /** Reads all its layers afresh, and returns the codes with which the real container may refuse the last. */
  load(layers: Layer[], isInjectable: (key: string) => boolean): string[] {
    Object.assign(this, { layers, bindings: [], wraps: [], interceptors: [], fallbacks: [], declared: [] });
    const isReplacement = (part: Part) => part.part === 'bind';
    const listed = layers.flatMap(({ parts, replaces }) => parts.filter((part) => !replaces || !isReplacement(part)));
    this.read(listed, this.top, new Set());
    this.hasParts = layers.length > 0;
    this.mergeBareClasses();
    const everyReplacement = this.replacements.filter(isReplacement);
    const replacements = [...new Map(everyReplacement.map((spec) => [spec.key, spec])).values()];
    const plain = (entry: Entry) => entry.spec.part !== 'contribute';
    const inherited = this.chain.slice(1).flatMap((place) => place.bindings.filter(({ home }) => !home.outer));
    const written = this.bindings;
    const asWritten = written.filter(plain).map((entry) => ({ ...entry }));
    const classOf = ({ spec }: Entry) => (spec.to === 'class' && !standsAlone(spec) ? spec.target : '');
    this.bindings = written.filter(({ spec, home }) => {
      const visible = [
        ...written.filter((other) => other.spec.part === 'bind' && outward(home).includes(other.home)),
        ...inherited.filter(plain),
      ];
      const rival = visible.find((other) => other.spec.key === spec.key);
      return spec.part !== 'bindDefault' || (!this.dropped.has(spec) && (rival?.spec.part !== 'bind' || rival.implied));
    });
    this.yielding = written.filter((entry) => !this.bindings.includes(entry)).map(({ spec }) => spec);

    const refusals: string[] = [];
    const twice = (a: Entry) =>
      this.bindings.some((b) => a !== b && plain(a) && plain(b) && a.spec.key === b.spec.key && a.home === b.home);
    if (this.bindings.some(twice)) refusals.push('DUPLICATE_BINDING');
    const latest = everyReplacement.filter((spec) => layers.at(-1)!.parts.includes(spec));
    if (new Set(latest.map(({ key }) => key)).size < latest.length) refusals.push('DUPLICATE_BINDING');

    const replaced = (spec: BindingSpec) => replacements.find(({ key }) => key === spec.key) ?? spec;
    for (const entry of this.bindings.filter(plain)) entry.spec = replaced(entry.spec);
    const imply = (alias: Entry) => {
      const key = classOf(alias);
      if (!key) return;
      const { space } = alias;
      const implied = this.entry(
        replaced({ part: 'bind', id: `implied ${key}`, key, to: 'class', target: key, options: {} }),
        space,
      );
      const there = (other: Entry) => outward(space).includes(other.home) && outward(implied.home).at(0) === other.home;
      if (!this.bindings.some((other) => plain(other) && other.spec.key === key && there(other)))
        this.bindings.push({ ...implied, implied: !replacements.includes(implied.spec) });
    };
    [...this.bindings, ...asWritten.filter((entry) => entry.space.exports.includes(classOf(entry)))].forEach(imply);
    for (const spec of replacements) {
      // An @Injectable class counts as bound in the root too, even if a private module lists it.
      const isPlaced = (entry: Entry) => entry.spec === spec && !(entry.home.outer && isInjectable(spec.key));
      if (this.bindings.some(isPlaced)) continue;
      this.bindings.push(this.entry(spec, this.top));
      imply(this.bindings.at(-1)!);
    }

    const isServed = (key: string) =>
      isInjectable(key) || this.chain.some(({ fallbacks }) => fallbacks.some(({ spec }) => spec.keys.includes(key)));
    for (const { spec, space } of this.wraps) {
      if (layers.length > 1 && layers.at(-1)!.parts !== this.forked && !layers.at(-1)!.parts.includes(spec)) continue;
      const own = this.bindings.filter(
        (entry) => outward(entry.space).includes(space) && outward(space).includes(entry.home),
      );
      const candidates = space.outer ? own : [...own, ...inherited];
      const found =
        candidates.some((entry) => [spec.key, familyOf(spec.key)].includes(entry.spec.key)) ||
        (!space.outer && isServed(spec.key));
      const went =
        asWritten.some((entry) => entry.space === space && classOf(entry) === spec.key) ||
        (!space.outer && everyReplacement.some((alias) => classOf(this.entry(alias, space)) === spec.key));
      if (!found && !went) refusals.push('MISSING_BINDING');
    }
    return refusals;
  }

  /** No later change in a parent brings back a default that has yielded from the start. */
  dropUnusedDefaults() {
    for (const spec of this.yielding) this.dropped.add(spec);
  }

  /** A bare class that is listed twice for one space is one binding: the one that sees most private parts, or else the first. */
  private mergeBareClasses() {
    const bare = this.bindings.filter(({ spec }) => spec.to === 'class' && spec.bare);
    const implied = this.bindings.flatMap(({ spec, space }) =>
      spec.to === 'class' && !standsAlone(spec) ? this.entry({ key: spec.target }, space) : [],
    );
    const hiding = [
      ...[...this.bindings, ...implied].map(({ home }) => home),
      ...[...this.wraps, ...this.interceptors, ...this.fallbacks].map(({ space }) => space),
    ];
    const sight = ({ space }: Entry) => outward(space).filter((each) => each.outer && hiding.includes(each)).length;
    bare.sort((a, b) => sight(b) - sight(a));
    const kept = (entry: Entry) => bare.find(({ spec, home }) => spec.key === entry.spec.key && home === entry.home);
    this.bindings = this.bindings.filter((entry) => !bare.includes(entry) || kept(entry) === entry);
    this.hasMerged = bare.some((entry) => kept(entry) !== entry);
  }

  private entry<Spec extends object>(spec: Spec, space: Space): Entry<Spec> {
    const key = 'key' in spec ? (spec.key as string) : '';
    return { spec, space, home: outward(space).find(({ exports }) => !exports.includes(key))! };
  }

  private read(parts: Part[], space: Space, loaded: Set<Part>) {
    for (const part of parts) {
      if (loaded.has(part)) continue;
      loaded.add(part);
      if (part.part === 'kind') this.declared.push(part.kind);
      else if (part.part === 'wrap') this.wraps.push(this.entry(part, space));
      else if (part.part === 'intercept') this.interceptors.push(this.entry(part, space));
      else if (part.part === 'fallback') this.fallbacks.push(this.entry(part, space));
      else if (part.part !== 'module') this.bindings.push(this.entry(part, space));
      else {
        const { id, exports } = part;
        if (exports && !this.spaces.has(part)) this.spaces.set(part, { id, outer: space, exports, place: this });
        this.read(part.parts, this.spaces.get(part) ?? space, loaded);
      }
    }
  }
}
