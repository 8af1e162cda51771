// Works out what to inject into each parameter of a constructor or a method, and into a field.
import { erasedType, noEmittedType, shortDeps, undescribedBase, unreadableConstructor } from '../errors/classes.js';
import type { Complaint } from '../errors/raise.js';
import { constructorOf, NONE, originalOf, recordOf, type Member, type Signature } from './class-records.js';
import { countRequired, hasDefault, readFunction } from './function-source.js';
import { isTelling } from './inheritance.js';
import { nameOf } from './keys.js';
import type { Class, Dep } from './types.js';

/** A parameter for which nothing says what to inject. */
export interface Undescribed {
  readonly '~dep': 'undescribed';
  readonly position: string;
  readonly complaint: Complaint;
}

/**
 * A parameter that can do without its dependency. It gets `otherwise` if the key inside `inner` is unbound, or if
 * `inner` is an `all()` with no members. Else it is linked just as `inner` is.
 */
export interface WhenBound {
  readonly '~dep': 'whenBound';
  readonly inner: Dep;
  readonly otherwise: undefined | null;
}

export type Parameter = Dep | WhenBound | Undescribed;

/** `value(undefined)`, which leaves a parameter to its default. */
const KEEP_DEFAULT = { '~dep': 'value', inner: undefined } as unknown as Dep;

/** What to call the parameter at `index` of a method or, without a member, of a constructor or function. */
export function positionOf(member: Member | undefined, index: number): string {
  if (member?.role === 'field') return `field ${nameOf(member.name)}`;
  return `${member ? `${nameOf(member.name)}() ` : ''}parameter ${index + 1}`;
}

const undescribed = (position: string, complaint: Complaint): Undescribed => ({
  '~dep': 'undescribed',
  position,
  complaint,
});

function whyUndescribed(
  owner: Class,
  code: object | undefined,
  { deps, types }: Signature,
  i: number,
  member?: Member,
): Undescribed {
  const name = nameOf(owner);
  const position = positionOf(member, i);
  if (deps) return undescribed(position, shortDeps(name, position));
  if (types && i < types.length)
    return undescribed(position, erasedType(name, position, nameOf(types[i]), member?.role));
  const isInherited = !member && code !== originalOf(owner);
  return undescribed(
    position,
    isInherited ? undescribedBase(name, position, nameOf(code)) : noEmittedType(name, position, member?.role),
  );
}

/** `code` declares the parameters: it is a method, or `owner` or one of its bases. A field has none. */
function parametersOf(
  owner: Class,
  code: object | undefined,
  signature: Signature,
  length: number,
  member?: Member,
): Parameter[] {
  const { deps, injected, types } = signature;
  const written = deps ? undefined : signature.written?.(owner);
  const listed = deps ? deps.length : Math.max(injected?.length ?? 0, written?.length ?? 0, types?.length ?? 0);
  // The text is needed only where a list runs past `length`, or where no list says how many parameters there are.
  const declared =
    (code && !deps && (listed > length || !(types ?? written)) && readFunction(code)?.parameters) || NONE;
  const count = Math.max(length, listed, countRequired(declared));
  let firstOptional = count;
  while (hasDefault(declared[firstOptional - 1])) firstOptional--;

  const parameters = new Array<Parameter>(count);
  for (let i = 0; i < count; i++) {
    let dep = deps ? deps[i] : (injected?.[i] ?? (written?.[i] as Parameter | undefined));
    if (dep === undefined && !deps) {
      const type = types?.[i];
      if (i < firstOptional) dep = isTelling(type) ? type : undefined;
      else dep = isTelling(type) ? { '~dep': 'whenBound', inner: type, otherwise: undefined } : KEEP_DEFAULT;
    }
    parameters[i] = dep ?? whyUndescribed(owner, code, signature, i, member);
  }
  return parameters;
}

/** The answer for most classes, found quickly: no wrapper, and one key for each parameter that `length` counts. */
function plainParameters(target: Class, deps: readonly Dep[] | undefined): readonly Dep[] | undefined {
  const record = recordOf(target);
  if (record?.original !== target) return undefined;
  const { injected, types, written } = record;
  const isTyped = !written && types?.length && types.every(isTelling);
  const list = deps ?? record.deps ?? (injected ? undefined : isTyped ? types : written?.(target));
  return list && list.length === Reflect.get(target, 'length') ? (list as Dep[]) : undefined;
}

/** The constructor's parameters. `deps` is a binding's own list, whose entries keep their positions in the result. */
export function constructorParameters(target: Class, deps: readonly Dep[] | undefined): readonly Parameter[] {
  const plain = plainParameters(target, deps);
  if (plain) return plain;
  const [source, signature, unreadable] = deps ? [originalOf(target), { deps }] : constructorOf(target);
  const parameters = parametersOf(target, source, signature, source.length);
  const original = source === target ? target : originalOf(target);
  if (source === original) return parameters;

  const { length } = parameters;
  if (unreadable && length) {
    const position = positionOf(undefined, 0);
    return [undescribed(position, unreadableConstructor(nameOf(target), position, nameOf(unreadable)))];
  }
  // What is inherited may not reach as far as the subclass's own parameters do.
  const isShort = countRequired(readFunction(original)?.parameters ?? NONE) > length;
  return isShort ? [...parameters, whyUndescribed(target, original, {}, length)] : parameters;
}

/** The parameters of an injected method, or an injected field as a list of one. */
export const memberParameters = (owner: Class, member: Member): readonly Parameter[] =>
  parametersOf(owner, member.original, member, member.length!, member);
