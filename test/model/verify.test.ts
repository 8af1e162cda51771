// Holds verify() to what the same container then does. No model is involved.
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { all, ContainerError, type Container, type Graph } from 'tenon-di';
import { tuning } from '../../src/run/tuning.js';
import type { App, BindingSpec, Part } from './app.js';
import { stories } from './generate.js';
import { isHandle, World } from './real.js';
import { patience, runs, tally } from './runs.js';

tuning.hotAfter = 0;

/** The bindings whose keys can be asked for from outside. */
const exposed = (parts: Part[]): BindingSpec[] =>
  parts.flatMap((part) => {
    if (part.part !== 'module') return 'to' in part ? [part] : [];
    return exposed(part.parts).filter(({ key }) => part.exports?.includes(key) ?? true);
  });

const everyBinding = (parts: Part[]): BindingSpec[] =>
  parts.flatMap((part) => (part.part === 'module' ? everyBinding(part.parts) : 'to' in part ? [part] : []));

async function errorOf(act: () => unknown): Promise<ContainerError | undefined> {
  try {
    await act();
    return undefined;
  } catch (error) {
    if (!(error instanceof ContainerError)) throw error;
    return error;
  }
}

/** Calls every lazy and provider that a service was given, and those of the services that this builds, up to a point. */
async function useHandles({ made }: World) {
  for (let at = 0; at < Math.min(made.length, 60); at++) {
    const { args, field, method } = made[at]!;
    for (const arg of [...args, field, method]) if (isHandle(arg)) await arg.getAsync();
  }
}

/** The services that build, and are built by, the one with this id. A problem's path shows only one way round them. */
function loopAround({ nodes, edges }: Graph, id: string): string[] {
  const immediate = edges.filter(({ kind }) => !/lazy|provider|factory|byName/i.test(kind));
  const reach = (start: string) => {
    const reached = new Set([start]);
    for (const each of reached) for (const { from, to } of immediate) if (from === each) reached.add(to);
    return reached;
  };
  return nodes.filter((node) => reach(id).has(node.id) && reach(node.id).has(id)).map(({ name }) => name);
}

/** Where a job scope stands among the others is the user's choice, and here it is outermost. */
const wantsJobInside = ({ code, message }: ContainerError) => code === 'NO_SCOPE' && message.includes('(job)');

async function examine(app: App, codegen: boolean, count: (what: string) => void) {
  const world = new World(app, codegen);
  let root!: Container;
  if (await errorOf(() => (root = world.root()))) return;
  // The root's own binding of an input is out of sight in a scope that supplies it.
  const keys = [...new Set(exposed(app.root).map(({ key }) => key))].filter((key) => key !== 'I2');

  const before = { graph: root.graph(), made: world.made.length };
  const problems = ((await errorOf(() => root.verify()))?.errors ?? []) as ContainerError[];
  expect({ graph: root.graph(), made: world.made.length }, 'after verify()').toEqual(before);
  expect(problems.map(({ code }) => code)).toEqual(before.graph.problems.map(({ code }) => code));

  const declaresJob = app.root.some((part) => part.part === 'kind' && part.kind === 'job');
  const outermost = declaresJob ? world.scope(root, 'job', 'job') : root;
  const fitting = world.scope(world.scope(outermost, 'session', 'session'), 'request', 'request');
  const failures = new Map<string, ContainerError | undefined>();
  for (const key of keys) failures.set(world.nameOf(key), await errorOf(() => fitting.getAsync(all(world.key(key)))));

  if (!problems.length) {
    failures.set('handles', await errorOf(() => useHandles(world)));
    expect([...failures.values()].filter((error) => error && !wantsJobInside(error))).toEqual([]);
    return count('passed');
  }
  // A private binding may have the same name as one that can be asked for.
  const isHidden = (spec: BindingSpec) => !exposed(app.root).includes(spec);
  const hidden = everyBinding(app.root)
    .filter(isHidden)
    .map(({ key }) => key);
  const inModules = everyBinding(app.root.filter((part) => part.part === 'module'));
  // A replacement stands in the module of the binding that it replaces.
  const replacing = app.replacements.filter(({ key }) => inModules.some((spec) => spec.key === key));
  const implied = [...inModules, ...replacing].flatMap((spec) =>
    spec.to === 'class' && spec.target !== spec.key ? spec.target : [],
  );
  const ambiguous = [...hidden, ...implied].map(world.nameOf);
  for (const [at, { code, path }] of problems.entries()) {
    if (!failures.has(path[0]!) || ambiguous.includes(path[0]!) || path.includes('I2')) continue;
    const failure = failures.get(path[0]!);
    expect(failure, `the ${code} at ${path.join(' > ')}`).toBeDefined();
    // A service in a loop is reported for the loop alone, and get() may meet a fault of its scope first.
    const isBehindLoop =
      code === 'CYCLE' &&
      ['CAPTIVE_DEPENDENCY', 'NO_SCOPE'].includes(failure!.code) &&
      failure!.path.some((name) => loopAround(before.graph, before.graph.problems[at]!.nodes[0]!).includes(name));
    if (problems.length === 1 && !wantsJobInside(failure!) && !isBehindLoop) expect(failure!.code).toBe(code);
    count(code);
  }
}

test(
  'verify builds nothing, what it passes resolves in a fitting scope, and what it reports happens',
  patience,
  async () => {
    const { count, expectEach } = tally('verified');
    await fc.assert(
      fc.asyncProperty(stories, fc.boolean(), ({ app }, codegen) => examine(app, codegen, count)),
      runs(600),
    );
    expectEach(['passed', 'MISSING_BINDING', 'CYCLE', 'CAPTIVE_DEPENDENCY', 'MISSING_INTERCEPTOR', 'NO_SCOPE']);
  },
);
