// Decides which objects a frame comes to own. Each object has one owner, the first.
import type { BindingRecord, Callback } from '../declare/bindings.js';
import { isObject, shared, STAND_IN } from '../declare/shared.js';
import type { Node } from '../graph/node.js';
import { disposerOf } from './disposable.js';
import { bindingOf, type Frame } from './frame.js';
import { enter, entriesOf, type Ledger } from './ledger.js';
import { profileOf } from './profiles.js';
import type { Routine } from './routine.js';

/** Whether `object` is a container around `frame`, or a value or an input of one. The root's values are in `exempt`. */
function isSupplied(object: object, frame: Frame): boolean {
  for (let at: Frame | undefined = frame; at; at = at.parent) {
    if (at.container === object) return true;
    if (!at.parent) break;
    const inputs = at.base === at ? at.site.inputs : 0;
    for (let i = 0; i < inputs; i++) if (at.slots[i] === object) return true;
    if (at.items.some((item) => (item as BindingRecord).payload === object)) return true;
  }
  return shared.exempt.has(object);
}

/**
 * Recording an object in a weak set costs more than building it, and a new instance of a class can have no owner yet.
 * So scopes record nothing until a factory first returns something that might be theirs; then all catch up.
 */
function catchUp(frame: Frame): void {
  let root = frame;
  while (root.parent) root = root.parent;
  frame.tree.claimsAll = frame !== root;
  const ledgers: Ledger[] = root.ledger ? [root.ledger] : [];
  for (const ledger of ledgers) {
    const { child, owned } = ledger;
    if (ledger.frame !== root)
      for (const { instance } of entriesOf(ledger)) if (isObject(instance)) shared.claimed.add(instance);
    for (let each = child; each; each = each.earlier) ledgers.push(each);
    owned?.forEach((_, each) => ledgers.push(each));
  }
}

function claim(object: unknown, frame: Frame): boolean {
  if (!isObject(object)) return true;
  if (!frame.tree.claimsAll) catchUp(frame);
  return !shared.claimed.has(object) && !!shared.claimed.add(object);
}

/** Whether a class's binding or its decorators say how it is disposed, so that its instances need no looking at. */
export const hasOwnDisposal = ({ registration, destroyers }: Node): boolean =>
  registration!.binding.dispose !== undefined || destroyers.length > 0;

/** Enters what a class or factory made in the frame's ledger, if it can be disposed and has no owner. */
export function own(routine: Routine, frame: Frame, instance: unknown, hasDisposer = false): void {
  const { node, prototype } = routine;
  // A constructor, too, can return an object that it did not make.
  const isNew = prototype !== undefined && Object.prototype.isPrototypeOf.call(prototype, instance as object);
  if (!isNew || hasOwnDisposal(node)) ownAnything(routine, frame, instance, isNew);
  else if (hasDisposer || disposerOf(instance) !== undefined) {
    if (frame.tree.claimsAll || frame.parent === undefined) shared.claimed.add(instance as object);
    enter(frame, instance, node, undefined);
  }
}

function ownAnything(routine: Routine, frame: Frame, instance: unknown, isNew: boolean): void {
  const { node } = routine;
  const option = node.registration!.binding.dispose && bindingOf(node.registration!, frame).dispose;
  if (!isObject(instance)) return option ? enter(frame, instance, node, option) : undefined;
  if (STAND_IN in instance) return;
  if (option === false) return void shared.exempt.add(instance);
  const { destroyers } = isNew ? node : profileOf(routine, Object.getPrototypeOf(instance) as object | null);
  if (!option && !destroyers.length && !disposerOf(instance)) return;
  if (!isNew && (isSupplied(instance, frame) || !claim(instance, frame))) return;
  if (isNew && (frame.tree.claimsAll || !frame.parent)) shared.claimed.add(instance);
  if (option || !destroyers.length) enter(frame, instance, node, option);
  else for (const how of destroyers) enter(frame, instance, node, how);
}

/** A supplied value with a `dispose` option is owned from the start, whether or not anything asks for it. */
export function ownValues(frame: Frame): void {
  // What a fork inherits stays the original's.
  const inherited = frame.items.map((item) => item['~part']).lastIndexOf('fork');
  for (const registration of frame.site.ownedValues) {
    if (registration.index < inherited) continue;
    const { payload: instance, dispose } = bindingOf(registration, frame);
    if (claim(instance, frame)) enter(frame, instance, undefined, dispose as Callback, registration.binding.key);
  }
}
