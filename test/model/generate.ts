// Draws small independent choices, which shrink well, and assembles them into an application. Most choices lean
// toward a valid graph (edges point to later services, later services live longer); the rest are left to chance.
import fc from 'fast-check';
import type {
  App,
  BindingSpec,
  ClassSpec,
  Dep,
  Kind,
  Life,
  ModuleSpec,
  Op,
  Options,
  Part,
  Story,
  Target,
} from './app.js';
import { showStory } from './show.js';

/** One of the names, as often as its weight says. Shrinks toward the first. */
function weighted<T extends string>(weights: Record<T, number>) {
  const names = (Object.keys(weights) as T[]).flatMap((name) => Array<T>(weights[name]).fill(name));
  return fc.noBias(fc.nat(names.length - 1)).map((index) => names[index]!);
}
const oneIn = (n: number) => fc.noBias(fc.nat(n - 1)).map((drawn) => drawn === n - 1);
const index = fc.noBias(fc.nat(11));

// prettier-ignore
const depChoice = fc.record({
  edge: weighted({
    direct: 16, optional: 3, all: 3, byName: 2, factory: 2, asyncFactory: 1, input: 2, value: 1, consumer: 1, container: 1,
  }),
  handle: weighted({ '': 22, lazy: 3, provider: 3, lazyProxy: 1, owned: 2, 'provider owned': 2, 'lazy owned': 1, 'owned lazy': 1 }),
  target: index,
  anywhere: oneIn(16),
  backward: oneIn(3),
});

// prettier-ignore
const recipeChoice = {
  to: weighted({ factory: 6, class: 5, ownClass: 2, asyncFactory: 2, value: 2, alias: 3 }),
  deps: fc.array(depChoice, { maxLength: 3 }),
  lifetime: weighted({ transient: 4, inTurn: 12, singleton: 1, scoped: 1, session: 1, request: 1, job: 1 }),
  returns: weighted({ new: 9, first: 3, undefined: 1 }),
  init: weighted({ none: 12, sync: 2, async: 1 }),
  dispose: weighted({ own: 6, custom: 2, never: 1 }),
  eager: oneIn(3),
  target: index,
  exported: oneIn(6).map((hidden) => !hidden),
};

const wrapperChoice = weighted({ none: 9, subclass: 1, function: 1, proxy: 1 });

const serviceChoice = fc.record({
  ...recipeChoice,
  key: weighted({ K: 3, C: 6, S: 1, Y: 1 }),
  place: weighted({ root: 14, unlisted: 3, shared: 3, outer: 4, inner: 2 }),
  member: weighted({ none: 6, field: 3, method: 1 }),
  memberDep: depChoice,
  disposer: weighted({ dispose: 3, none: 2, symbol: 1, asyncSymbol: 1, preDestroy: 1 }),
  marked: oneIn(6),
  described: weighted({ list: 5, abstractBase: 2, types: 2, ownDefaults: 2 }),
  above: wrapperChoice,
  below: wrapperChoice,
  listing: weighted({ bound: 4, bare: 3, root: 1, shared: 1, outer: 1, inner: 1 }),
  composite: oneIn(8),
});

const extraChoice = fc.record({
  ...recipeChoice,
  part: weighted({ bind: 5, contribute: 5, wrap: 4, named: 3, bindDefault: 2, intercept: 1, input: 1 }),
  place: weighted({ root: 5, child0: 5, child1: 2, childModule: 1, shared: 1, outer: 2, inner: 1, fork: 1 }),
  key: index,
  careless: oneIn(20),
});

// prettier-ignore
const opChoice = fc.record({
  op: weighted({ get: 12, getAsync: 6, use: 8, useAsync: 3, scope: 4, child: 3, dispose: 1, disposeNow: 1, inject: 1, has: 1, verify: 1, start: 1 }),
  at: fc.noBias(fc.nat(7)).map((drawn) => Math.max(0, drawn - 2)),
  kind: weighted({ plain: 2, session: 1, request: 3, job: 1 }),
  dep: depChoice,
});

