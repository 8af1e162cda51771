// Decides which objects a frame comes to own. Each object has one owner, the first.
import type { BindingRecord, Callback } from '../declare/bindings.js';
import { NONE } from '../declare/class-records.js';
import { isObject, shared } from '../declare/shared.js';
import { DEFERS, type Node } from '../graph/node.js';
import { bindingOf, type Frame } from './frame.js';
import { enter, ledgerOf, type Ledger } from './ledger.js';
import { profileOf, type Profile } from './profiles.js';
import type { Routine } from './routine.js';

export interface MaybeDisposable {
  [Symbol.asyncDispose]?: unknown;
  [Symbol.dispose]?: unknown;
  dispose?: unknown;
}

export function methodAt(object: unknown, name: string | symbol): Callback | undefined {
  try {
    const method = (object as Record<string | symbol, unknown>)[name];
    return typeof method === 'function' ? (method as Callback) : undefined;
  } catch {
    return undefined;
  }
}

export function isDisposable(object: MaybeDisposable): boolean {
  try {
    return (
      typeof object[Symbol.asyncDispose] === 'function' ||
      typeof object[Symbol.dispose] === 'function' ||
      typeof object.dispose === 'function'
    );
  } catch {
    // A proxy that throws on unknown properties.
    return [Symbol.asyncDispose, Symbol.dispose, 'dispose'].some((name) => methodAt(object, name));
  }
}

/** Whether `object` is a container around `frame`, or a value or an input of one. The root's values are in `exempt`. */
function isSupplied(object: object, frame: Frame): boolean {
  for (let at: Frame | undefined = frame; at; at = at.parent) {
    if (at.container === object) return true;
    if (!at.parent) break;
    const inputs = at.base === at ? (at.site.kind?.keys.length ?? 0) : 0;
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
  for (const { entries, child, owned, frame: owner } of ledgers) {
    if (owner !== root) for (const { instance } of entries) if (isObject(instance)) shared.claimed.add(instance);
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
export function own(routine: Routine, frame: Frame, instance: unknown): void {
  const { node } = routine;
  const { binding } = node.registration!;
  const option = binding.dispose && bindingOf(node.registration!, frame).dispose;
  let destroyers: Profile['destroyers'] = NONE;
  if (isObject(instance)) {
    if (option === false) return void shared.exempt.add(instance);
    const prototype = Object.getPrototypeOf(instance) as object | null;
    // A constructor, too, can return an object that it did not make.
    const isNew = node.kind === 'class' && prototype === (routine.prototype ??= binding.target!.prototype as object);
    if (!option) destroyers = (isNew ? node : profileOf(routine, prototype)).destroyers;
    if (!option && !destroyers.length && !isDisposable(instance)) return;
    if (!isNew && (isSupplied(instance, frame) || !claim(instance, frame))) return;
    if (isNew && (frame.tree.claimsAll || !frame.parent)) shared.claimed.add(instance);
  } else if (!option) return;

  const ledger = ledgerOf(frame);
  const { key } = node;
  if (node.flags & DEFERS) ledger.unordered = true;
  if (!destroyers.length) enter(ledger, { instance, node, key, how: option || undefined });
  else for (const how of destroyers) enter(ledger, { instance, node, key, how });
}

/** A supplied value with a `dispose` option is owned from the start, whether or not anything asks for it. */
export function ownValues(frame: Frame): void {
  for (const registration of frame.site.ownedValues) {
    const { key, payload: instance, dispose } = bindingOf(registration, frame);
    if (claim(instance, frame)) enter(ledgerOf(frame), { instance, node: undefined, key, how: dispose || undefined });
  }
}
