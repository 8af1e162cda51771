// Turns the description of an application into real classes and bindings, whose objects report to a ledger.
import { types } from 'node:util';
import * as di from 'tenon-di';
import {
  isKind,
  kinds,
  type App,
  type BindingSpec,
  type ClassSpec,
  type Dep,
  type Kind,
  type Life,
  type Options,
  type Part,
} from './app.js';
import { classWith, decorated, wrappers } from './untidy.js';

/** A moment at which the container runs user code. */
export type Moment = 'construct' | 'factory' | 'wrap' | 'method' | 'init' | 'dispose';

export interface Hooks {
  /** Runs inside the user code, and may throw. */
  during?(moment: Moment, label: string, args: unknown[]): void;
  /** What async user code awaits. */
  pause?(label: string, args: unknown[]): Promise<unknown>;
  /**
   * Hides from linking what it could otherwise know: async hooks are plain functions that return a promise, and what
   * factories return carries the aspect. The model does not describe this, since a call may then fail half way.
   */
  surprises?: boolean;
}

export class Made {
  label!: string;
  args!: any[];
  serial!: number;
  field: any;
  method: any;
  /** Async hooks that have yet to finish. */
  unfinished = 0;
  disposals = 0;
  supplied = false;
  /** Whether it has a disposer and was handed to the container as a new service. */
  disposable = false;
  self() {
    return this;
  }
  work(): { label: string; args: unknown[] }[] {
    return [];
  }
}

/** Whether it is a lazy or a provider. A lazy proxy is left alone, since a look at it would resolve it. */
export const isHandle = (value: any): value is di.Provider<unknown> =>
  typeof value === 'object' &&
  !types.isProxy(value) &&
  typeof value.getAsync === 'function' &&
  !(value instanceof di.Container);

export class World {
  readonly made: Made[] = [];
  readonly disposed: Made[] = [];
  /** Everything that happened, in order. */
  readonly trace: string[] = [];
  /** Promises that the container broke while user code was running. */
  readonly violations: string[] = [];
  overlappingDisposers = 0;
  private runningDisposers = 0;
  private readonly keys = new Map<string, any>();
  private readonly scopeKinds = {} as Record<Kind, di.ScopeKind<any>>;
  private readonly Result: typeof Made;
  private readonly Traced = di.defineAspect('Traced');

  constructor(
    private readonly app: App,
    private readonly codegen: boolean,
    private readonly hooks: Hooks = {},
  ) {
    for (const [name, { inputs, within }] of Object.entries(kinds)) {
      const supplied = Object.fromEntries(inputs.map((key) => [key, this.key(key)]));
      this.scopeKinds[name as Kind] = di.defineScope(name, supplied, within ? { within: this.scopeKinds[within] } : {});
    }
    this.Result = class Result extends Made {
      override work() {
        return [];
      }
    };
    const { prototype } = this.Result;
    if (hooks.surprises) this.Traced()(prototype, 'work', Object.getOwnPropertyDescriptor(prototype, 'work'));
    // Classes name each other in loops, so every class has its wrappers before any is decorated.
    const declared = Object.entries(app.classes).map(([name, spec]) => {
      const written = this.defineClass(name, spec);
      const inner = spec.below ? wrappers[spec.below](written) : written;
      this.keys.set(name, spec.above ? wrappers[spec.above](inner) : inner);
      return () => this.decorate([written, inner, this.key(name)], spec);
    });
    for (const decorate of declared) decorate();
  }

  /** Does not touch the value, which may be a lazy proxy. */
  isMade = (value: unknown): value is Made => this.made.includes(value as Made);

  root(): di.Container {
    const root = new di.Container(this.parts(this.app.root, '0'), { codegen: this.codegen });
    return this.app.replacements.length ? root.fork(this.parts(this.app.replacements, '0')) : root;
  }

  /** Each child gets fresh bindings that close over its own id, as a child made per request does. */
  child(parent: di.Container, id: string, which: number): di.Container {
    return parent.createChild(this.parts(this.app.children[which]!, id));
  }

  change(container: di.Container, id: string, call: 'add' | 'replace', parts: Part[]): void {
    container[call](this.parts(parts, id));
  }

  scope(parent: di.Container, id: string, kind?: Kind): di.Container {
    if (!kind) return parent.createScope();
    const inputs = kinds[kind].inputs.map((key) => [key, this.supply(`${key}@${id}`)]);
    return parent.createScope(this.scopeKinds[kind], Object.fromEntries(inputs));
  }