const choices = fc.record({
  services: fc.array(serviceChoice, { minLength: 1, maxLength: 8, size: 'max' }),
  extras: fc.array(extraChoice, { maxLength: 7, size: 'max' }),
  ops: fc.array(opChoice, { maxLength: 40, size: 'max' }),
  opening: weighted({
    '': 1,
    'session request': 2,
    'job session request': 2,
    'session request job': 1,
    'job session request child': 3,
    'child session request': 1,
    'session child request': 1,
  }),
  jobUndeclared: oneIn(12),
  uninterceptedMarks: oneIn(8),
});

/** A part for add() or replace(), or a family, a name or a fallback that is listed from the start. */
// prettier-ignore
const lateChoice = fc.record({
  ...recipeChoice,
  part: weighted({ bind: 8, family: 4, named: 2, contribute: 2, wrap: 3, bindDefault: 1, intercept: 1, fallback: 2, module: 1 }),
  call: weighted({ replace: 6, add: 5, withPrevious: 2, root: 2, child: 1 }),
  key: index,
  when: fc.noBias(fc.nat(99)),
  at: index,
});
const lateChoices = fc.array(lateChoice, { minLength: 1, maxLength: 8, size: 'max' });

type Drawn<A> = A extends fc.Arbitrary<infer T> ? T : never;
type DepChoice = Drawn<typeof depChoice>;
type RecipeChoice = { [N in keyof typeof recipeChoice]: Drawn<(typeof recipeChoice)[N]> };

