// Messages for calls and parts that are wrong in themselves.
import type { ContainerError } from './container-error.js';
import { complaint, raise } from './raise.js';

const invalid = (what: string, fix: string): ContainerError => raise(complaint('INVALID_ARGUMENT', what, fix));

const typeOf = (value: unknown): string =>
  value == null
    ? `${value}`
    : Array.isArray(value)
      ? 'an array'
      : typeof value === 'object'
        ? 'an object'
        : `a ${typeof value}`;

export const wrongArgument = (call: string, argument: string, expected: string, value: unknown): ContainerError =>
  invalid(
    `${call}: ${argument} must be ${expected}, but it is ${typeOf(value)}.`,
    value === undefined && expected.includes('class')
      ? 'If it is imported, two files may be importing each other. A dependency can then be written as () => TheClass.'
      : '',
  );

export const unknownOption = (call: string, option: string, known: readonly string[]): ContainerError =>
  invalid(`${call}: there is no option "${option}".`, `The options are: ${known.join(', ')}.`);

export const unknownLifetime = (call: string): ContainerError =>
  invalid(
    `${call}: the lifetime is not known.`,
    "Use 'transient', 'singleton', 'scoped' or a kind from defineScope().",
  );

export const unfinishedBinding = (call: string, position: string): ContainerError =>
  invalid(
    `${call}: ${position} is an unfinished binding.`,
    'End it with toClass(), toValue(), toFactory() or the like.',
  );

export const tooFewDeps = (call: string, takes: number, listed: number): ContainerError =>
  invalid(
    `${call}: the function takes ${takes} parameter${takes > 1 ? 's' : ''}, but would be given ${listed}.`,
    'List a dependency in deps for each parameter.',
  );

export const wrongPlace = (decorator: string, places: string): ContainerError =>
  invalid(`@${decorator} cannot be used here.`, `Put it on ${places}.`);

export const notCalled = (decorator: string): ContainerError =>
  invalid(`@${decorator} must be called, with its options or with none.`, `Write @${decorator}().`);

export const asyncInjection = (method: string): ContainerError =>
  invalid(
    `@Inject cannot be used on ${method}(), which is async.`,
    'Keep what it is given, and do the async work in a @PostConstruct method.',
  );

export const noDecoratorMetadata = (decorator: string): ContainerError =>
  invalid(
    `@${decorator} was given no decorator metadata.`,
    'Compile standard decorators with TypeScript 5.2 or later.',
  );

export const notEager = (name: string): ContainerError =>
  invalid(`${name} is eager, but it is not a singleton.`, "Give it lifetime: 'singleton', or remove eager.");

export const eagerFamily = (name: string): ContainerError =>
  invalid(
    `bindEach(${name}) cannot be eager, since its names are not known.`,
    `Remove eager, or bind named(${name}, ...) itself.`,
  );

export const unboundExport = (module: string, name: string): ContainerError =>
  invalid(`Module ${module} exports ${name}, but does not bind it.`, `Bind ${name} there, or remove it from exports.`);

export const unknownKind = (kind: string): ContainerError =>
  invalid(`createScope(): the scope kind ${kind} is not declared.`, 'List it among the parts of the container.');

export const missingInput = (call: string, kind: string, input: string): ContainerError =>
  invalid(
    `${call}: the input "${input}" of scope ${kind} is missing.`,
    `Pass { ${input}: ... } ${call === 'A runner' ? 'before the work' : 'after the kind'}.`,
  );

export const repeatedInput = (name: string): ContainerError =>
  invalid(`defineScope(): two inputs supply ${name}.`, 'Give each input its own key, for example with named().');

export const noSuchMethod = (owner: string, method: string): ContainerError =>
  invalid(
    `intercept(): ${owner} has no method ${method}.`,
    'List only methods of its prototype, not fields or getters. For an abstract method, name the class that implements it.',
  );

const listOf = (module: string | undefined): string => (module === undefined ? 'the container' : `module ${module}`);

/** Where a binding is listed. */
export interface Listing {
  readonly module: { readonly name: string } | undefined;
  readonly place: string | undefined;
}

export function duplicateBinding(name: string, first: Listing, second: Listing): ContainerError {
  const [one, other] = [first, second].map(
    ({ module, place }) => `in ${listOf(module?.name)}${place ? ` at ${place}` : ''}`,
  );
  const isCalledTwice = first.module !== second.module && first.module?.name === second.module?.name;
  return raise(
    complaint(
      'DUPLICATE_BINDING',
      `${name} is bound twice${one === other ? '' : `: ${one} and`} ${other}.`,
      isCalledTwice
        ? `Two modules are called ${first.module!.name}, as when a function that returns one is called twice. ` +
            'Call it once and share the module, or give each its own keys with named().'
        : 'Keep one. Use bindDefault() for a default, fork() or replace() for a replacement, or contribute() for a list.',
    ),
    [{ id: name, name, lifetime: '', via: '' }],
  );
}

export const nothingToWrap = (name: string, module: string | undefined): ContainerError =>
  raise(
    complaint(
      'MISSING_BINDING',
      `wrap(${name}) in ${listOf(module)} has nothing to wrap.`,
      `Bind ${name} there, or remove the wrap. A private module wraps only its own bindings.`,
    ),
    [{ id: name, name, lifetime: '', via: '' }],
  );
