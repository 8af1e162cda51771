// Picks the parameters and fields of a class that the container will inject by their types.
import type { Class, Decorator, MethodDefinition, Node, ParamPattern, TSType } from 'oxc-parser';
import { dottedName, forEachChild } from './syntax.js';

/** A parameter, or a field as one. */
export interface Slot {
  readonly node: Node;
  readonly name: string | undefined;
  readonly type: TSType | undefined;
  /** It has a `?`, a default or an initial value. */
  readonly isOptional: boolean;
  readonly hasDefault: boolean;
  readonly decorators: readonly Decorator[];
}

/** A field or method that is marked with `@Inject()`. */
export interface InjectedMember {
  readonly node: Extract<Class['body']['body'][number], { key: unknown }>;
  readonly slots: readonly Slot[];
}

/** Tells which of the package's exports an expression names, if any. */
export type OurName = (expression: Node) => string | undefined;

function slotOf(node: ParamPattern): Slot {
  const parameter = node.type === 'TSParameterProperty' ? node.parameter : node;
  const hasDefault = parameter.type === 'AssignmentPattern';
  const target = hasDefault ? parameter.left : parameter;
  return {
    node: target,
    name: target.type === 'Identifier' ? target.name : undefined,
    type: (target.typeAnnotation as { typeAnnotation: TSType } | null | undefined)?.typeAnnotation,
    isOptional: hasDefault || !!target.optional,
    hasDefault,
    decorators: node.decorators ?? [],
  };
}

/** A rest parameter gets nothing. */
const slotsOf = ({ value }: MethodDefinition): Slot[] =>
  value.params.filter(({ type }) => type !== 'RestElement').map(slotOf);

/** The arguments of each call of the package's decorator `name`. */
export function callsOf(name: string, decorators: readonly Decorator[], ourName: OurName): (readonly Node[])[] {
  return decorators.flatMap(({ expression: call }) =>
    call.type === 'CallExpression' && ourName(call.callee) === name ? [call.arguments] : [],
  );
}

/** Whether an options object is seen to have `deps`. */
export const hasDeps = (options: Node | undefined): boolean =>
  options?.type === 'ObjectExpression' &&
  options.properties.some(
    (each) => each.type === 'Property' && dottedName(each.key)?.[0] === 'deps' && each.value.type === 'ArrayExpression',
  );

function mentions(node: Node, accepts: (node: Node) => boolean): boolean {
  let found = accepts(node);
  forEachChild(node, (child) => (found ||= mentions(child, accepts)));
  return found;
}

/** A constructor's own parameters. */
export interface Constructor {
  readonly slots: readonly Slot[];
  /** Every parameter has a default and one reaches `super()`, so a `deps` list of the base applies to them. */
  readonly passesOn: boolean;
}

/** Undefined if the class takes its base's parameters: it has no constructor, or one that passes all arguments on. */
export function constructorOf({ body, superClass }: Class): Constructor | undefined {
  const all = body.body.filter((each): each is MethodDefinition => 'kind' in each && each.kind === 'constructor');
  const implementation = all.find(({ value }) => value.body);
  if (!implementation) return undefined;
  const { value } = implementation;
  const slots = slotsOf(implementation);
  if (!slots.length && (value.params.length || mentions(value, (each) => dottedName(each)?.[0] === 'arguments'))) {
    const overloads = all.filter((each) => each !== implementation).map(slotsOf);
    if (superClass || !overloads.length) return undefined;
    // Only the overloads say what `...args` holds.
    overloads.sort((a, b) => a.length - b.length);
    const required = overloads[0]!.filter((slot) => !slot.isOptional).length;
    const longest = overloads.at(-1)!;
    return { slots: longest.map((slot, i) => ({ ...slot, isOptional: i >= required })), passesOn: false };
  }
  const isParameter = (node: Node): boolean =>
    node.type === 'Identifier' && (node.name === 'arguments' || slots.some(({ name }) => name === node.name));
  const passesParameter = (node: Node): boolean =>
    node.type === 'CallExpression' && node.callee.type === 'Super' && mentions(node, isParameter);
  return { slots, passesOn: !!superClass && !!slots[0]?.hasDefault && mentions(value, passesParameter) };
}

/** The members whose keys are left to their types. */
export function injectedMembers({ body }: Class, ourName: OurName): InjectedMember[] {
  return body.body.flatMap((node): InjectedMember[] => {
    if (!('key' in node) || node.static || ('kind' in node && node.kind === 'constructor')) return [];
    const [args] = callsOf('Inject', node.decorators, ourName);
    if (args?.length) return [];
    if ('kind' in node) {
      const slots = slotsOf(node);
      const isInjected = args ?? slots.some(({ decorators }) => callsOf('Inject', decorators, ourName).length);
      return isInjected ? [{ node, slots }] : [];
    }
    if (!args) return [];
    const hasDefault = !!node.value;
    const type = node.typeAnnotation?.typeAnnotation;
    const name = node.computed ? undefined : (node.key as { name?: string }).name;
    const isOptional = hasDefault || !!node.optional;
    return [{ node, slots: [{ node: node.key, name, type, isOptional, hasDefault, decorators: [] }] }];
  });
}

/** Whether `@Inject(key)` or `@Assisted()` says what a slot gets. */
export const isNamed = ({ decorators }: Slot, ourName: OurName): boolean =>
  !!(callsOf('Inject', decorators, ourName)[0]?.length || callsOf('Assisted', decorators, ourName).length);

/** Every slot of a class that is injected by its type, if the class is injected at all. */
export function slotsLeftToTypes(node: Class, ourName: OurName): Slot[] {
  const isListed = hasDeps(callsOf('Injectable', node.decorators, ourName)[0]?.[0]);
  const parameters = isListed ? [] : (constructorOf(node)?.slots ?? []);
  const slots = [...parameters, ...injectedMembers(node, ourName).flatMap((member) => member.slots)];
  return slots.filter((slot) => !isNamed(slot, ourName));
}