function assemble(
  { services, extras, ops, opening, jobUndeclared, uninterceptedMarks }: Drawn<typeof choices>,
  late: Drawn<typeof lateChoices> = [],
): Story {
  const keys = services.map((service, at) => service.key + at);
  const isClass = (key: string) => /^C\d+$/.test(key);
  const among = (list: string[], drawn: number): string | undefined => list[drawn % list.length];

  const withNames = late.filter(({ part }) => part === 'family' || part === 'named').map(({ key }) => among(keys, key));

  function lifeOf(choice: RecipeChoice, at: number): Life {
    const turns: Life[] = ['scoped', 'request', 'session', 'singleton', 'singleton', 'singleton'];
    return choice.lifetime === 'inTurn'
      ? turns[Math.floor(((at + 0.5) / keys.length) * turns.length)]!
      : choice.lifetime;
  }

  function depOf(choice: DepChoice, at: number, mayLoop = false): Dep {
    const { edge, handle, target } = choice;
    // A handle knows its consumer's name only if what it first led to asked for it.
    if (edge === 'consumer' && late.length) return { edge: 'value' };
    if (edge === 'value' || edge === 'consumer' || edge === 'container') return { edge };
    const deferred = mayLoop || /^(lazy|provider)/.test(handle) || edge === 'factory' || edge === 'byName';
    const pool = choice.anywhere
      ? keys
      : deferred && choice.backward
        ? keys.slice(Math.max(0, at - 1))
        : keys.slice(at + 1);
    const isFactory = edge === 'factory' || edge === 'asyncFactory';
    const key = among(
      edge === 'input' ? ['I2', 'I1', 'I0'] : isFactory ? [...pool.filter(isClass), 'P0'] : pool,
      target,
    );
    if (!key || (edge === 'input' && at >= keys.length / 2 && !choice.anywhere)) return { edge: 'value' };
    const plain: Dep & { key: string } = {
      edge: edge === 'input' ? (choice.backward ? 'optional' : 'direct') : edge,
      key,
    };
    if (withNames.includes(key) && (edge === 'optional' || (edge === 'direct' && target >= (at < 0 ? 5 : 9))))
      plain.key += `#${'abc'[target % 3]}`;
    const handles = handle === '' || (handle === 'lazyProxy' && plain.edge !== 'direct') ? [] : handle.split(' ');
    return handles.reduceRight<Dep>((of, name) => ({ edge: name as 'lazy', of }), plain);
  }

  /** A composite gathers its own key, with the handle that its first dependency has drawn. */
  function depsOf({ deps, composite }: RecipeChoice & { composite?: boolean }, at: number): Dep[] {
    const gathersItself = (dep: DepChoice) => depOf({ ...dep, edge: 'all', anywhere: true, target: at }, at);
    return deps.map((dep, position) => (composite && position === 0 ? gathersItself(dep) : depOf(dep, at)));
  }

  function targetOf(choice: RecipeChoice, at: number, key: string): Target {
    const deps = depsOf(choice, at);
    const lifetime = lifeOf(choice, at);
    const options: Options = { lifetime };
    if (choice.eager && lifetime === 'singleton') options.eager = true;
    if (choice.init !== 'none') options.init = choice.init;
    if (choice.dispose !== 'own') options.dispose = choice.dispose;
    const target = isClass(key) ? key : among(keys.slice(at + 1).filter(isClass), choice.target);
    if (choice.to === 'class' && target) return { to: 'class', target, options: {} };
    if (choice.to === 'ownClass' && target) {
      if (choice.target % 2 && !options.eager) delete options.lifetime;
      return { to: 'class', target, options, ...(choice.target % 3 ? {} : { deps }) };
    }
    if (choice.to === 'alias' && deps[0] && ('key' in deps[0] || 'of' in deps[0])) return { to: 'alias', dep: deps[0] };
    if (choice.to === 'value') {
      if (choice.returns === 'undefined') return { to: 'value', value: 'undefined', options: {} };
      return { to: 'value', value: 'thing', options: options.dispose === 'custom' ? { dispose: 'custom' } : {} };
    }
    // A factory that picks from a collection passes along an object that is not among its arguments.
    if (choice.returns === 'first' && choice.eager && deps[0]?.edge === 'direct') deps[0] = { ...deps[0], edge: 'all' };
    // Hooks on an object that the factory did not make are left to the tests of disposal.
    if (choice.returns !== 'new') for (const hook of ['init', 'dispose'] as const) delete options[hook];
    return { to: choice.to === 'asyncFactory' ? choice.to : 'factory', deps, returns: choice.returns, options };
  }

  const module = (id: string, exports?: string[]): ModuleSpec => ({ part: 'module', id, parts: [], exports });
  const modules = {
    shared: module('Shared'),
    outer: module('Outer', []),
    inner: module('Inner', []),
    childModule: module('Own', []),
  };
  const app: App = { classes: {}, root: [], replacements: [], children: [[], []] };
  const places = {
    root: app.root,
    fork: app.replacements as Part[],
    child0: app.children[0]!,
    child1: app.children[1]!,
  };
  const bound = new Set<string>();

  function put(part: Part, place: keyof typeof places | keyof typeof modules, exported: boolean) {
    if (place in places) places[place as keyof typeof places].push(part);
    else modules[place as keyof typeof modules].parts.push(part);
    if (!exported || !('to' in part)) return;
    for (const name of place === 'inner' ? ['inner', 'outer'] : [place]) {
      const exports = modules[name as keyof typeof modules]?.exports;
      const alsoClass = part.to === 'class' && !part.deps && !Object.keys(part.options).length;
      for (const key of alsoClass ? [part.key, part.target] : [part.key]) {
        if (exports && !exports.includes(key)) exports.push(key);
      }
    }
  }

  services.forEach((choice, at) => {
    const key = keys[at]!;
    if (isClass(key)) {
      const injectable = choice.target !== 11;
      const spec: ClassSpec = {
        injectable,
        deps: [],
        asyncInit: choice.init === 'async',
        disposer: choice.disposer,
        marked: choice.marked,
      };
      if (injectable) Object.assign(spec, { lifetime: lifeOf(choice, at), deps: depsOf(choice, at) });
      if (choice.above !== 'none') spec.above = choice.above;
      if (choice.below !== 'none') spec.below = choice.below;
      if (injectable && choice.described !== 'list' && !(choice.described === 'ownDefaults' && spec.deps.length))
        spec.described = choice.described;
      if (spec.described === 'types') {
        const key = among([...keys.slice(at + 1).filter(isClass), 'A0'], choice.memberDep.target)!;
        spec.deps.push({ edge: 'default' }, { edge: 'optional', key });
      }
      if (choice.member !== 'none') spec[choice.member] = depOf(choice.memberDep, at, choice.member === 'field');
      app.classes[key] = spec;
    }
    if (choice.place === 'unlisted') return;
    const asItself = isClass(key) && choice.target % 4 !== 3;
    const { listing } = choice;
    const itself: Target = { to: 'class', target: key, options: {}, bare: listing !== 'bound' };
    const target = asItself ? itself : targetOf(choice, at, key);
    put({ part: 'bind', id: `b${at}`, key, ...target }, choice.place, choice.exported);
    if (asItself && listing !== 'bound' && listing !== 'bare') {
      put({ part: 'bind', id: `again${at}`, key, ...itself }, listing, choice.exported);
      bound.add(`${listing} ${key}`);
    }
    bound.add(`${choice.place} ${key}`);
    if (choice.exported || choice.place === 'root' || choice.place === 'shared') bound.add(`root ${key}`);
  });
  const product: Dep[] = [{ edge: 'assisted' }, { edge: 'direct', key: keys.at(-1)! }];
  app.classes['P0'] = { injectable: true, deps: product, asyncInit: false, disposer: 'dispose', marked: false };
  app.classes['A0'] = { injectable: false, deps: [], asyncInit: false, disposer: 'none', marked: false };

  extras.forEach((choice, n) => {
    const at = choice.key % keys.length;
    const id = `x${n}`;
    const deps = choice.deps.slice(0, 1).map((dep) => depOf(dep, choice.part === 'intercept' ? keys.length - 2 : at));
    const key =
      choice.part === 'named' ? `${keys[at]}#${'ab'[choice.target % 2]}` : choice.part === 'input' ? 'I2' : keys[at]!;
    const part = choice.part === 'named' || choice.part === 'input' ? 'bind' : choice.part;
    let place = choice.place === 'fork' && part !== 'bind' ? 'root' : choice.place === 'shared' ? 'root' : choice.place;
    if (part === 'intercept') return put({ part, id, deps }, place, false);
    if (part === 'wrap') {
      if (place in modules && !bound.has(`${place} ${key}`)) place = 'root';
      if (choice.careless || bound.has(`${place} ${key}`) || bound.has(`root ${key}`))
        put({ part, id, key, deps }, place, false);
      return;
    }
    if (part === 'bind' && !choice.careless && bound.has(`${place} ${key}`)) return;
    if (part === 'bind') bound.add(`${place} ${key}`);
    const clashes = part === 'bind' && !choice.careless && place in modules && bound.has(`root ${key}`);
    put({ part, id, key, ...targetOf(choice, at, key) } as BindingSpec, place, choice.exported && !clashes);
  });

  const ifUsed = (spec: ModuleSpec) => (spec.parts.length ? [spec] : []);
  modules.outer.parts.push(...ifUsed(modules.inner));
  app.root.unshift(...ifUsed(modules.shared));
  // The shared module is listed twice, and must load once.
  app.root.push(...ifUsed(modules.outer), ...ifUsed(modules.shared));
  app.children[1]!.push(...ifUsed(modules.childModule));
  const declared: Kind[] = jobUndeclared ? ['session', 'request'] : ['session', 'request', 'job'];
  app.root.push(...declared.map((kind): Part => ({ part: 'kind', kind })));
  if (!uninterceptedMarks && Object.values(app.classes).some((spec) => spec.marked)) {
    app.root.push({ part: 'intercept', id: 'always', deps: [] });
  }

  const opened = opening
    ? opening
        .split(' ')
        .map((kind): Op =>
          kind === 'child' ? { op: kind, at: 0, which: 0 } : { op: 'scope', at: 0, kind: kind as Kind },
        )
    : [];
  const steps = ops.map(({ op, at, kind, dep }): Op => {
    if (op === 'get' || op === 'getAsync') {
      const asked = depOf(dep.backward ? dep : { ...dep, edge: 'direct', handle: '' }, -1);
      return { op, at, dep: asked };
    }
    if (op === 'has') return { op, at, key: among([...keys, 'I0', 'I1', 'I2'], dep.target)! };
    if (op === 'inject') {
      const key = among(keys.filter(isClass), dep.target);
      return key ? { op, at, key } : { op: 'verify', at };
    }
    if (op === 'scope') return kind === 'plain' ? { op, at } : { op, at, kind };
    if (op === 'child') return { op, at, which: dep.backward ? 1 : 0 };
    if (op === 'use' || op === 'useAsync') return { op, which: dep.target };
    return { op, at };
  });

  function latePart(choice: Drawn<typeof lateChoice>, id: string): Part {
    const { part, target } = choice;
    const at = choice.key % keys.length;
    const name = part === 'family' ? '#*' : part === 'named' ? `#${'ab'[target % 2]}` : '';
    const key = keys[at] + name;
    const deps = choice.deps.slice(0, 1).map((dep) => depOf(dep, part === 'intercept' ? keys.length - 2 : at));
    if (part === 'intercept') return { part, id, deps };
    if (part === 'wrap') return { part, id, deps, key: withNames.includes(key) && target % 2 ? `${key}#a` : key };
    if (part === 'fallback') return { part, id, keys: [key, among(keys, target)!, ...(target % 2 ? ['A0'] : [])] };
    const made = targetOf({ ...choice, eager: choice.eager && part !== 'family' }, at, key);
    if (part === 'family' && 'returns' in made) made.deps.push({ edge: 'name' });
    const verb = part === 'contribute' || (part === 'bindDefault' && choice.call === 'add') ? part : 'bind';
    const binding: BindingSpec = { part: verb, id, key, inFamily: part === 'family', ...made };
    return part === 'module' && choice.call === 'add'
      ? { part, id: `M${id}`, parts: [binding], exports: choice.exported ? [key] : [] }
      : binding;
  }

  if (late[0] && late[0].target % 2) opened.splice(late[0].at % 4, 0, { op: 'child', at: 0, which: 0 });
  let previous: Part[] = app.root;
  late.forEach((choice, n) => {
    const { call, at, when } = choice;
    const part = latePart(choice, `l${n}`);
    if (call === 'add' || call === 'replace') {
      // A third of the changes are made in the root, and the rest in the nearest root or child.
      const op: Op = { op: call, at: at % 3 ? at >> 3 : -1, parts: (previous = [part]) };
      steps.splice(Math.floor(((steps.length + 1) * when) / 100), 0, op);
      if (part.part === 'fallback') previous = app.root;
    } else if (call === 'withPrevious' && previous !== app.root && part.part !== 'fallback') previous.push(part);
    else if (['family', 'fallback', 'named'].includes(choice.part))
      (call === 'child' ? app.children[0]! : app.root).push(part);
  });
  const story: Story = { app, ops: [{ op: 'verify', at: 0 }, ...opened, ...steps] };
  return Object.assign(story, { [fc.toStringMethod]: () => showStory(story) });
}

export const stories = choices.map((drawn) => assemble(drawn));

/** Stories with families and fallbacks, in which containers change while they are in use. */
export const changingStories = fc.tuple(choices, lateChoices).map(([drawn, late]) => assemble(drawn, late));

function slowed(drawn: Drawn<typeof choices>): Drawn<typeof choices> {
  const slow = (choice: Drawn<typeof serviceChoice>, at: number) =>
    (choice.target + at) % 2
      ? choice
      : choice.to === 'factory' && choice.key !== 'C'
        ? { ...choice, to: 'asyncFactory' as const }
        : { ...choice, init: 'async' as const };
  return { ...drawn, services: drawn.services.map(slow) };
}

/** Stories in which every other service is async. */
export const asyncStories = choices.map((drawn) => assemble(slowed(drawn)));

export const changingAsyncStories = fc
  .tuple(choices, lateChoices)
  .map(([drawn, late]) => assemble(slowed(drawn), late));
