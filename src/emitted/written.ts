// The forms in which the build plugin writes down a parameter, and what the container is told for each.
// Built programs hold these forms: add to them, but never change what one means.
import { isClass, isKey, nameOf } from '../declare/keys.js';
import { positionOf, type Parameter, type WhenBound } from '../declare/parameters.js';
import type { Member, Signature } from '../declare/class-records.js';
import { isKind } from '../declare/scopes.js';
import type { Class, Dep } from '../declare/types.js';
import type { Complaint } from '../errors/raise.js';
import { noKey, notLoaded, type ParameterFacts } from './messages.js';

/** Reads a key. It gives undefined, or throws, while the key's module is loading. Any other value means no key. */
type LateKey = () => unknown;

/** A function such as `lazy`, and its arguments. */
type Call = readonly [make: (...args: never[]) => unknown, ...args: WrittenType[]];

/** A type with more said about it. If `otherwise` is present, the type is optional, and that stands in when it is unbound. */
interface Annotated extends ParameterFacts {
  readonly key: WrittenType;
  readonly otherwise?: undefined | null;
}

type WrittenType = LateKey | Call | Annotated;

/**
 * A list of parameters. A plain class stands in it as itself, and is undefined while its module is loading. `null` is
 * a parameter that `@Inject(key)` or `@Assisted()` describes.
 */
type Entries = readonly (Class | Call | Annotated | null | undefined)[];

/** The list is given as it is only if each entry is a class that is declared further up in the same file. */
export type WrittenList = Entries | (() => Entries);

/** What compilers emit for a type that is no class. */
const ERASED: unknown[] = [Object, String, Number, Boolean, Symbol, BigInt, Function, Array, Promise];

/** Whether a value is a class that a type can mean as a key. */
export const isClassKey = (value: unknown): value is Class => isClass(value) && !ERASED.includes(value);

/** `inner`, or `otherwise` if it is unbound or is no key. */
const whenBound = (inner: unknown, otherwise: undefined | null): WhenBound | Dep =>
  (inner === null ? { '~dep': 'value', inner: otherwise } : { '~dep': 'whenBound', inner, otherwise }) as WhenBound;

/** Imported from an ES module, the `default` of a CommonJS module is the whole of its exports. */
function unwrapDefault(value: unknown): unknown {
  const exports = value as { __esModule?: boolean; default?: unknown } | null;
  return typeof value === 'object' && exports?.__esModule ? exports.default : value;
}

/** The dependency, or null if a type in it has no key. Throws if a key cannot be read yet. */
function dependencyOf(type: WrittenType, accepts: (value: unknown) => boolean = isKey): unknown {
  if (typeof type === 'function') {
    const value = type();
    if (value === undefined) throw new ReferenceError('The key is still undefined.');
    const key = accepts(value) ? value : unwrapDefault(value);
    return accepts(key) ? key : null;
  }
  if ('key' in type) return whenBound(dependencyOf(type.key), type.otherwise);
  const [make, ...written] = type;
  const args = written.map((each) => dependencyOf(each, (value) => isKey(value) || isKind(value)));
  try {
    return args.includes(null) ? null : make(...(args as never[]));
  } catch {
    // Such as a token where `factory` needs a class.
    return null;
  }
}

/** Whether reading a key failed because it has not loaded. Vitest throws a plain Error for an export that a mock lacks. */
const isTooEarly = (error: unknown): boolean => (error as Error | undefined)?.name !== 'Error';

const undescribed = (position: string, complaint: Complaint): Parameter => ({
  '~dep': 'undescribed',
  position,
  complaint,
});

function parameterOf(facts: Annotated, emitted: unknown, owner: Class, position: string): Parameter {
  let dependency;
  try {
    // Where the compiler has emitted a class, that worked without the plugin.
    dependency = dependencyOf(facts.key) ?? (isClassKey(emitted) ? emitted : null);
  } catch (cause) {
    if ('otherwise' in facts && !isTooEarly(cause)) return whenBound(null, facts.otherwise);
    return undescribed(position, notLoaded(nameOf(owner), position, facts, cause));
  }
  if ('otherwise' in facts) return whenBound(dependency, facts.otherwise);
  return (dependency as Dep | null) ?? undescribed(position, noKey(nameOf(owner), position, facts));
}

function parametersOf(list: () => Entries, { types }: Signature, owner: Class, member?: Member): readonly unknown[] {
  let entries;
  try {
    entries = list();
  } catch (cause) {
    // The cause names the class, but nothing tells its position.
    const position =
      member?.role === 'field' ? positionOf(member, 0) : `a parameter${member ? ` of ${nameOf(member.name)}()` : ''}`;
    const fault = undescribed(position, notLoaded(nameOf(owner), position, {}, cause));
    return new Array(Math.max(1, (member ?? owner).length ?? 0)).fill(fault);
  }
  if (entries.every(isClass)) return entries;
  return entries.map((entry, i) => {
    if (entry === null || isClass(entry)) return entry ?? undefined;
    const isAnnotated = !!entry && Object.hasOwn(entry, 'key');
    const facts = isAnnotated ? (entry as Annotated) : { key: Array.isArray(entry) ? (entry as Call) : () => entry };
    return parameterOf(facts, types?.[i], owner, positionOf(member, i));
  });
}

/** Makes `signature` give the written parameters when the graph is linked. */
export function attach(signature: Signature, list: WrittenList, member?: Member): void {
  signature.written = typeof list === 'function' ? (owner) => parametersOf(list, signature, owner, member) : () => list;
}