  injectInto(container: di.Container, name: string): Made {
    const given = Object.assign(Object.create(this.key(name).prototype), new Made());
    return this.record(container.injectInto(given), `given ${name}`, []);
  }

  key(name: string): any {
    const [base, qualifier] = name.split('#') as [string, string?];
    if (qualifier) return di.named(this.key(base), qualifier);
    if (!this.keys.has(name))
      this.keys.set(name, name[0] === 'S' ? name : name[0] === 'Y' ? Symbol(name) : di.token(name));
    return this.keys.get(name);
  }

  nameOf = (key: string): string => (key in this.app.classes ? key : (this.key(key).name ?? String(this.key(key))));

  dep(dep: Dep, author = 'class'): any {
    if ('of' in dep) return (di[dep.edge] as any)(this.dep(dep.of));
    if ('key' in dep) return dep.edge === 'direct' ? this.key(dep.key) : (di[dep.edge] as any)(this.key(dep.key));
    return {
      value: di.value(`constant@${author}`),
      assisted: di.assisted(),
      consumer: di.Consumer,
      container: di.Container,
      default: undefined,
      name: di.Name,
    }[dep.edge];
  }

  private deps = (deps: Dep[], author?: string) => deps.map((dep) => this.dep(dep, author));
  private lifetime = (life: Life) => (isKind(life) ? this.scopeKinds[life] : life);

  private record(thing: Made, label: string, args: unknown[]): Made {
    Object.assign(thing, { label, args, serial: this.made.length });
    this.made.push(thing);
    this.trace.push(`new ${label}(${args.map((arg) => (this.isMade(arg) ? arg.serial : typeof arg))})`);
    return thing;
  }

  private enter(moment: Moment, label: string, args: unknown[]) {
    // In a loop through a field every constructor runs before any hook, and only then does a hook prove to be async.
    const mayBeEarly = this.hooks.surprises && Object.values(this.app.classes).some(({ field }) => field);
    for (const arg of args.filter(this.isMade)) {
      if (arg.unfinished && !mayBeEarly) this.violations.push(`${label} was given ${arg.label} before it was ready`);
      if (arg.disposals) this.violations.push(`${label} was given ${arg.label} after its disposal`);
    }
    this.hooks.during?.(moment, label, args);
  }

  private pause = (label: string, args: unknown[] = []) => this.hooks.pause?.(label, args) ?? Promise.resolve();

  private release(thing: Made) {
    if (thing.disposals++) this.violations.push(`${thing.label} was disposed twice`);
    if (this.runningDisposers) this.overlappingDisposers++;
    this.disposed.push(thing);
    this.trace.push(`dispose ${thing.serial}`);
    this.hooks.during?.('dispose', thing.label, []);
  }

  private async releaseSlowly(thing: Made) {
    this.release(thing);
    this.runningDisposers++;
    await this.pause(`dispose ${thing.label}`);
    this.runningDisposers--;
    this.trace.push(`disposed ${thing.serial}`);
  }

  private async initSlowly(thing: Made) {
    await this.pause(`init ${thing.label}`, thing.args);
    this.hooks.during?.('init', thing.label, []);
    thing.unfinished--;
    this.trace.push(`ready ${thing.serial}`);
  }

  private withDisposer(label: string, args: unknown[], Type = Made): Made {
    const thing = this.record(new Type(), label, args);
    return Object.assign(thing, { dispose: () => this.release(thing) });
  }

  private supply = (label: string) => Object.assign(this.withDisposer(label, []), { supplied: true });

  private defineClass(name: string, { disposer, asyncInit, described }: ClassSpec) {
    const construct = (thing: Made, args: unknown[]) => {
      this.enter('construct', name, args);
      Object.assign(this.record(thing, name, args), { unfinished: asyncInit ? 1 : 0, disposable: disposer !== 'none' });
    };
    const Class = classWith(name, Made, described, construct);
    const add = (key: PropertyKey, run: (thing: Made, ...args: unknown[]) => unknown) => {
      Class.prototype[key] = function (this: Made, ...args: unknown[]) {
        return run(this, ...args);
      };
    };
    add('setUp', (thing, arg) => (this.enter('method', name, [arg]), (thing.method = arg), undefined));
    if (disposer === 'asyncSymbol') add(Symbol.asyncDispose, (thing) => this.releaseSlowly(thing));
    else if (disposer !== 'none') {
      add({ dispose: 'dispose', symbol: Symbol.dispose, preDestroy: 'close' }[disposer], (thing) =>
        this.release(thing),
      );
    }
    const init = (thing: Made) => this.initSlowly(thing);
    if (this.hooks.surprises) add('open', init);
    else {
      Class.prototype.open = async function (this: Made) {
        await init(this);
      };
    }
    return Class;
  }

