// The container as its manual describes it, written for plainness and sharing no code with src/.
import { kinds, type App, type Dep, type Kind, type Part } from '../app.js';
import { Builder, siteOf, type Handle, type Thing, type Value } from './build.js';
import { heldBy, keepInstances, wrapsBuiltSingleton } from './changes.js';
import { askerOf, Check, type Problem } from './check.js';
import { Lookup, type Service } from './lookup.js';
import { Place, type Layer } from './place.js';

/** Either a result, or the problems of which the real container must report one. */
export type Outcome<T> = { result: T } | { problems: Problem[] };
const refuse = (...codes: string[]) => ({ problems: codes.map((code) => ({ code })) });

export class Model {
  private readonly lookup: Lookup;
  private readonly builder: Builder;
  private readonly links = new Map<string, Set<string>>();
  private readonly keys = new Map<string, string>();
  private readonly places: Place[] = [];
  private hasChanged = false;
  private readonly released = new Set<Thing>();

  constructor(
    private readonly app: App,
    private readonly note: (what: string) => void,
  ) {
    this.lookup = new Lookup(app);
    this.builder = new Builder(this.lookup, note);
  }

  get things(): readonly Thing[] {
    return this.builder.things;
  }

  /** The key of each binding that has been looked at. */
  keysOfServices = (): string[] => [...this.keys.values()];

  root(): Outcome<Place> {
    const { root, replacements } = this.app;
    const refusals = new Place('0').load([{ parts: root }], this.isInjectable);
    if (refusals.length) return refuse(...refusals);
    if (!replacements.length) return this.load(new Place('0'), [{ parts: root }]);
    this.note('forked');
    const fork = Object.assign(new Place('0'), { forked: replacements });
    return this.load(fork, [{ parts: root }, { parts: replacements, replaces: true }]);
  }

  child(parent: Place, id: string, which: number): Outcome<Place> {
    return parent.disposed
      ? refuse('DISPOSED')
      : this.load(new Place(id, parent), [{ parts: this.app.children[which]! }]);
  }

  scope(parent: Place, id: string, kind?: Kind): Outcome<Place> {
    if (parent.disposed) return refuse('DISPOSED');
    if (kind && !parent.knows(kind)) return refuse('INVALID_ARGUMENT', 'NO_SCOPE');
    const within = kind && kinds[kind].within;
    return within && !parent.nearest(within) ? refuse('NO_SCOPE') : this.load(new Place(id, parent, kind), []);
  }

  /** What add() or replace() must do. Undefined for the few orders of calls that the model cannot describe. */
  planChange(
    place: Place,
    call: 'add' | 'replace',
    parts: Part[],
  ): Outcome<{ apply(): void; mayBeRefused: boolean }> | undefined {
    if (place.disposed) return refuse('DISPOSED');
    // The model applies replacements last, so it cannot put a binding after one.
    const wasReplaced = (part: Part): boolean =>
      part.part === 'module'
        ? part.parts.some(wasReplaced)
        : 'to' in part && part.part !== 'contribute' && place.replacements.some(({ key }) => key === part.key);
    if (call === 'add' && parts.some(wasReplaced)) return undefined;

    const before = place.layers;
    const after = [...before, { parts, replaces: call === 'replace' }];
    const below = this.places.filter((each) => each !== place && each.chain.includes(place));
    const read = (layers: Layer[]) => {
      const refusals = place.load(layers, this.isInjectable);
      for (const each of below) each.load(each.layers, this.isInjectable);
      return refusals;
    };
    const differing = () =>
      heldBy(place, this.things, this.lookup).flatMap(({ wiring }) =>
        wiring.filter(({ ask, answer }) => ask() !== answer),
      );
    // A parent's change may have left a child's singleton behind already.
    const mayBeRefused = differing().length > 0;
    const refusals = read(after);
    const isStale =
      !refusals.length && ((!mayBeRefused && differing().length > 0) || wrapsBuiltSingleton(place, parts, this.lookup));
    read(before);
    if (refusals.length || isStale) return refuse(...(isStale ? ['STALE_SINGLETON'] : refusals));
    const apply = () => {
      const owned = this.things.map(({ at }) => at).filter((at) => at.held && at.chain.includes(place));
      keepInstances(place, [...new Set([...below, ...owned])], this.lookup, () => read(after));
      place.dropUnusedDefaults();
      this.supplyValues(place);
      this.hasChanged = true;
    };
    return { result: { apply, mayBeRefused } };
  }

  has(place: Place, key: string): boolean {
    return this.lookup.find(key, place, place.top) !== undefined;
  }

  get(place: Place, dep: Dep, async: boolean): Outcome<Value> {
    if (place.disposed) return refuse('DISPOSED');
    const problems = this.problemsOf(new Check(this.lookup).ask(dep, place));
    if (problems.length) return { problems };
    if (this.mustWait(this.builder.waits(dep, place, place.top), async)) return refuse('ASYNC_REQUIRED');
    return { result: this.builder.resolve(dep, siteOf(place)) };
  }

  injectInto(place: Place, key: string): Outcome<Value> {
    if (place.disposed) return refuse('DISPOSED');
    const target = this.lookup.target(key, place);
    const problems = this.problemsOf(new Check(this.lookup).include(target, place, false));
    if (problems.length) return { problems };
    if (this.builder.serviceWaits(target, place)) return refuse('ASYNC_REQUIRED');
    if (target.field || target.method) this.note('injected into');
    return { result: this.builder.instance(target, siteOf(place)) };
  }

