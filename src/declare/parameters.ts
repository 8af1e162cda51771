// Works out what to inject into each parameter of a constructor or a method, and into a field.
import { erasedType, noEmittedType, shortDeps, undescribedBase } from '../errors/classes.js';
import type { Complaint } from '../errors/raise.js';
import { constructorOf, type Member, type Signature } from './class-records.js';
import { isClass, nameOf } from './keys.js';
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

/** What compilers emit for a type that is no class. */
const ERASED = new Set<unknown>([Object, String, Number, Boolean, Symbol, BigInt, Function, Array, Promise]);

/** What to call the parameter at `index` of a method or, without a member, of a constructor or function. */
export function positionOf(member: Member | undefined, index: number): string {
  if (member?.role === 'field') return `field ${nameOf(member.name)}`;
  return `${member ? `${nameOf(member.name)}() ` : ''}parameter ${index + 1}`;
}

function whyUndescribed(
  owner: Class,
  source: Class,
  position: string,
  { deps, types }: Signature,
  i: number,
): Complaint {
  const name = nameOf(owner);
  if (deps) return shortDeps(name, position);
  if (types && i < types.length) return erasedType(name, position, nameOf(types[i]));
  return source === owner ? noEmittedType(name, position) : undescribedBase(name, position, nameOf(source));
}

/** `source` is the class that declares the parameters: `owner` or one of its bases. */
function parametersOf(owner: Class, source: Class, signature: Signature, length: number, member?: Member): Parameter[] {
  const { deps, injected, types } = signature;
  const count = Math.max(length, deps ? deps.length : Math.max(injected?.length ?? 0, types?.length ?? 0));
  const parameters = new Array<Parameter>(count);
  for (let i = 0; i < count; i++) {
    const type = types?.[i];
    const dep = deps ? deps[i] : (injected?.[i] ?? (isClass(type) && !ERASED.has(type) ? type : undefined));
    if (dep !== undefined) parameters[i] = dep;
    else {
      const position = positionOf(member, i);
      parameters[i] = {
        '~dep': 'undescribed',
        position,
        complaint: whyUndescribed(owner, source, position, signature, i),
      };
    }
  }
  return parameters;
}

/** The constructor's parameters. `deps` is a binding's own list, whose entries keep their positions in the result. */
export function constructorParameters(target: Class, deps: readonly Dep[] | undefined): readonly Parameter[] {
  const [source, signature] = deps ? [target, { deps }] : constructorOf(target);
  return parametersOf(target, source, signature, source.length);
}

/** The parameters of an injected method, or an injected field as a list of one. */
export const memberParameters = (owner: Class, member: Member): readonly Parameter[] =>
  parametersOf(owner, owner, member, member.length!, member);