  private decorate(layers: any[], spec: ClassSpec) {
    const { prototype } = layers[0];
    const mark = (decorator: any, name: string) =>
      decorator(prototype, name, Object.getOwnPropertyDescriptor(prototype, name));
    if (spec.field) mark(di.Inject(this.dep(spec.field)), 'field');
    if (spec.method) mark(di.Inject({ deps: [this.dep(spec.method)] }), 'setUp');
    if (spec.asyncInit) mark(di.PostConstruct(), 'open');
    if (spec.disposer === 'preDestroy') mark(di.PreDestroy(), 'close');
    if (spec.marked) mark(this.Traced(), 'work');
    decorated(layers, spec, this.deps(spec.deps), spec.lifetime && this.lifetime(spec.lifetime), this.key.bind(this));
  }

  private options({ lifetime, eager, init, dispose }: Options): any {
    const slowInit = (thing: Made) => (thing.unfinished++, this.initSlowly(thing));
    return {
      ...(lifetime && { lifetime: this.lifetime(lifetime) }),
      ...(eager && { eager }),
      ...(init === 'sync' && { init: (thing: Made) => void this.hooks.during?.('init', thing.label, []) }),
      ...(init === 'async' && { init: this.hooks.surprises ? slowInit : async (thing: Made) => slowInit(thing) }),
      ...(dispose && { dispose: dispose === 'custom' && ((thing: Made) => this.releaseSlowly(thing)) }),
    };
  }

  private binding(spec: BindingSpec, id: string): di.Binding {
    const label = `${spec.id}@${id}`;
    const binder = spec.inFamily
      ? di.bindEach<any>(this.key(spec.key.slice(0, -2)))
      : di[spec.part]<any>(this.key(spec.key));
    if (spec.to === 'alias') return binder.toAlias(this.dep(spec.dep));
    const options = this.options(spec.options);
    if (spec.to === 'value') return binder.toValue(spec.value === 'thing' ? this.supply(label) : undefined, options);
    if (spec.to === 'class') {
      if (spec.deps) options.deps = this.deps(spec.deps, id);
      else if (spec.target === spec.key && !this.app.classes[spec.key]!.injectable) options.deps = [];
      return spec.target === spec.key ? binder.toSelf(options) : binder.toClass(this.key(spec.target), options);
    }
    const make = (...args: unknown[]) => {
      this.enter('factory', label, args);
      const thing = this.withDisposer(label, args, this.Result);
      if (spec.returns === 'undefined') return undefined;
      const first = !types.isProxy(args[0]) && Array.isArray(args[0]) ? args[0][0] : args[0];
      return spec.returns === 'first' && this.isMade(first) ? first : Object.assign(thing, { disposable: true });
    };
    if (spec.to === 'factory') return binder.toFactory(this.deps(spec.deps, id), make, options);
    return binder.toAsyncFactory(
      this.deps(spec.deps, id),
      (...args) => this.pause(label, args).then(() => make(...args)),
      options,
    );
  }

  private parts(parts: Part[], id: string, known = new Map<Part, di.Part>()): di.Part[] {
    const convert = (part: Part): di.Part => {
      if (part.part === 'kind') return this.scopeKinds[part.kind];
      const label = `${part.id}@${id}`;
      if (part.part === 'module') {
        return di.defineModule(
          part.id,
          this.parts(part.parts, id, known),
          part.exports && { exports: part.exports.map((key) => this.key(key)) },
        );
      }
      if (part.part === 'fallback') {
        const served = new Map(part.keys.map((key) => [this.key(key), key]));
        return di.fallback({
          has: (key) => served.has(key),
          get: (key) => (this.enter('factory', label, []), this.withDisposer(`${label} ${served.get(key)}`, [])),
        });
      }
      if (part.part === 'intercept') {
        return di.intercept(this.Traced, this.deps(part.deps, id), (call, ...args) => [
          { label, args },
          ...(call.proceed() as []),
        ]);
      }
      if (part.part !== 'wrap') return part.to === 'class' && part.bare ? this.key(part.key) : this.binding(part, id);
      return di.wrap<any, any>(this.key(part.key), this.deps(part.deps, id), (...args: unknown[]) => {
        this.enter('wrap', label, args);
        return this.withDisposer(label, args);
      });
    };
    return parts.map((part) => known.get(part) ?? known.set(part, convert(part)).get(part)!);
  }
}