  use(handle: Handle, async: boolean, assisted: string): Outcome<Value> {
    const { is, dep, results } = handle;
    const once = is === 'lazy' || is === 'lazyProxy';
    if (once && results[0]) return { result: results[0] };
    const site = once ? handle.site : { ...handle.site, keeper: handle.site.repeatKeeper, assisted, holder: undefined };
    if (site.from.disposed) return refuse('DISPOSED');
    const product =
      'key' in dep &&
      (is === 'factory' || is === 'asyncFactory') &&
      this.lookup.product(dep.key, site.from, site.space);
    if (this.hasChanged) {
      const check = new Check(this.lookup);
      const problems = this.problemsOf(
        product ? check.include(product, site.from, false) : check.ask(dep, site.from, site.space),
      );
      if (problems.length) return { problems };
      this.note('used a handle after a change');
    }
    const waits = product
      ? this.builder.serviceWaits(product, site.from)
      : this.builder.waits(dep, site.from, site.space);
    if (this.mustWait(waits, async)) return refuse('ASYNC_REQUIRED');
    const result = product ? this.builder.instance(product, site) : this.builder.resolve(dep, site);
    results.push(result);
    this.note(`used ${is}`);
    return { result };
  }

  verify(place: Place): Problem[] {
    const check = new Check(this.lookup);
    for (const { bindings, interceptors, wraps } of place.chain) {
      for (const entry of bindings.filter((each) => this.lookup.isInForce(each, place)))
        check.include(this.lookup.wrapped(entry, place), place, true);
      for (const { spec, space } of interceptors)
        for (const dep of spec.deps) check.includeDep(dep, place, space, askerOf(spec.id, place));
      for (const { spec, home } of bindings)
        if (spec.part === 'contribute' && !home.outer)
          check.includeDep({ edge: 'optional', key: spec.key }, place, home);
      for (const { spec, space } of wraps) check.includeDep({ edge: 'optional', key: spec.key }, place, space);
    }
    return this.problemsOf(check.includeComposites());
  }

  /** Builds the eager singletons of a container that has passed verify(). */
  start(place: Place): void {
    const eager = place.bindings.filter(({ spec }) => 'options' in spec && spec.options.eager);
    for (const service of eager.map((entry): Service => this.lookup.wrapped(entry, place))) {
      this.builder.instance(service, siteOf(place));
      this.note('built eagerly');
    }
  }

  /** Closes a container and those below it, and returns what must be disposed. */
  dispose(place: Place): Thing[] {
    place.closed = true;
    const due = this.things.filter((thing) => thing.owner?.disposed && !this.released.has(thing));
    for (const thing of due) this.released.add(thing);
    return due;
  }

  /** Whether `first` must be disposed before `second`, if both go at once. */
  precedes(first: Thing, second: Thing): boolean {
    const below = first.owner!.chain.indexOf(second.owner!);
    // Children go first, but an owned scope takes its turn among the services of the container that it was opened in.
    if (below > 0 && !first.owner!.chain[below - 1]!.held) return true;
    const leadsBack = (value: Value) => value.is === 'thing' && this.leadsTo(value.service.id, first.service.id);
    // Within a loop the order is that of creation, and an owned scope is in the loop as a whole.
    const isOutsideLoop = (value: Value) =>
      value.is !== 'owned' || !(value.services.includes(first.service.id) || [...usedBy(value)].some(leadsBack));
    return first !== second && !leadsBack(second) && usedBy(first, isOutsideLoop).has(second);
  }

  /** Whether one service has led to another, by the bindings of any time. */
  private leadsTo(from: string, to: string): boolean {
    const reached = new Set(this.links.get(from));
    if (this.hasChanged) for (const id of reached) this.links.get(id)?.forEach((next) => reached.add(next));
    return reached.has(to);
  }

  private mustWait(waits: boolean, async: boolean): boolean {
    if (waits && async) this.note('awaited');
    return waits && !async;
  }

  private problemsOf(check: Check): Problem[] {
    const problems = check.problems();
    for (const [from, to] of check.links()) this.links.set(from, (this.links.get(from) ?? new Set<string>()).add(to));
    for (const [id, key] of check.keys()) this.keys.set(id, key);
    if (!problems.length) check.loops.forEach(this.note);
    return problems;
  }

  private isInjectable = (key: string) => this.app.classes[key]?.injectable === true;

  private load(place: Place, layers: Layer[]): Outcome<Place> {
    const refusals = place.load(layers, this.isInjectable);
    if (refusals.length) return refuse(...refusals);
    if (place.hasMerged) this.note('listed twice');
    this.places.push(place);
    place.dropUnusedDefaults();
    this.supplyValues(place);
    return { result: place };
  }

  /** A supplied value is owned whether or not anything asks for it. */
  private supplyValues(place: Place): void {
    for (const entry of place.bindings.filter(({ spec }) => spec.to === 'value'))
      this.builder.instance({ ...this.lookup.service(entry), home: undefined }, siteOf(place));
  }
}

function partsOf(value: Value): (Value | undefined)[] {
  if (value.is === 'thing')
    return [...value.args, value.field, value.method, ...value.intercepted.flatMap(({ args }) => args)];
  if (value.is === 'owned') return [value.value];
  if (value.is === 'list') return value.items;
  if (value.is === 'map') return value.items.map(([, item]) => item);
  return 'results' in value ? value.results : [];
}

function usedBy(user: Value, follow = (_part: Value) => true): Set<Value> {
  const used = new Set([user]);
  for (const value of used) for (const part of partsOf(value)) if (part && follow(part)) used.add(part);
  return used;
}
