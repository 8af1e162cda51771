// Messages for faults that linking finds, before anything is built.
import { ContainerError } from './container-error.js';
import { complaint, type Complaint } from './raise.js';

export const hints = {
  nearName: (other: string): string => `Did you mean ${other}?`,
  sameName: (name: string): string =>
    `A different key is also called ${name}. Keys are compared by identity: declare it once and import it.`,
  private: (module: string, consumer: string | undefined): string =>
    `It is private to module ${module}. Add it to that module's exports${consumer ? `, or list ${consumer} in the module and export that` : ''}.`,
  input: (kind: string): string => `It is an input of the scope kind ${kind}: list that kind among the parts.`,
  inChild: (): string => "Only a child container binds it, and a child's bindings never reach its parent's services.",
  contributed: (name: string): string => `It has contributions: ask for all(${name}).`,
  named: (name: string): string => `It is bound under names: ask for named(${name}, ...) or byName(${name}).`,
  plainFunction: (): string => 'If this is a forward reference that was compiled to a function, wrap it in forward().',
};

/** `code` is the key as a program would write it. */
export const bindTheKey = (code: string): string =>
  `Add bind(${code}) to the container's parts, or ask for optional(${code}).`;

export const missingBinding = (name: string, advice: readonly string[]): Complaint =>
  complaint('MISSING_BINDING', `Nothing is bound to ${name}.`, advice.join('\n'));

export const needsFactory = (name: string): Complaint =>
  complaint(
    'MISSING_BINDING',
    `${name} has an assisted parameter, which only a factory's caller can supply.`,
    `Ask for factory(${name}) and call it with the arguments.`,
  );

export const brokenForward = (details: Complaint['details']): Complaint =>
  complaint(
    'MISSING_METADATA',
    'A forward reference did not return a key.',
    'Return a class or a token from it, and use the container only after the file that declares it has loaded.',
    { details },
  );

export const missingInterceptor = (owner: string, method: string, aspect: string): Complaint =>
  complaint(
    'MISSING_INTERCEPTOR',
    `${owner}.${method} is marked @${aspect}, but nothing intercepts that aspect.`,
    `Add intercept(${aspect}, deps, around) to the container's parts, or remove the mark.`,
  );

const cycle = (fix: string): Complaint => complaint('CYCLE', 'needs itself.', fix, { loops: true });
const BREAK_IT =
  'Break the loop: inject one of these through lazy(), lazyProxy(), provider() or, for a class, factory().';

export const constructorCycle = (): Complaint => cycle(BREAK_IT);

export const aliasCycle = (): Complaint => cycle('The loop holds only aliases. Bind one of them to a real service.');

export const selfCycle = (name: string): Complaint =>
  cycle(
    `To add to its service, use wrap(${name}, ...). To build the class itself, use toSelf(). ` +
      'For real recursion, use lazy() or provider().',
  );

export const fieldCycle = (): Complaint =>
  cycle(
    `A field can close a loop only among synchronous services of one lifetime, cached in one container.\n${BREAK_IT}`,
  );

/** The ways for a long-lived service to reach a short-lived one. `code` is its key as a program would write it. */
export const reachBy = {
  current: (code: string): string => `current(${code}) from tenon-di/ambient to get the current one`,
  runner: (code: string): string => `runner(kind, ${code}) to get a new one`,
  owned: (code: string): string => `provider(owned(${code})) to get a new one`,
};

/** `way` is from `reachBy`. */
export const captive = (holder: string, lifetime: string, way: string): Complaint =>
  complaint(
    'CAPTIVE_DEPENDENCY',
    `${holder} would keep ${lifetime === 'input' ? 'a scope input' : 'a scoped service'} beyond its scope.`,
    `Make ${holder} 'scoped', or inject ${way} for each use.`,
  );

/** Replaces the advice of `noScope` where a long-lived service opens the scope, which no caller can mend. */
export const ownedHasNoKind = (code: string): string => `owned() opens no kind. Inject ${reachBy.current(code)}.`;

export const nameOutsideFamily = (): Complaint =>
  missingBinding('Name', [
    'Only a binding from bindEach() is given it. Pass it on from there, or ask for optional(Name).',
  ]);

export const noScope = (name: string, kinds: readonly string[] | undefined): Complaint =>
  complaint(
    'NO_SCOPE',
    `${name} needs ${kinds ? `a scope of kind ${kinds.join(' or ')}` : 'a scope'}, and none is open here.`,
    `Open one with createScope(${kinds ? 'kind, inputs' : ''}) and ask that. ` +
      'A service sees only the scopes around the container that owns it.',
  );

export const undeclaredKind = (name: string, kind: string): Complaint =>
  complaint(
    'NO_SCOPE',
    `${name} lives in a scope of kind ${kind}, but that kind is not declared.`,
    'List the kind among the parts of the container.',
  );

export const tooDeep = (limit: number): Complaint =>
  complaint(
    'TOO_DEEP',
    `The dependencies go deeper than the limit of ${limit} services, or than the stack allows.`,
    'Shorten the chain, or cut it with lazy() or provider().',
  );

/** How many problems or disposal errors a message spells out. */
export const MAX_SHOWN = 20;

export function numbered(texts: readonly string[]): string {
  const listed = texts.slice(0, MAX_SHOWN).map((text, i) => `\n\n${i + 1}) ${text.replace(/\n(?=.)/g, '\n   ')}`);
  return (
    listed.join('') + (texts.length > MAX_SHOWN ? `\n\n... and ${texts.length - MAX_SHOWN} more, in \`errors\`.` : '')
  );
}

export function invalidGraph(errors: readonly ContainerError[]): ContainerError {
  const count = `The graph has ${errors.length} problem${errors.length > 1 ? 's' : ''}.`;
  const error = new ContainerError('INVALID_GRAPH', count + numbered(errors.map(({ message }) => message)));
  let problems: unknown = errors;
  // Node prints an error's `errors`, even a hidden one, and the message has them already. It calls no getter of an own property.
  return Object.defineProperty(error, 'errors', { get: () => problems, set: (others) => (problems = others) });
}
